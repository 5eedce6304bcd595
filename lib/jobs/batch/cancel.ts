import { ignoreConflict, readDocument } from "../../storage/documents.ts";
import { workKey } from "../../storage/keys.ts";
import { SluiceError } from "../../values/errors.ts";
import { CANCELLED } from "../run/event.ts";
import type { Services } from "../services.ts";
import { abandon, CANCELLATION } from "./conclude.ts";
import type { Job } from "./job.ts";
import { stateOfJob } from "./progress.ts";

/** Stop a job and give it a `cancelled` report. Cancelling it again does nothing. */
export async function cancelJob(services: Services, id: string): Promise<void> {
  const { bucket } = services;
  const state = await stateOfJob(bucket, id);
  if (state === undefined) throw new SluiceError("not-found", `no job ${JSON.stringify(id)}`);
  const job = state.report ? undefined : await readDocument<Job>(bucket, workKey(id, "job.json"));
  if (job) {
    await services.stopExecution(id, CANCELLATION);
    // The sweep hears of the stop and does the same, as may a last stage that was already running.
    await abandon(services, job.value, CANCELLATION).catch(ignoreConflict);
  }
  const report = state.report ?? (await stateOfJob(bucket, id))?.report;
  if (report && report.error?.code !== CANCELLED) {
    throw new SluiceError("job-ended", `job ${id} has already ended as ${report.status}, and was not cancelled`);
  }
}
