import { BatchProcessor, EventType, processPartialResponse } from "@aws-lambda-powertools/batch";
import type { SQSBatchResponse, SQSEvent, SQSRecord } from "aws-lambda";

/** Consume a queue's messages one at a time, and name those that threw, to be tried again. */
export function eachMessage(
  event: SQSEvent,
  consume: (message: SQSRecord) => Promise<void>,
): Promise<SQSBatchResponse> {
  const options = { processInParallel: false, throwOnFullBatchFailure: false };
  return processPartialResponse(event, consume, new BatchProcessor(EventType.SQS), options);
}
