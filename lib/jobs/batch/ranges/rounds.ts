// A job's large files go through rounds before its other stages: `nextRound` lists the ranges that are due, and the
// state machine gives each to `runRange`. A round's documents are made from those of the round before, and a range's
// note names files that no other attempt writes, so any task may be repeated or killed.
import { randomUUID } from "node:crypto";
import type { StoredPiece, StoredRange } from "../../../engine/ranges/finish.ts";
import { type Course, type Failure, nextCourse, workOnRange } from "../../../engine/ranges/stages.ts";
import { type Document, documentIfAny, requireDocument, writeDocument } from "../../../storage/documents.ts";
import { courseKey, rangeKey, roundKey } from "../../../storage/keys.ts";
import { upload } from "../../../storage/transfer.ts";
import { CANNOT_CUT } from "../../../table/parts/parts.ts";
import { SluiceError } from "../../../values/errors.ts";
import { mapParallel } from "../../parallel.ts";
import { attempt } from "../../run/attempt.ts";
import { settingFor } from "../../run/inputs.ts";
import { inScratch } from "../../run/scratch.ts";
import type { Invocation } from "../../services.ts";
import type { Job, JobFile } from "../job.ts";
import { loadFiles, recipeOf } from "../load.ts";
import { CRASHED } from "../tally.ts";
import { largeFileOf, type LargeObject, planCut } from "./large-file.ts";

/** How a large file stands at the start of a round, or at the `end` of its last. */
export interface Standing extends Document, LargeObject {
  readonly course?: Course;
  /** For each range, the round of its latest note. */
  readonly noted: readonly number[];
  /** Why it cannot run in ranges. */
  readonly refusal?: Failure;
  /** Why it failed before any range was run. */
  readonly failure?: Failure;
}

export interface RangeTask {
  readonly round: number;
  readonly file: number;
  readonly index: number;
}

/** What the state machine carries from the plan. It has a `round` until the large files are through theirs. */
export interface Carried {
  readonly next: string;
  readonly round?: number;
  /** The full key of the list of ranges that are due. */
  readonly ranges?: string;
}

export function readRanges(
  { bucket }: Invocation,
  job: Job,
  file: number,
  { noted }: Standing,
): Promise<StoredRange[]> {
  return mapParallel([...noted.entries()], async ([index, round]) => {
    const note = await documentIfAny<StoredRange & Document>(bucket, rangeKey(job.id, file, round, `${index}.json`));
    return note ?? { report: CRASHED };
  });
}

async function firstStanding(
  invocation: Invocation,
  job: Job,
  { key, etag, largeBytes = 0 }: JobFile,
): Promise<Standing> {
  const latest = job.upload ?? (await invocation.bucket.head(key));
  const object = {
    source: { key, etag, versionId: latest?.etag === etag ? latest.versionId : undefined },
    bytes: largeBytes,
  };
  const { report, course } = await inScratch(invocation, (folder) =>
    attempt(invocation, `cut ${key}`, () => planCut(invocation, recipeOf(invocation, job), object, folder)),
  );
  return { version: 1, ...object, course, noted: [], refusal: report.error };
}

async function nextStanding(invocation: Invocation, job: Job, file: number, round: number): Promise<Standing> {
  const before = await requireDocument<Standing>(invocation.bucket, courseKey(job.id, file, round));
  const course = before.course as Course;
  const noted = [...before.noted];
  for (const index of course.due) noted[index] = round;
  const ended = { ...before, noted, course: { ...course, due: [] } };
  const stoppedBy = (error: Failure): Standing => ({
    ...ended,
    [error.code === CANNOT_CUT ? "refusal" : "failure"]: error,
  });

  const ranges = await readRanges(invocation, job, file, ended);
  const error = ranges.find(({ report }) => report.error)?.report.error;
  // A run that has failed still hands over its rejects, which is for the last stage to do.
  if (error) return course.stage === "run" && error.code !== CANNOT_CUT ? ended : stoppedBy(error);
  try {
    return { ...ended, course: nextCourse(course, ranges) };
  } catch (fault) {
    if (!(fault instanceof SluiceError)) throw fault;
    return stoppedBy({ code: fault.code, message: fault.message });
  }
}

export async function nextRound(
  invocation: Invocation,
  job: Job,
  { round = 0, ...carried }: Carried,
): Promise<Carried> {
  const { bucket } = invocation;
  const files = await loadFiles(bucket, job.id);
  const before = round === 0 ? undefined : await bucket.read(roundKey(job.id, round - 1));
  const busy = before && new Set((JSON.parse(before.content.toString()) as RangeTask[]).map(({ file }) => file));
  const tasks: RangeTask[] = [];
  for (const file of files.filter(({ index, largeBytes }) => busy?.has(index) ?? largeBytes !== undefined)) {
    const standing =
      round === 0
        ? await firstStanding(invocation, job, file)
        : await nextStanding(invocation, job, file.index, round - 1);
    const due = standing.course?.due ?? [];
    await writeDocument(bucket, courseKey(job.id, file.index, due.length > 0 ? round : "end"), standing);
    for (const index of due) tasks.push({ round, file: file.index, index });
  }
  if (tasks.length === 0)
    return { ...carried, ranges: undefined, next: job.mode === "combined" ? "combine" : carried.next };
  await bucket.write(roundKey(job.id, round), JSON.stringify(tasks), "application/json");
  return { ...carried, round: round + 1, ranges: bucket.fullKey(roundKey(job.id, round)) };
}

export async function runRange(invocation: Invocation, job: Job, { round, file, index }: RangeTask): Promise<void> {
  const { bucket } = invocation;
  const standing = await requireDocument<Standing>(bucket, courseKey(job.id, file, round));
  await inScratch(invocation, async (folder) => {
    const { report, note, piecePath, rejectsPath } = await attempt(
      invocation,
      `${standing.source.key} ${index}`,
      async () => {
        const setting = settingFor(invocation, folder);
        const large = largeFileOf(invocation, standing);
        const done = await workOnRange(recipeOf(invocation, job), setting, large, standing.course as Course, index);
        return { ...done, report: done.note.report };
      },
    );
    const keep = async (path: string | undefined): Promise<StoredPiece | undefined> => {
      if (path === undefined) return undefined;
      const key = rangeKey(job.id, file, round, randomUUID());
      return { key, bytes: (await upload(bucket, path, key, "application/octet-stream")).bytes };
    };
    const stored = {
      version: 1,
      ...note,
      report,
      piece: await keep(piecePath),
      rejects: await keep(rejectsPath),
    } as const;
    await writeDocument(bucket, rangeKey(job.id, file, round, `${index}.json`), stored);
  });
}
