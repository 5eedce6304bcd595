// A large upload becomes a job of one file, which puts its result where the upload's belongs.
import { createHash } from "node:crypto";
import { planRanges } from "../../../engine/ranges/state.ts";
import { resultTask } from "../../../engine/ranges/task.ts";
import type { Recipe } from "../../../recipe/recipe.ts";
import { ignoreConflict, writeDocument } from "../../../storage/documents.ts";
import { recipeOfUpload, workKey } from "../../../storage/keys.ts";
import { failedReport, type Report } from "../../../values/report.ts";
import type { Upload } from "../../run/publish.ts";
import type { Invocation } from "../../services.ts";
import type { Job } from "../job.ts";
import { fitsOneFunction, inRanges, isLarge, tooLargeReport } from "./large-file.ts";

/** The same for every delivery of one upload's event, so that it has one job. */
function jobIdOf({ key, etag, versionId, sequencer, rerun }: Upload): string {
  return `upload-${createHash("sha256")
    .update(JSON.stringify([key, etag, versionId, sequencer, rerun]))
    .digest("hex")
    .slice(0, 40)}`;
}

/** Start the job, or refuse the upload. Undefined for one that a single function is to take whole. */
export async function handOver(
  invocation: Invocation,
  upload: Upload,
  { recipe, text }: { recipe: Recipe; text: Buffer },
  folder: string,
): Promise<{ report: Report; isStarted: boolean } | undefined> {
  const { bucket } = invocation;
  const listed = await bucket.find(upload.key);
  if (listed?.etag !== upload.etag || !isLarge(invocation, listed.bytes)) return undefined;
  const { bytes } = listed;
  const ranges = inRanges(invocation, resultTask(recipe), { source: upload, bytes }, folder);
  const { report } = await planRanges(ranges, invocation.cutting.partBytes);
  if (report.error && fitsOneFunction(bytes)) return undefined;
  if (report.error) return { report: tooLargeReport(failedReport(report.error), bytes), isStarted: false };
  const job: Job = {
    version: 1,
    id: jobIdOf(upload),
    trigger: "job",
    name: recipeOfUpload(upload.key),
    source: upload.key,
    mode: "combined",
    recipe: text.toString("base64"),
    startedAt: new Date().toISOString(),
    upload: { ...upload, bytes },
  };
  await writeDocument(bucket, workKey(job.id, "job.json"), job, null).catch(ignoreConflict);
  await invocation.startExecution(job.id);
  return { report, isStarted: true };
}
