// `mode: combined`, the last stage: the rest of the recipe, once, over the parts in key order.
import { createReadStream, createWriteStream } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { Budget, defaultMemoryMb } from "../../engine/budget.ts";
import { inNameOrder } from "../../engine/read/fetch.ts";
import { type FileStyle, runParts } from "../../engine/batch/parts.ts";
import { writeRejectsTable } from "../../engine/rejects/table.ts";
import type { RunSetting } from "../../engine/request.ts";
import type { Written } from "../../formats/media.ts";
import type { InputFile } from "../../formats/source.ts";
import { tooManyRejects } from "../../recipe/max-rejects.ts";
import { pieceKey, type PieceKind } from "../../storage/keys.ts";
import type { Report, Warning } from "../../values/report.ts";
import { attempt } from "../run/attempt.ts";
import { fetchBefore, fetchObject, settingFor } from "../run/inputs.ts";
import { mapParallel } from "../parallel.ts";
import { inScratch } from "../run/scratch.ts";
import type { Invocation } from "../services.ts";
import { conclude, type JobOutcome } from "./conclude.ts";
import { type Job, objectOf } from "./job.ts";
import { loadFixed, recipeOf } from "./load.ts";
import { type PartNote, type Types, withFileKey } from "./parts.ts";
import { outcomeOfFile } from "./ranges/outcome.ts";
import { type NotedFile, readNotes, tally } from "./tally.ts";

async function concatenate(paths: readonly string[], path: string): Promise<string | undefined> {
  if (paths.length === 0) return undefined;
  await pipeline(async function* () {
    for (const piece of paths) yield* createReadStream(piece);
  }, createWriteStream(path));
  return path;
}

/** The last stage has no input of its own, so the job's files stand for it. */
function lastSetting(invocation: Invocation, job: Job, files: readonly NotedFile[], folder: string): RunSetting {
  const fetchInput = async (file: NotedFile): Promise<InputFile> => ({
    path: (await fetchObject(invocation, objectOf(job, file), folder)).path,
    name: file.path,
  });
  const [first = ""] = inNameOrder(files.map(({ key }) => key));
  return {
    ...settingFor(invocation, folder),
    fetchInputs: () =>
      mapParallel(
        files.filter(({ report }) => report.status !== "failed"),
        fetchInput,
      ),
    fetchPrevious: () => fetchBefore(invocation, first, folder),
  };
}

/** What a survey would have found of how the files were written. */
function styleOf(good: readonly PartNote[]): FileStyle {
  return { info: good[0]?.report.input, marks: [...new Set(good.flatMap(({ marks = [] }) => marks))] };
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
    warn: (code, message) => void warnings.push({ code, message }),
  });
}

async function outcomeOf(
  invocation: Invocation,
  job: Job,
  files: (NotedFile & PartNote)[],
  folder: string,
): Promise<JobOutcome> {
  const recipe = recipeOf(invocation, job);
  const { agreed, isDeclared } = await loadFixed<Types>(invocation.bucket, job.id, "types.json");
  const fetchAll = (kind: PieceKind, of: readonly NotedFile[]): Promise<string[]> =>
    mapParallel(of, async ({ index }) => {
      return (await fetchObject(invocation, { key: pieceKey(job.id, kind, index) }, folder)).path;
    });

  const parts = tally(files);
  const good = files.filter(({ report }) => report.status !== "failed");
  // `maxRejects` is about the whole collection, so a file that passes it alone fails the job and is not just left out.
  const overfull = files.filter(({ report }) => report.error?.code === "too-many-rejects");
  const early = overfull.reduce((sum, { report }) => sum + report.rows.rejected, parts.rows.rejected);
  const rejectsError = (rejected: number): Report["error"] => {
    const failure = tooManyRejects(recipe.maxRejects, rejected, parts.rows.in);
    return failure && { code: failure.code, message: failure.message };
  };
  const style = isDeclared ? styleOf(good) : agreed;
  const canRun = style && good.length > 0 && !rejectsError(early);
  const last = canRun
    ? await runParts(recipe, lastSetting(invocation, job, files, folder), style, await fetchAll("parts", good))
    : undefined;

  const rejected = early + (last?.report.rows.rejected ?? 0);
  const error = last?.report.error ?? rejectsError(rejected) ?? parts.error;
  const withRejects = [...good, ...overfull].filter((file) => file.hasRejects).sort((a, b) => a.index - b.index);
  const rejects = [...(await fetchAll("rejects", withRejects)), ...(last?.rejectsPath ? [last.rejectsPath] : [])];
  const toMend = withRejects.filter((file) => file.hasMendRows);
  const mendRows = [...(await fetchAll("mend", toMend)), ...(last?.mendPath ? [last.mendPath] : [])];
  const mendPath = await concatenate(mendRows, join(folder, "mend"));
  const warnings = [...parts.warnings, ...(last?.report.warnings ?? [])];
  const format = recipe.output.rejects;
  const rejectsTable = mendPath && format ? await rejectsTableOf(invocation, mendPath, format, warnings) : undefined;
  const used = new Set([...good, ...(last ? [last] : [])].flatMap(({ report }) => report.collections ?? []));
  return {
    result: error ? undefined : last?.result,
    rejectsPath: await concatenate(rejects, join(folder, "rejects")),
    rejectsTable,
    report: {
      ...parts,
      status: error ? "failed" : rejected > 0 ? "partial" : parts.status,
      error,
      rows: { ...parts.rows, out: error ? 0 : (last?.report.rows.out ?? 0), rejected },
      input: good[0]?.report.input,
      collections: used.size > 0 ? [...used] : undefined,
      warnings,
      thresholds: last?.report.thresholds,
      seed: last?.report.seed,
    },
  };
}

/** The parts of a job whose only file is large are that file's ranges. */
async function outcomeOfLarge(invocation: Invocation, job: Job, file: NotedFile, folder: string): Promise<JobOutcome> {
  const outcome = await outcomeOfFile(invocation, job, file, folder);
  if (job.upload) return outcome;
  const { report, rejectsPath } = outcome;
  const { files, failures, warnings } = tally([{ ...file, report }]);
  return {
    ...outcome,
    rejectsPath: rejectsPath && withFileKey(rejectsPath, file.key),
    report: { ...report, warnings, files, failures },
  };
}

export async function combine(invocation: Invocation, job: Job): Promise<void> {
  const files = await readNotes(invocation.bucket, job);
  const large = files.find(({ largeBytes }) => largeBytes !== undefined);
  await inScratch(invocation, async (folder) => {
    const work = (): Promise<JobOutcome> =>
      large ? outcomeOfLarge(invocation, job, large, folder) : outcomeOf(invocation, job, files, folder);
    await conclude(invocation, job, await attempt(invocation, "combine", work));
  });
}
