// The end of every job, however it went.
import type { Outcome } from "../../engine/request.ts";
import type { Bucket } from "../../storage/bucket.ts";
import { jobFolder, REPORT } from "../../storage/keys.ts";
import { failedReport, type Report } from "../../values/report.ts";
import { cloudLimits } from "../limits.ts";
import { isListedAsRunning, recordEnd } from "../history/started-jobs.ts";
import { announce } from "../run/announce.ts";
import { CANCELLED } from "../run/event.ts";
import { contentsOf, publish, soundReport, type Upload } from "../run/publish.ts";
import type { Services } from "../services.ts";
import { isSameUpload } from "../upload/claim.ts";
import { GAVE_UP, settle } from "../upload/settle.ts";
import type { Job, JobReport } from "./job.ts";
import { settleTaken } from "./taken.ts";

export type JobOutcome = Outcome & { readonly report: Omit<JobReport, "outputs"> };

/** If the key has had a later upload, that one's own event puts the outbox right. */
function concludeUpload(services: Services, own: Upload, outcome: Outcome): Promise<void> {
  const isReplaced = outcome.report.error?.code === "input-changed";
  const { key, etag, versionId, sequencer } = own;
  return settle(
    services,
    { key, etag, versionId, sequencer },
    {
      accepts: (report) => report.error?.code !== GAVE_UP,
      outcomeOf: async ({ upload }) => (isSameUpload(own, upload) && !isReplaced ? outcome : undefined),
    },
  );
}

/** The first report to be stored stands, so that a retry cannot change what a caller has already seen. */
export async function conclude(services: Services, job: Job, outcome: JobOutcome): Promise<void> {
  if (job.upload) return concludeUpload(services, job.upload, outcome);
  const { bucket } = services;
  const folder = jobFolder(job.id);
  const contents = await contentsOf(bucket, folder);
  const now = new Date();
  const times = { durationMs: now.getTime() - Date.parse(job.startedAt), finished: now.toISOString() };
  const timed = { ...outcome, report: { ...outcome.report, ...times } };
  const report =
    (await soundReport<JobReport>(bucket, folder, contents)) ?? (await publish(bucket, folder, timed, contents));
  if (job.onlyNew) {
    const failed = new Set(report.failures?.map(({ key }) => key));
    await settleTaken(bucket, job, (key) => report.status !== "failed" && !failed.has(key));
  }
  const { id, trigger, name, source, mode, startedAt } = job;
  await announce(services, { trigger, recipe: name, job: id, source, mode }, report, folder);
  await recordEnd(bucket, { id, started: startedAt });
}

/** Whether `conclude` has run to its end. Never so for an upload's job, whose claim keeps it from being announced twice. */
export async function isConcluded(bucket: Bucket, { id, startedAt }: Job): Promise<boolean> {
  const hasReport = (await bucket.find(jobFolder(id) + REPORT)) !== undefined;
  return hasReport && !(await isListedAsRunning(bucket, { id, started: startedAt }));
}

/** The error with which a cancelled job's execution is stopped. It stands for that execution's status. */
export const CANCELLATION = "Sluice.Cancelled";

const ENDINGS = new Map([
  ["ABORTED", "the job's execution was aborted before it had finished. Start a new job."],
  ["TIMED_OUT", `the job did not finish in the ${cloudLimits.jobSeconds / 3600} hours it has. Use a narrower prefix.`],
]);

/** `status` is that of the job's execution, where it is known. */
export function stoppedReport(status = "FAILED"): Report {
  if (status === CANCELLATION) return failedReport({ code: CANCELLED, message: "the job was cancelled" });
  const unknown =
    "the job stopped before it had finished. Its Step Functions execution, named by the job's id, says why.";
  return failedReport({ code: "job-stopped", message: ENDINGS.get(status) ?? unknown });
}

/** The last resort, when a stage has used up its retries or the execution has been ended from outside. */
export function abandon(services: Services, job: Job, status?: string): Promise<void> {
  return conclude(services, job, { report: stoppedReport(status) });
}
