// `mode: each`: a result for every file.
import { outcomeOf } from "../../engine/partitions/result.ts";
import { resultTask } from "../../engine/ranges/task.ts";
import type { Outcome } from "../../engine/request.ts";
import { runRecipe } from "../../engine/run.ts";
import type { Written } from "../../formats/media.ts";
import type { Bucket } from "../../storage/bucket.ts";
import { writeDocument } from "../../storage/documents.ts";
import { fitsIn, jobFileFolder, keyTooLong, pieceKey } from "../../storage/keys.ts";
import { attempt } from "../run/attempt.ts";
import { requestFor } from "../run/inputs.ts";
import { mapParallel } from "../parallel.ts";
import { contentsOf, publish } from "../run/publish.ts";
import { inScratch } from "../run/scratch.ts";
import type { Invocation } from "../services.ts";
import { conclude } from "./conclude.ts";
import { type Job, type JobFile, type Note, objectOf } from "./job.ts";
import { recipeOf } from "./load.ts";
import { outcomeOfTask, type RangesDone } from "./passes/large-file.ts";
import { CRASHED, readNotes, reportOfFiles } from "./report.ts";

async function store(bucket: Bucket, job: Job, file: JobFile, outcome: Outcome): Promise<void> {
  const folder = jobFileFolder(job.id, file.path);
  if (fitsIn(bucket.fullKey(folder))) await publish(bucket, folder, outcome, await contentsOf(bucket, folder));
}

/** The whole recipe on one of a job's files. */
export function outcomeOfFile(invocation: Invocation, job: Job, file: JobFile, folder: string): Promise<Outcome> {
  const recipe = recipeOf(invocation, job);
  const whole = async (own: string): Promise<Outcome> => {
    const request = await requestFor(invocation, job.upload ?? objectOf(job, file), own);
    const ran = await runRecipe(recipe, request);
    const report = { ...ran.report, source: request.source };
    return { ...ran, report };
  };
  const fromRanges = ({ finished, partitions, source }: RangesDone<Written>): Outcome => {
    const report = { ...finished.report, source, durationMs: Date.now() - Date.parse(job.startedAt) };
    return { ...outcomeOf(finished, partitions), report };
  };
  const visit = { invocation, job, folder, subject: { phase: "result", file: file.index } } as const;
  return outcomeOfTask(visit, file, resultTask(recipe), { whole, fromRanges });
}

export function runFile(invocation: Invocation, job: Job, file: JobFile): Promise<void> {
  const { bucket } = invocation;
  return inScratch(invocation, async (folder) => {
    const outcome = await attempt(invocation, file.key, async () => {
      if (!fitsIn(bucket.fullKey(jobFileFolder(job.id, file.path)))) throw keyTooLong();
      return outcomeOfFile(invocation, job, file, folder);
    });
    await store(bucket, job, file, outcome);
    await writeDocument<Note>(bucket, pieceKey(job.id, "notes", file.index), { version: 1, report: outcome.report });
  });
}

export async function summarize(invocation: Invocation, job: Job): Promise<void> {
  const files = await readNotes(invocation.bucket, job);
  // An attempt that died may have left a result, which must not stand beside the failure.
  const crashed = files.filter(({ report }) => report === CRASHED);
  await mapParallel(crashed, (file) => store(invocation.bucket, job, file, { report: CRASHED }));
  await conclude(invocation, job, { report: reportOfFiles(files) });
}
