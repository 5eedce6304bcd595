// The queues, and Lambda's poller of one.
import { setTimeout as sleep } from "node:timers/promises";
import { type Event, PutBucketNotificationConfigurationCommand } from "@aws-sdk/client-s3";
import { CreateQueueCommand, DeleteMessageCommand, ReceiveMessageCommand, type SQSClient } from "@aws-sdk/client-sqs";
import type { SQSBatchResponse, SQSEvent, SQSRecord } from "aws-lambda";
import type { Bucket } from "../lib/storage/bucket.ts";
import type { QueueSpec, Service } from "./service.ts";

const arnOf = (name: string): string => `arn:aws:sqs:us-east-1:000000000000:${name}`;

export type QueueUrls = Readonly<Record<"uploads" | "sweep" | "deadLetters", string>>;

/** Make the queues, each the dead-letter queue of the one before, and have the bucket notify the first. */
export async function createQueues(sqs: SQSClient, bucket: Bucket, service: Service): Promise<QueueUrls> {
  const create = async (QueueName: string, Attributes = {}): Promise<string> =>
    (await sqs.send(new CreateQueueCommand({ QueueName, Attributes }))).QueueUrl as string;
  const feeding = (next: string, { visibilitySeconds, maxReceiveCount }: QueueSpec): object => ({
    VisibilityTimeout: String(visibilitySeconds),
    RedrivePolicy: JSON.stringify({ deadLetterTargetArn: arnOf(next), maxReceiveCount }),
  });
  const deadLetters = await create("dead-letters");
  const sweep = await create("sweep", feeding("dead-letters", service.queues.sweep));
  const uploads = await create("uploads", feeding("sweep", service.queues.uploads));

  const { prefix, event } = service.notification;
  const Filter = { Key: { FilterRules: [{ Name: "prefix" as const, Value: bucket.fullKey(prefix) }] } };
  const QueueConfigurations = [{ QueueArn: arnOf("uploads"), Events: [event as Event], Filter }];
  await bucket.client.send(
    new PutBucketNotificationConfigurationCommand({
      Bucket: bucket.name,
      NotificationConfiguration: { QueueConfigurations },
    }),
  );
  return { uploads, sweep, deadLetters };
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
    return { ...record, eventSource: "aws:sqs" } as SQSRecord;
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
