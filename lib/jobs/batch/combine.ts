// `mode: combined`, the last stage: the rest of the recipe over the parts in key order, or over what they were reduced
// to.
import { join } from "node:path";
import { type FileStyle, runParts } from "../../engine/batch/parts.ts";
import { type BundleState, finishBundles } from "../../engine/batch/reduce.ts";
import { Budget, defaultMemoryMb } from "../../engine/budget.ts";
import { inNameOrder } from "../../engine/read/fetch.ts";
import { writeRejectsTable } from "../../engine/rejects/table.ts";
import type { Outcome, RunSetting } from "../../engine/request.ts";
import type { Rejected } from "../../engine/run.ts";
import { concatenate } from "../../formats/files/line-file.ts";
import type { Written } from "../../formats/media.ts";
import type { InputFile } from "../../formats/source.ts";
import { tooManyRejects } from "../../recipe/max-rejects.ts";
import { mergeSummaries } from "../../schema/summary.ts";
import { pieceKey } from "../../storage/keys.ts";
import { printProblem } from "../../values/problems/problem.ts";
import type { Text } from "../../values/problems/text.ts";
import { type Report, reportOf, type Warning } from "../../values/report.ts";
import { mapParallel } from "../parallel.ts";
import { attempt } from "../run/attempt.ts";
import { fetchBefore, fetchObject, settingFor } from "../run/inputs.ts";
import { inScratch } from "../run/scratch.ts";
import type { Invocation } from "../services.ts";
import { conclude, type JobOutcome } from "./conclude.ts";
import { outcomeOfFile } from "./each.ts";
import { type Job, objectOf, type Plan } from "./job.ts";
import { loadFixed, recipeOf } from "./load.ts";
import { type FileNote, piecesOf, styleOf } from "./part-notes.ts";
import { withFileKey } from "./parts.ts";
import { inPartitionsOrWhole } from "./passes/fall-back.ts";
import { endOf, fetcherInto, readPartitions } from "./passes/records.ts";
import type { Visit } from "./passes/partitioning.ts";
import { type NotedFile, readNotes, reportOfFiles } from "./report.ts";

type PartFile = NotedFile & FileNote;

const isGood = ({ report }: NotedFile): boolean => report.status !== "failed";

/** The last stage has no input of its own, so the job's files stand for it. */
function lastSetting(invocation: Invocation, job: Job, files: readonly NotedFile[], folder: string): RunSetting {
  const fetchInput = async (file: NotedFile): Promise<InputFile> => ({
    path: (await fetchObject(invocation, objectOf(job, file), folder)).path,
    name: file.path,
  });
  const [first = ""] = inNameOrder(files.map(({ key }) => key));
  return {
    ...settingFor(invocation, folder),
    fetchInputs: () => mapParallel(files.filter(isGood), fetchInput),
    fetchPrevious: () => fetchBefore(invocation, first, folder),
  };
}

async function runLast(
  invocation: Invocation,
  job: Job,
  files: readonly PartFile[],
  style: FileStyle,
  folder: string,
): Promise<Outcome & Rejected> {
  const recipe = recipeOf(invocation, job);
  const once = async (own: string): Promise<Outcome & Rejected> => {
    const paths = await fetcherInto(invocation, own)(piecesOf(job, files.filter(isGood)));
    return runParts(recipe, lastSetting(invocation, job, files, own), style, paths);
  };
  const subject = { phase: "reduce", file: 0 } as const;
  const { phases = [] } = await loadFixed<Plan>(invocation.bucket, job.id, "plan.json");
  const record = phases.includes("reduce") ? await endOf<BundleState>(invocation, job, subject) : undefined;
  if (record === undefined) return once(folder);
  const finish = async (state: BundleState, own: string): Promise<Outcome & Rejected> => {
    const partitions = await readPartitions(invocation, job, subject, record);
    const ended = { state, partitions, fetch: fetcherInto(invocation, own) };
    return finishBundles(recipe, lastSetting(invocation, job, files, own), ended);
  };
  return inPartitionsOrWhole({ invocation, job, subject, folder }, record, finish, once);
}

/** Concatenate the files' stored lines of one kind, and then those of the last stage. */
async function joinedLines(
  { invocation, job, folder }: Omit<Visit, "subject">,
  kind: "rejects" | "mend",
  files: readonly PartFile[],
  lastPath: string | undefined,
): Promise<string | undefined> {
  const stored = files.map(({ index }) => ({ key: pieceKey(job.id, kind, index) }));
  const paths = await fetcherInto(invocation, folder)(stored);
  if (lastPath) paths.push(lastPath);
  return paths.length === 0 ? undefined : concatenate(paths, join(folder, kind));
}

