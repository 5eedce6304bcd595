// A large upload becomes a job of one file, which puts its result where the upload's belongs.
import { createHash } from "node:crypto";
import type { Recipe } from "../../../recipe/recipe.ts";
import { ignoreConflict, writeDocument } from "../../../storage/documents.ts";
import { recipeOfUpload, workKey } from "../../../storage/keys.ts";
import type { Report } from "../../../values/report.ts";
import type { Upload } from "../../run/publish.ts";
import type { Invocation } from "../../services.ts";
import type { Job } from "../job.ts";
import { isLarge, planCut, refusalOf } from "./large-file.ts";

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
  const object = { source: upload, bytes: listed.bytes };
  const { report } = await planCut(invocation, recipe, object, folder);
  if (report.error) {
    const refusal = refusalOf(object, report.error);
    return refusal && { report: refusal, isStarted: false };
  }
  const job: Job = {
    version: 1,
    id: jobIdOf(upload),
    trigger: "job",
    name: recipeOfUpload(upload.key),
    source: upload.key,
    mode: "combined",
    recipe: text.toString("base64"),
    startedAt: new Date().toISOString(),
    upload: { ...upload, bytes: listed.bytes },
  };
  await writeDocument(bucket, workKey(job.id, "job.json"), job, null).catch(ignoreConflict);
  await invocation.startExecution(job.id);
  return { report, isStarted: true };
}
