import type { SQSBatchResponse, SQSEvent, SQSRecord } from "aws-lambda";
import { eachMessage } from "../messages.ts";
import type { Invocation } from "../services.ts";
import { deliver } from "./deliver.ts";
import { uploadsIn } from "./s3-events.ts";

/** Longer than what a function keeps in reserve after its deadline. */
const PAST_DEADLINE_SECONDS = 180;

function attemptOf({ attributes }: Partial<SQSRecord>): number {
  return Number(attributes?.ApproximateReceiveCount ?? 1);
}

/** 15 s, 1, 4 and 16 minutes, which outlasts a new bucket's 404s. Left alone, a message would wait 90 minutes. */
function pauseAfter(message: SQSRecord): number {
  return 15 * 4 ** Math.min(attemptOf(message) - 1, 3);
}

/** Deliver the uploads in a batch of messages. */
export function consumeUploads(invocation: Invocation, event: SQSEvent): Promise<SQSBatchResponse> {
  const { bucket, telemetry, deadline } = invocation;
  const offerAgain = (message: SQSRecord, seconds: number): Promise<void> =>
    invocation
      .retryMessage(message.receiptHandle, seconds)
      .catch((fault: unknown) => telemetry.fault("the retry could not be brought forward", fault));

  let started = 0;
  return eachMessage(event, async (message) => {
    // The attempt before may have been killed, and this one may be too, with no chance to ask afterwards.
    if (attemptOf(message) > 1) {
      await offerAgain(message, Math.ceil((deadline - Date.now()) / 1000) + PAST_DEADLINE_SECONDS);
    }
    let key: string | undefined;
    try {
      for (const upload of uploadsIn(message.body, bucket)) {
        key = upload.notice.key;
        if (upload.caller) telemetry.info("upload", { key, caller: upload.caller });
        await deliver(invocation, upload, started++ === 0);
      }
    } catch (error) {
      telemetry.fault("an upload will be tried again", error, { key, messageId: message.messageId });
      await offerAgain(message, pauseAfter(message));
      throw error;
    }
  });
}
