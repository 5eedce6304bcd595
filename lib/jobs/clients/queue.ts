import { ChangeMessageVisibilityCommand, SendMessageCommand, SQSClient } from "@aws-sdk/client-sqs";
import type { Connection, Services } from "../services.ts";

const clientFor = (connection: Connection): SQSClient => new SQSClient({ ...connection, useQueueUrlAsEndpoint: false });

export function messageRetrier(connection: Connection, QueueUrl: string): Services["retryMessage"] {
  const client = clientFor(connection);
  return async (ReceiptHandle, VisibilityTimeout) => {
    await client.send(new ChangeMessageVisibilityCommand({ QueueUrl, ReceiptHandle, VisibilityTimeout }));
  };
}

export function messageSender(connection: Connection, QueueUrl: string): (body: string) => Promise<void> {
  const client = clientFor(connection);
  return async (MessageBody) => {
    await client.send(new SendMessageCommand({ QueueUrl, MessageBody }));
  };
}
