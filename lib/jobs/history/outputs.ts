import type { Bucket } from "../../storage/bucket.ts";
import { readDocument } from "../../storage/documents.ts";
import { fitsIn, jobFolder, outboxFolder, REPORT } from "../../storage/keys.ts";
import type { JobReport } from "../batch/job.ts";
import { reportOfUpload } from "../upload/outbox.ts";
import type { Dated, Run } from "./runs.ts";

/** What is left of a run's files. Those of an upload are `replaced` by the next run of its path. */
export type Outputs =
  | { readonly files: "kept"; readonly folder: string; readonly report: JobReport }
  | { readonly files: "replaced" | "none" };

async function outputsOfUpload(bucket: Bucket, key: string, finished: string): Promise<Outputs> {
  const folder = outboxFolder(key);
  const found = fitsIn(bucket.fullKey(folder), REPORT) ? await reportOfUpload(bucket, key) : undefined;
  if (found === undefined) return { files: "none" };
  if (found === "pending" || !found.isStored) return { files: "replaced" };
  const { report } = found;
  // A report from before there was a history has no date, and any run since would have replaced it.
  const isThisRun = ((report as Dated).finished ?? finished) === finished;
  return isThisRun ? { files: "kept", folder, report } : { files: "replaced" };
}

export async function outputsOf(bucket: Bucket, { trigger, source, job, finished }: Run): Promise<Outputs> {
  if (trigger === "upload" && source !== undefined) return outputsOfUpload(bucket, source, finished);
  if (job === undefined) return { files: "none" };
  const folder = jobFolder(job);
  const report = (await readDocument<JobReport>(bucket, folder + REPORT))?.value;
  return report ? { files: "kept", folder, report } : { files: "none" };
}
