// Decides which objects are cut into byte ranges, and takes such an object through its passes and its last stage.
import { partTask, statsTask } from "../../../engine/batch/parts.ts";
import type { Finished } from "../../../engine/partitions/finish.ts";
import type { Product } from "../../../engine/partitions/passes.ts";
import type { StoredPartition } from "../../../engine/partitions/stored.ts";
import {
  finishRanges,
  type InRanges,
  nextRangeState,
  planRanges,
  type RangeNote,
  type RangeState,
  restarted,
  workOnRange,
} from "../../../engine/ranges/state.ts";
import { type FileTask, resultTask } from "../../../engine/ranges/task.ts";
import type { RunSetting } from "../../../engine/request.ts";
import type { ObjectVersion } from "../../../storage/bucket.ts";
import { documentIfAny } from "../../../storage/documents.ts";
import { fileNameOf, pieceKey } from "../../../storage/keys.ts";
import { downloadRange } from "../../../storage/transfer.ts";
import { CANNOT_CUT } from "../../../table/partitions/partitions.ts";
import { errorOf } from "../../../values/errors.ts";
import { dataOf, printProblem } from "../../../values/problems/problem.ts";
import type { Report } from "../../../values/report.ts";
import { cloudLimits } from "../../limits.ts";
import { fetchBefore, fetchObject, settingFor } from "../../run/inputs.ts";
import type { Invocation, Services } from "../../services.ts";
import type { JobFile, StatsNote, Types } from "../job.ts";
import { loadFixed, recipeOf } from "../load.ts";
import { type Attempted, inPartitionsOrWhole } from "./fall-back.ts";
import type { Partitioning, Visit } from "./partitioning.ts";
import { endOf, fetcherInto, readPartitions } from "./records.ts";

/** Every range is read from this one version. */
export interface LargeObject {
  readonly source: ObjectVersion;
  readonly bytes: number;
}

type ObjectState = RangeState & LargeObject;

/**
 * A file among others is cut once it has this many ranges. Its part file is JSON of about three times its size, and is
 * on the disk twice while it is reduced.
 */
const RANGES_AMONG_OTHERS = 4;

/** A file is cut sooner if it `isAmongOthers` in a combined job. */
export function isLarge({ cutting }: Services, bytes: number, { isAmongOthers } = { isAmongOthers: false }): boolean {
  const isLargePart = isAmongOthers && bytes > RANGES_AMONG_OTHERS * cutting.partBytes;
  return isLargePart || bytes > cutting.fromBytes || !fitsOneFunction(bytes);
}

export const fitsOneFunction = (bytes: number): boolean => bytes <= cloudLimits.wholeFileBytes;

/** The report of a file that is too large to be run whole, and has failed in ranges. */
export function tooLargeReport(report: Report, bytes: number): Report {
  const { error } = report;
  if (error?.code !== CANNOT_CUT) return report;
  const most = cloudLimits.wholeFileBytes.toLocaleString("en-US");
  const size = `the file has ${bytes.toLocaleString("en-US")} bytes, and one function takes ${most}`;
  return { ...report, error: printProblem({ ...dataOf(error), within: [`${size}. It cannot run in parts`] }) };
}

export function inRanges<Made>(
  invocation: Invocation,
  task: FileTask<Made>,
  { source, bytes }: LargeObject,
  folder: string,
): InRanges<Made> {
  const name = fileNameOf(source.key);
  const setting: RunSetting = {
    ...settingFor(invocation, folder),
    fetchInputs: async () => [{ path: (await fetchObject(invocation, source, folder)).path, name }],
    fetchPrevious: () => fetchBefore(invocation, source.key, folder),
  };
  const append = (path: string, from: number, to: number): Promise<void> =>
    downloadRange(invocation.bucket, source, path, from, to);
  return { task, setting, file: { name, bytes, append } };
}