function rejectsTableOf(
  { deadline }: Invocation,
  path: string,
  format: "csv" | "xlsx",
  warnings: Warning[],
): Promise<Written> {
  return writeRejectsTable(path, format, {
    tempPath: (extension) => `${path}.${extension}`,
    tick: new Budget(defaultMemoryMb(), deadline).tick,
    warn: (code, text: Text, details) => void warnings.push(printProblem({ ...details, code, text })),
  });
}

async function outcomeOf(
  invocation: Invocation,
  job: Job,
  files: readonly PartFile[],
  folder: string,
): Promise<JobOutcome> {
  const recipe = recipeOf(invocation, job);
  const parts = reportOfFiles(files);
  const good = files.filter(isGood);
  // `maxRejects` is about the whole collection, so a file that passes it alone fails the job and is not just left out.
  const overfull = files.filter(({ report }) => report.error?.code === "too-many-rejects");
  const early = overfull.reduce((sum, { report }) => sum + report.rows.rejected, parts.rows.rejected);
  const rejectsError = (rejected: number): Report["error"] =>
    tooManyRejects(recipe.maxRejects, rejected, parts.rows.in);
  const style = await styleOf(invocation.bucket, job, good);
  const canRun = style && good.length > 0 && !rejectsError(early);
  const last = canRun ? await runLast(invocation, job, files, style, folder) : undefined;

  const rejected = early + (last?.report.rows.rejected ?? 0);
  const withRejects = [...good, ...overfull].filter((file) => file.hasRejects).sort((a, b) => a.index - b.index);
  const toCorrect = withRejects.filter((file) => file.hasMendRows);
  const correctionPath = await joinedLines({ invocation, job, folder }, "mend", toCorrect, last?.correctionPath);
  const warnings = [...parts.warnings, ...(last?.report.warnings ?? [])];
  const format = recipe.output.rejects;
  const rejectsTable =
    correctionPath && format ? await rejectsTableOf(invocation, correctionPath, format, warnings) : undefined;
  const used = new Set([...good, ...(last ? [last] : [])].flatMap(({ report }) => report.collections ?? []));
  const facts = {
    ...parts,
    error: last?.report.error ?? rejectsError(rejected) ?? parts.error,
    rows: { ...parts.rows, out: last?.report.rows.out ?? 0, rejected },
    input: good[0]?.report.input,
    schema: good.length > 0 ? good.map(({ report }) => report.schema ?? []).reduce(mergeSummaries) : undefined,
    parts: last?.report.parts ?? parts.parts,
    collections: used.size > 0 ? [...used] : undefined,
    warnings,
    thresholds: last?.report.thresholds,
    seed: last?.report.seed,
  };
  const report = reportOf(facts, { onWarning: recipe.onWarning, isIncomplete: good.length < files.length });
  return {
    result: report.error ? undefined : last?.result,
    rejectsPath: await joinedLines({ invocation, job, folder }, "rejects", withRejects, last?.rejectsPath),
    rejectsTable,
    report,
  };
}

/** A job whose only file is large gets its outcome from that file's ranges. */
async function outcomeOfLarge(invocation: Invocation, job: Job, file: NotedFile, folder: string): Promise<JobOutcome> {
  const outcome = await outcomeOfFile(invocation, job, file, folder);
  if (job.upload) return outcome;
  const { report, rejectsPath } = outcome;
  const { files, failures, warnings } = reportOfFiles([{ ...file, report }]);
  return {
    ...outcome,
    rejectsPath: rejectsPath && withFileKey(rejectsPath, file.key),
    report: { ...report, warnings, files, failures },
  };
}

export async function combine(invocation: Invocation, job: Job): Promise<void> {
  const files = await readNotes(invocation.bucket, job);
  const large = files.length === 1 ? files.find(({ largeBytes }) => largeBytes !== undefined) : undefined;
  await inScratch(invocation, async (folder) => {
    const work = (): Promise<JobOutcome> =>
      large ? outcomeOfLarge(invocation, job, large, folder) : outcomeOf(invocation, job, files, folder);
    await conclude(invocation, job, await attempt(invocation, "combine", work));
  });
}
