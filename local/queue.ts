// The upload queue, and Lambda's poller of it.
import { setTimeout as sleep } from "node:timers/promises";
import { type Event, PutBucketNotificationConfigurationCommand } from "@aws-sdk/client-s3";
import { CreateQueueCommand, DeleteMessageCommand, ReceiveMessageCommand, type SQSClient } from "@aws-sdk/client-sqs";
import type { SQSBatchResponse, SQSEvent, SQSRecord } from "aws-lambda";
import type { Bucket } from "../lib/storage/bucket.ts";
import type { Service } from "./service.ts";

const arnOf = (name: string): string => `arn:aws:sqs:us-east-1:000000000000:${name}`;

/** Make the queues, have the bucket notify the first, and give its URL. */
export async function createQueues(sqs: SQSClient, bucket: Bucket, queue: Service["queue"]): Promise<string> {
  await sqs.send(new CreateQueueCommand({ QueueName: "dead-letters" }));
  const Attributes = {
    VisibilityTimeout: String(queue.visibilitySeconds),
    RedrivePolicy: JSON.stringify({
      deadLetterTargetArn: arnOf("dead-letters"),
      maxReceiveCount: queue.maxReceiveCount,
    }),
  };
  const { QueueUrl } = await sqs.send(new CreateQueueCommand({ QueueName: "uploads", Attributes }));
  const Filter = { Key: { FilterRules: [{ Name: "prefix" as const, Value: queue.prefix }] } };
  const QueueConfigurations = [{ QueueArn: arnOf("uploads"), Events: [queue.event as Event], Filter }];
  await bucket.client.send(
    new PutBucketNotificationConfigurationCommand({
      Bucket: bucket.name,
      NotificationConfiguration: { QueueConfigurations },
    }),
  );
  return QueueUrl as string;
}

export interface Poller {
  readonly sqs: SQSClient;
  readonly queueUrl: string;
  readonly batchSize: number;
  readonly invoke: (event: SQSEvent) => Promise<SQSBatchResponse>;
  readonly signal: AbortSignal;
}

async function pollOnce({ sqs, queueUrl: QueueUrl, batchSize, invoke, signal }: Poller): Promise<void> {
  const receive = new ReceiveMessageCommand({
    QueueUrl,
    MaxNumberOfMessages: batchSize,
    WaitTimeSeconds: 5,
    MessageSystemAttributeNames: ["All"],
  });
  const { Messages = [] } = await sqs.send(receive, { abortSignal: signal });
  if (Messages.length === 0) return;
  const Records = Messages.map(({ MessageId, ReceiptHandle, Body, Attributes }) => {
    const record = { messageId: MessageId, receiptHandle: ReceiptHandle, body: Body, attributes: Attributes };
    return { ...record, eventSource: "aws:sqs", eventSourceARN: arnOf("uploads") } as SQSRecord;
  });
  const { batchItemFailures } = await invoke({ Records });
  for (const { messageId, receiptHandle } of Records) {
    if (batchItemFailures.some(({ itemIdentifier }) => itemIdentifier === messageId)) continue;
    await sqs.send(new DeleteMessageCommand({ QueueUrl, ReceiptHandle: receiptHandle }));
  }
}

export async function poll(poller: Poller): Promise<void> {
  while (!poller.signal.aborted) {
    await pollOnce(poller).catch(async (error: unknown) => {
      if (poller.signal.aborted) return;
      console.error(error);
      await sleep(1000);
    });
  }
}
