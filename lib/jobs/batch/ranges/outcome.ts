// What a job's file comes to, whether it went through rounds of ranges or is run whole.
import { finishRanges } from "../../../engine/ranges/finish.ts";
import type { Outcome } from "../../../engine/request.ts";
import { runRecipe } from "../../../engine/run.ts";
import { documentIfAny } from "../../../storage/documents.ts";
import { courseKey } from "../../../storage/keys.ts";
import type { ObjectRef } from "../../../storage/transfer.ts";
import { CANNOT_CUT } from "../../../table/parts/parts.ts";
import { failedReport } from "../../../values/report.ts";
import { mapParallel } from "../../parallel.ts";
import { fetchBefore, fetchObject, requestFor, settingFor } from "../../run/inputs.ts";
import type { Invocation } from "../../services.ts";
import { type Job, type JobFile, objectOf } from "../job.ts";
import { recipeOf } from "../load.ts";
import { largeFileOf, refusalOf } from "./large-file.ts";
import { readRanges, type Standing } from "./rounds.ts";

async function runWhole(invocation: Invocation, job: Job, object: ObjectRef, folder: string): Promise<Outcome> {
  const request = await requestFor(invocation, object, folder);
  const ran = await runRecipe(recipeOf(invocation, job), request);
  const report = { ...ran.report, source: request.source };
  return { ...ran, report };
}

async function finish(
  invocation: Invocation,
  job: Job,
  file: JobFile,
  standing: Standing,
  folder: string,
): Promise<Outcome> {
  const { course, source } = standing;
  const error = standing.refusal ?? standing.failure;
  if (error || course === undefined) return { report: failedReport(error as NonNullable<typeof error>) };
  const fetchInputs = async (): Promise<{ path: string; name: string }[]> => [
    { path: (await fetchObject(invocation, source, folder)).path, name: file.path },
  ];
  const setting = {
    ...settingFor(invocation, folder),
    fetchInputs,
    fetchPrevious: () => fetchBefore(invocation, file.key, folder),
  };
  const ranges = await readRanges(invocation, job, file.index, standing);
  const done = await finishRanges(
    recipeOf(invocation, job),
    setting,
    largeFileOf(invocation, standing),
    course,
    ranges,
    (pieces) => mapParallel(pieces, async ({ key }) => (await fetchObject(invocation, { key }, folder)).path),
  );
  const report = { ...done.report, source, durationMs: Date.now() - Date.parse(job.startedAt) };
  return { ...done, report };
}

/** A file that cannot run in ranges is run whole, if one function may take it. */
export async function outcomeOfFile(invocation: Invocation, job: Job, file: JobFile, folder: string): Promise<Outcome> {
  const key = courseKey(job.id, file.index, "end");
  const standing = file.largeBytes === undefined ? undefined : await documentIfAny<Standing>(invocation.bucket, key);
  const object = job.upload ?? objectOf(job, file);
  if (standing === undefined) return runWhole(invocation, job, object, folder);
  const outcome = await finish(invocation, job, file, standing, folder);
  const { error } = outcome.report;
  const isRefused = error !== undefined && (standing.refusal !== undefined || error.code === CANNOT_CUT);
  if (!isRefused) return outcome;
  const report = refusalOf(standing, error);
  return report ? { report } : runWhole(invocation, job, object, folder);
}
