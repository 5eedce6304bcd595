// The first stage: check the recipe and list the files.
import { refusalOfRest } from "../../engine/batch/reduce.ts";
import { checkRecipe } from "../../engine/check.ts";
import { isFullyDeclared } from "../../engine/plan.ts";
import type { Bucket, Listed } from "../../storage/bucket.ts";
import { writeDocument } from "../../storage/documents.ts";
import { jobFolder, mapResultsPrefix, REPORT, workKey } from "../../storage/keys.ts";
import { SluiceError } from "../../values/errors.ts";
import { overLimit } from "../../values/limits.ts";
import { failedReport } from "../../values/report.ts";
import { cloudLimits } from "../limits.ts";
import type { Invocation } from "../services.ts";
import { conclude } from "./conclude.ts";
import { groupsOf } from "./groups.ts";
import type { Job, JobFile, Phase, Plan, Types } from "./job.ts";
import { recipeOf } from "./load.ts";
import { isLarge } from "./passes/large-file.ts";
import type { Carried } from "./passes/passes.ts";
import { takeNew } from "./taken.ts";
import { reportOfFiles } from "./report.ts";

/** A source is one key if there is such a key, else a folder if there is such a folder, else the start of keys. */
async function listSource(bucket: Bucket, source: string): Promise<{ files: Listed[]; folder: string }> {
  const folder = source.slice(0, source.lastIndexOf("/") + 1);
  const under = async (prefix: string): Promise<Listed[]> =>
    (await bucket.list(prefix)).filter(({ key }) => !key.endsWith("/"));
  if (source !== folder) {
    const file = await bucket.find(source);
    if (file) return { files: [file], folder };
    const files = await under(`${source}/`);
    if (files.length > 0) return { files, folder: `${source}/` };
  }
  return { files: await under(source), folder };
}

async function chooseFiles({ bucket }: Invocation, job: Job): Promise<{ files: Listed[]; folder: string }> {
  if (job.upload) return { files: [{ ...job.upload, modified: new Date(job.startedAt) }], folder: "" };
  const { files, folder } = await listSource(bucket, job.source);
  if (job.onlyNew) return { files: await takeNew(bucket, job, files), folder };
  if (files.length === 0 && job.trigger === "job") {
    throw new SluiceError("no-input", `there is no file at ${JSON.stringify(job.source)}`);
  }
  if (files.length > cloudLimits.jobFiles) {
    throw overLimit(`${job.source} has ${files.length} files`, cloudLimits.jobFiles, "Use a narrower prefix.");
  }
  return { files, folder };
}

function checkEnough(invocation: Invocation, job: Job, count: number): void {
  const least = job.trigger === "schedule" ? (recipeOf(invocation, job).schedule?.minFiles ?? 0) : 0;
  if (count >= least) return;
  const found = `${count} ${job.onlyNew ? "new " : ""}${count === 1 ? "file" : "files"}`;
  throw new SluiceError("no-files", `${job.source} has ${found}, and schedule.minFiles asks for ${least}`);
}

/** A combined job's only file needs no statistics from others, so its ranges give the job's result directly. */
function phasesOf(invocation: Invocation, job: Job, files: readonly JobFile[], bytes: number): Phase[] {
  const hasLarge = files.some(({ largeBytes }) => largeBytes !== undefined);
  if (job.mode === "each" || files.length === 1) return hasLarge ? ["result"] : [];
  const recipe = recipeOf(invocation, job);
  const phases: Phase[] = [];
  if (hasLarge && !isFullyDeclared(recipe)) phases.push("survey");
  if (hasLarge) phases.push("part");
  if (bytes > invocation.cutting.partBytes && refusalOfRest(recipe, "csv") === undefined) phases.push("reduce");
  return phases;
}

/**
 * What the state machine is to do next, the full key of the list that it fans out over, and where its maps may write.
 * An execution that began before `groups` existed keeps its definition, and fans out over `files`.
 */
type NextStep = { next: "done" } | (Carried & { surveys: boolean; groups: string; files: string; results: string });

export async function plan(invocation: Invocation, job: Job): Promise<NextStep> {
  const { bucket, guard } = invocation;
  let chosen: Awaited<ReturnType<typeof chooseFiles>>;
  try {
    await guard.run("check", () => checkRecipe(recipeOf(invocation, job)));
    chosen = await chooseFiles(invocation, job);
    checkEnough(invocation, job, chosen.files.length);
  } catch (error) {
    if (!(error instanceof SluiceError)) throw error;
    await conclude(invocation, job, { report: failedReport(error) });
    return { next: "done" };
  }
  // A job that was cancelled during this stage keeps its report, and must free the files that it has just taken.
  const hasEnded = job.onlyNew && (await bucket.head(jobFolder(job.id) + REPORT)) !== undefined;
  if (hasEnded || chosen.files.length === 0) {
    await conclude(invocation, job, { report: reportOfFiles([], recipeOf(invocation, job).onWarning) });
    return { next: "done" };
  }
  const isAmongOthers = job.mode === "combined" && chosen.files.length > 1;
  const files = chosen.files.map(({ key, etag, bytes }, index): JobFile => {
    const largeBytes = job.upload || isLarge(invocation, bytes, { isAmongOthers }) ? bytes : undefined;
    return { index, key, path: key.slice(chosen.folder.length), etag, largeBytes };
  });
  const sizes = chosen.files.map(({ bytes }) => bytes);
  const store = async (name: "files.json" | "groups.json", list: unknown[]): Promise<string> => {
    await bucket.write(workKey(job.id, name), JSON.stringify(list), "application/json");
    return bucket.fullKey(workKey(job.id, name));
  };
  const groups = groupsOf(files, sizes).map((group) => ({ files: group }));
  const lists = { files: await store("files.json", files), groups: await store("groups.json", groups) };
  const allBytes = sizes.reduce((sum, bytes) => sum + bytes, 0);
  const phases = phasesOf(invocation, job, files, allBytes);
  await writeDocument<Plan>(bucket, workKey(job.id, "plan.json"), { version: 1, files: files.length, phases });
  const isDeclared = job.mode === "combined" && isFullyDeclared(recipeOf(invocation, job));
  if (isDeclared) await writeDocument<Types>(bucket, workKey(job.id, "types.json"), { version: 1, isDeclared });
  const [phase = "none"] = phases;
  // The state machine itself starts a phase that follows one of its stages.
  const round = phase === "result" || phase === "survey" ? 0 : undefined;
  const results = bucket.fullKey(mapResultsPrefix(job.id));
  return { next: job.mode, phase, round, surveys: !isDeclared, ...lists, results };
}
