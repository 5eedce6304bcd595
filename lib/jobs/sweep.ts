// Gives a report and an event to work that ended without them. Nothing that this file imports runs a recipe or loads a
// user's steps, so whatever broke that work does not break this.
import type { SQSBatchResponse, SQSEvent } from "aws-lambda";
import { documentIfAny } from "../storage/documents.ts";
import { workKey } from "../storage/keys.ts";
import { isCancelRequested } from "./batch/cancel.ts";
import { abandon, CANCELLATION, isConcluded } from "./batch/conclude.ts";
import type { Job } from "./batch/job.ts";
import { eachMessage } from "./messages.ts";
import type { Services } from "./services.ts";
import { giveUp } from "./upload/give-up.ts";
import { uploadsIn } from "./upload/s3-events.ts";

/** The `detail` of Step Functions' event. */
interface Ending {
  readonly name: string;
  readonly status: string;
  /** Left out when the state machine is encrypted under a customer's key. The bucket then tells what happened. */
  readonly error?: string;
}

/** The state machine fails with this once it has stored the job's report itself. */
const ALREADY_REPORTED = "Sluice.JobStopped";

async function sweepExecution(services: Services, { name, status, error }: Ending): Promise<void> {
  if (error === ALREADY_REPORTED) return;
  const { bucket } = services;
  // The executions of a map's items, and any started by hand, are no job's.
  const job = await documentIfAny<Job>(bucket, workKey(name, "job.json"));
  if (job === undefined) return;
  if (await isConcluded(bucket, job)) return;
  const isCancelled = error === CANCELLATION || (status === "ABORTED" && (await isCancelRequested(bucket, name)));
  await abandon(services, job, isCancelled ? CANCELLATION : status);
}

async function sweepMessage(services: Services, body: string): Promise<void> {
  const { source, detail } = JSON.parse(body) as { source?: string; detail: Ending };
  if (source === "aws.states") return sweepExecution(services, detail);
  for (const { notice } of uploadsIn(body, services.bucket)) await giveUp(services, notice);
  await services.keepDeadLetter(body);
}

/** The sweep queue gets the uploads that used up their attempts, and the executions that did not succeed. */
export function sweep(services: Services, event: SQSEvent): Promise<SQSBatchResponse> {
  return eachMessage(event, ({ body, messageId }) =>
    sweepMessage(services, body).catch((error: unknown) => {
      services.telemetry.fault("a sweep will be tried again", error, { messageId });
      throw error;
    }),
  );
}