async function taskOf({ invocation, job, subject }: Visit): Promise<FileTask<Product>> {
  const recipe = recipeOf(invocation, job);
  if (subject.phase === "result") return resultTask(recipe);
  if (subject.phase === "survey") return statsTask(recipe);
  return partTask(recipe, (await loadFixed<Types>(invocation.bucket, job.id, "types.json")).agreed);
}

const jobOf = async (visit: Visit, object: LargeObject): Promise<InRanges<Product>> =>
  inRanges(visit.invocation, await taskOf(visit), object, visit.folder);

async function planned(visit: Visit, { key, etag, largeBytes = 0 }: JobFile): Promise<ObjectState> {
  const { bucket, cutting } = visit.invocation;
  const latest = visit.job.upload ?? (await bucket.head(key));
  const source = { key, etag, versionId: latest?.etag === etag ? latest.versionId : undefined };
  const object = { source, bytes: largeBytes };
  const { report, state } = await planRanges(await jobOf(visit, object), cutting.partBytes);
  if (report.error) throw errorOf(report.error);
  return { ...(state as RangeState), ...object };
}

/**
 * A file whose statistics were gathered in ranges keeps those ranges to make its part. Any other file is taken whole
 * again, or is left out.
 */
async function stateAfterStats(visit: Visit, file: JobFile): Promise<ObjectState | undefined> {
  const { invocation, job } = visit;
  const note = await documentIfAny<StatsNote>(invocation.bucket, pieceKey(job.id, "surveys", file.index));
  if (note?.survey === undefined || note.report.parts === undefined) return undefined;
  const { state } = (await endOf<ObjectState>(invocation, job, { phase: "survey", file: file.index })) ?? {};
  // The state that an earlier release stored cannot be used, so the ranges are then planned again.
  return state ? { ...state, ...restarted(state) } : planned(visit, file);
}

export const RANGES: Partitioning<ObjectState> = {
  async begin(visit, file) {
    const { invocation, job, subject } = visit;
    if (subject.phase !== "part") return planned(visit, file);
    const { isDeclared } = await loadFixed<Types>(invocation.bucket, job.id, "types.json");
    return isDeclared ? planned(visit, file) : stateAfterStats(visit, file);
  },
  work: async (visit, state, index) => workOnRange(await jobOf(visit, state), state, index),
  next: async (visit, state, notes) => ({
    ...state,
    ...(await nextRangeState(await jobOf(visit, state), state, notes)),
  }),
};

/** How a file in ranges came out of its last stage. */
export interface RangesDone<Made> {
  readonly finished: Finished<Made>;
  readonly partitions: readonly StoredPartition<RangeNote<Made>>[];
  readonly source: ObjectVersion;
}

/**
 * A task's outcome on one of a job's files: from its ranges if it has been through passes, and otherwise from `whole`.
 */
export async function outcomeOfTask<Made, Done extends { report: Report }>(
  visit: Visit,
  { largeBytes }: JobFile,
  task: FileTask<Made>,
  ways: { fromRanges(done: RangesDone<Made>): Done; whole(folder: string): Promise<Done> },
): Promise<Attempted<Done>> {
  const { invocation, job, subject } = visit;
  const record = largeBytes === undefined ? undefined : await endOf<ObjectState>(invocation, job, subject);
  if (largeBytes === undefined || record === undefined) return ways.whole(visit.folder);
  const finish = async (state: ObjectState, folder: string): Promise<Done> => {
    const partitions = await readPartitions<RangeNote<Made>>(invocation, job, subject, record);
    const ranges = inRanges(invocation, task, state, folder);
    const finished = await finishRanges(ranges, state, partitions, fetcherInto(invocation, folder));
    return ways.fromRanges({ finished, partitions, source: state.source });
  };
  const fits = fitsOneFunction(largeBytes);
  const done = await inPartitionsOrWhole(visit, record, finish, fits ? ways.whole : undefined);
  return fits ? done : { ...done, report: tooLargeReport(done.report, largeBytes) };
}
