// `mode: combined`, before the last stage: gather each file's statistics, merge them, and make a part of each file.
import { mergeOutlines, type Outline } from "../../engine/batch/part-file.ts";
import { type MadePart, partTask, runTask, statsTask } from "../../engine/batch/parts.ts";
import type { CountedPiece } from "../../engine/batch/reduce.ts";
import { mergeBatchStats, type BatchStats } from "../../engine/batch/stats.ts";
import type { StoredPiece } from "../../engine/partitions/stored.ts";
import type { Rejected } from "../../engine/run.ts";
import { readLines, writeText } from "../../formats/files/line-file.ts";
import { documentIfAny, writeDocument } from "../../storage/documents.ts";
import { pieceKey, type PieceKind, workKey } from "../../storage/keys.ts";
import { type ObjectRef, upload } from "../../storage/transfer.ts";
import type { Report } from "../../values/report.ts";
import { mergeParallel } from "../parallel.ts";
import { attempt } from "../run/attempt.ts";
import { requestFor } from "../run/inputs.ts";
import { inScratch } from "../run/scratch.ts";
import type { Invocation } from "../services.ts";
import { type Job, type JobFile, objectOf, type Plan, type StatsNote, type Types } from "./job.ts";
import { loadFiles, loadFixed, recipeOf } from "./load.ts";
import type { FileNote } from "./part-notes.ts";
import { outcomeOfTask, type RangesDone } from "./passes/large-file.ts";
import { CRASHED } from "./report.ts";

async function readStatsNote({ bucket }: Invocation, job: Job, { index }: JobFile): Promise<StatsNote> {
  const found = await documentIfAny<StatsNote>(bucket, pieceKey(job.id, "surveys", index));
  return found ?? { version: 1, report: CRASHED };
}

export function surveyFile(invocation: Invocation, job: Job, file: JobFile): Promise<void> {
  const whole = async (folder: string): Promise<Omit<StatsNote, "version">> => {
    const request = await requestFor(invocation, objectOf(job, file), folder);
    const { report, made } = await runTask(statsTask(recipeOf(invocation, job)), request);
    return { report, survey: made?.survey, source: request.source };
  };
  return inScratch(invocation, async (folder) => {
    const visit = { invocation, job, folder, subject: { phase: "survey", file: file.index } } as const;
    const {
      report,
      survey: stats,
      source,
    } = await attempt(invocation, file.key, () =>
      outcomeOfTask(visit, file, statsTask(recipeOf(invocation, job)), {
        whole,
        fromRanges: ({ finished, source }) => ({ report: finished.report, survey: finished.made?.survey, source }),
      }),
    );
    const key = pieceKey(job.id, "surveys", file.index);
    await writeDocument<StatsNote>(invocation.bucket, key, { version: 1, report, survey: stats, source });
  });
}

export async function agreeTypes(invocation: Invocation, job: Job): Promise<void> {
  const files = await loadFiles(invocation.bucket, job.id);
  const statsOf = async (file: JobFile): Promise<BatchStats | undefined> =>
    (await readStatsNote(invocation, job, file)).survey;
  const merged = await mergeParallel(files, statsOf, mergeBatchStats);
  await writeDocument<Types>(invocation.bucket, workKey(job.id, "types.json"), { version: 1, agreed: merged });
}

/** Spliced in as text, so that the rejected items are not parsed and changed. */
export function withFileKey(rejectsPath: string, key: string): string {
  const path = `${rejectsPath}.keyed`;
  const head = `{"file":${JSON.stringify(key)},`;
  writeText(path, (writer) => {
    for (const line of readLines(rejectsPath)) writer.write(`${head}${line.slice(1)}\n`);
  });
  return path;
}

/** A file's part is on this machine, unless its ranges have stored it as `pieces`. */
interface PartOutcome extends Rejected {
  readonly report: Report;
  readonly made?: MadePart;
  readonly pieces?: readonly CountedPiece[];
}

function partFromRanges({ finished, partitions }: RangesDone<MadePart>): PartOutcome {
  if (finished.made === undefined) return finished;
  const outline = partitions.map(({ made }) => made?.outline as Outline).reduce(mergeOutlines);
  const pieces = partitions.map(({ piece, report }) => ({ ...(piece as StoredPiece), rows: report.rows.out }));
  return { ...finished, made: { ...finished.made, outline }, pieces };
}

async function storePart({ bucket }: Invocation, job: Job, file: JobFile, done: PartOutcome): Promise<FileNote> {
  const { report, made, rejectsPath, correctionPath } = done;
  const keep = async (kind: PieceKind, path: string): Promise<StoredPiece> => {
    const key = pieceKey(job.id, kind, file.index);
    return { key, bytes: (await upload(bucket, path, key, "application/octet-stream")).bytes };
  };
  const pieces = done.pieces ?? (made && [{ ...(await keep("parts", made.path)), rows: report.rows.out }]);
  if (rejectsPath) await keep("rejects", withFileKey(rejectsPath, file.key));
  if (correctionPath) await keep("mend", withFileKey(correctionPath, file.key));
  const { phases = [] } = await loadFixed<Plan>(bucket, job.id, "plan.json");
  if (made && phases.includes("reduce"))
    await writeDocument(bucket, pieceKey(job.id, "outlines", file.index), { version: 1, ...made.outline });
  const flags = { hasRejects: rejectsPath !== undefined, hasMendRows: correctionPath !== undefined };
  return { version: 1, report, marks: made?.marks, pieces, ...flags };
}

function partNoteOf(
  invocation: Invocation,
  job: Job,
  file: JobFile,
  source: ObjectRef,
  merged: BatchStats | undefined,
): Promise<FileNote> {
  return inScratch(invocation, async (folder) => {
    const visit = { invocation, job, folder, subject: { phase: "part", file: file.index } } as const;
    const done = await attempt(invocation, file.key, () => {
      const task = partTask(recipeOf(invocation, job), merged);
      const whole = async (own: string): Promise<PartOutcome> =>
        runTask(task, await requestFor(invocation, source, own));
      return outcomeOfTask(visit, file, task, { whole, fromRanges: partFromRanges });
    });
    return storePart(invocation, job, file, done);
  });
}

async function noteOf(invocation: Invocation, job: Job, file: JobFile): Promise<FileNote> {
  const { agreed: merged, isDeclared } = await loadFixed<Types>(invocation.bucket, job.id, "types.json");
  if (isDeclared) return partNoteOf(invocation, job, file, objectOf(job, file), undefined);
  const { survey: stats, source, report } = await readStatsNote(invocation, job, file);
  return stats && source && merged ? partNoteOf(invocation, job, file, source, merged) : { version: 1, report };
}

export async function makePart(invocation: Invocation, job: Job, file: JobFile): Promise<void> {
  await writeDocument(invocation.bucket, pieceKey(job.id, "notes", file.index), await noteOf(invocation, job, file));
}
