import { BatchProcessor, EventType, processPartialResponse } from "@aws-lambda-powertools/batch";
import type { SQSBatchResponse, SQSEvent, SQSRecord } from "aws-lambda";
import { deliver } from "./deliver.ts";
import { noticesOf } from "./s3-events.ts";
import type { Invocation } from "../services.ts";

/** 10 s, 40 s, 160 s, 640 s. Left alone, a message would wait out the queue's 90 minutes. */
function pauseAfter({ attributes }: Partial<SQSRecord>): number {
  return 10 * 4 ** Math.min(Number(attributes?.ApproximateReceiveCount ?? 1) - 1, 3);
}

/** Deliver the uploads in a batch of messages, one at a time, and name the messages to try again. */
export function consumeUploads(invocation: Invocation, event: SQSEvent): Promise<SQSBatchResponse> {
  const { bucket, telemetry } = invocation;
  let started = 0;
  const consume = async (message: SQSRecord): Promise<void> => {
    let key: string | undefined;
    try {
      for (const notice of noticesOf(message.body, bucket.name)) {
        key = notice.key;
        await deliver(invocation, notice, started++ === 0);
      }
    } catch (error) {
      telemetry.fault("an upload will be tried again", error, { key, messageId: message.messageId });
      await invocation
        .retryMessage(message.receiptHandle, pauseAfter(message))
        .catch((fault: unknown) => telemetry.fault("the retry could not be brought forward", fault));
      throw error;
    }
  };
  const options = { processInParallel: false, throwOnFullBatchFailure: false };
  return processPartialResponse(event, consume, new BatchProcessor(EventType.SQS), options);
}
