import type { Bucket } from "../../storage/bucket.ts";
import { ignoreConflict, requireDocument, writeDocument } from "../../storage/documents.ts";
import { outboxFolder, workKey } from "../../storage/keys.ts";
import { SluiceError } from "../../values/errors.ts";
import type { Report } from "../../values/report.ts";
import { CANCELLED } from "../run/event.ts";
import { reportIn, type Upload } from "../run/publish.ts";
import type { Services } from "../services.ts";
import { isSameUpload } from "../upload/claim.ts";
import { abandon, CANCELLATION } from "./conclude.ts";
import type { Job } from "./job.ts";
import { stateOfJob } from "./progress.ts";

export async function isCancelRequested(bucket: Bucket, id: string): Promise<boolean> {
  return (await bucket.find(workKey(id, "cancel.json"))) !== undefined;
}

async function uploadReport(bucket: Bucket, upload: Upload): Promise<Report | undefined> {
  const report = await reportIn(bucket, outboxFolder(upload.key));
  return report && isSameUpload(report.source, upload) ? report : undefined;
}

/** Gives the job's report, if it has one by now. */
async function stop(services: Services, job: Job): Promise<Report | undefined> {
  const { bucket } = services;
  // First, as the sweep may hear of the stop at once, and its event may not say why.
  await writeDocument(bucket, workKey(job.id, "cancel.json"), { version: 1 });
  await services.stopExecution(job.id, CANCELLATION);
  // The API may not write to the outbox, so an upload's report is left to the sweep.
  if (job.upload) return uploadReport(bucket, job.upload);
  // The sweep does the same, as may a last stage that was already running.
  await abandon(services, job, CANCELLATION).catch(ignoreConflict);
  return (await stateOfJob(bucket, job.id))?.report;
}

/** Stop a job and give it a `cancelled` report. Cancelling it again does nothing. */
export async function cancelJob(services: Services, id: string): Promise<void> {
  const { bucket } = services;
  const state = await stateOfJob(bucket, id);
  if (state === undefined) throw new SluiceError("not-found", `no job ${JSON.stringify(id)}`);
  const job = state.report ? undefined : await requireDocument<Job>(bucket, workKey(id, "job.json"));
  const report = job ? await stop(services, job) : state.report;
  if (report && report.error?.code !== CANCELLED) {
    throw new SluiceError("job-ended", `job ${id} has already ended as ${report.status}, and was not cancelled`);
  }
}
