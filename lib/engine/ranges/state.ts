// engine/ranges cuts one file into byte ranges, each of which is a partition (engine/partitions). In the first pass
// each range guesses where it starts (borders.ts), the file's types (stats.ts) and its first line number. A range whose
// wrong guess affects its output is run again, before any of the partitions' questions is answered.
import { rmSync } from "node:fs";
import type { Fit, JudgeState } from "../../formats/byte-range.ts";
import { mergeSuspectRows } from "../../formats/layout/suspect-rows.ts";
import { CANNOT_CUT, cannotCut } from "../../table/partitions/partitions.ts";
import { errorOf } from "../../values/errors.ts";
import type { Report } from "../../values/report.ts";
import { type Finished, finishPartitions } from "../partitions/finish.ts";
import type { PartitionInput } from "../partitions/partition-run.ts";
import {
  firstState,
  inputOfPartition,
  type JobState,
  nextState,
  type PartitionDone,
  type PartitionNote,
  type Product,
  workOnPartition,
} from "../partitions/passes.ts";
import type { PieceFetcher, StoredPartition } from "../partitions/stored.ts";
import type { RunSetting } from "../request.ts";
import { checkedInput, reported } from "../run.ts";
import type { Workspace } from "../workspace.ts";
import { checkBorders, guessedStart, type RangeScan, type Start } from "./borders.ts";
import { type Cut, cutOf } from "./cut.ts";
import { openRange, type OpenRange, type Range } from "./open.ts";
import { fingerprintOf, mergeRangeStats, type RangeStats } from "./stats.ts";
import type { FileTask } from "./task.ts";
import { type LargeFile, MOST_OVERHANG } from "./window.ts";

/** How far the work on a file has got. It is stored as JSON. */
export interface RangeState extends JobState {
  readonly cut: Cut;
  /** Whether the starts, the statistics (`typing`) and the fit are the true ones, and no longer guesses. */
  readonly isSettled: boolean;
  /** Most ranges start with the same state of the row checker, so each has only its index in `judges`. */
  readonly starts: readonly (Omit<Start, "judge"> & { readonly judge: number })[];
  readonly judges: readonly (JudgeState | null)[];
  readonly typing: RangeStats;
  readonly fit?: Fit;
}

/**
 * With the range's scan, and the fingerprint of its types. A range that could not be read has neither.
 */
export type RangeNote<Made = unknown> = PartitionNote<Made> & {
  readonly scan?: OpenRange["scan"];
  readonly fingerprint?: OpenRange["fingerprint"];
};

/** A file in ranges, and what is to be done with it. */
export interface InRanges<Made> {
  readonly task: FileTask<Made>;
  readonly setting: RunSetting;
  readonly file: LargeFile;
}

/** How much is sampled at each end of the file, unless its ranges are smaller. */
const SAMPLE_BYTES = 1 << 20;

const sampleBytes = ({ partBytes }: Cut): number => Math.min(SAMPLE_BYTES, partBytes);

function withStarts(starts: readonly Start[]): Pick<RangeState, "starts" | "judges"> {
  const texts = starts.map(({ judge }) => JSON.stringify(judge ?? null));
  const distinct = [...new Set(texts)];
  return {
    starts: starts.map((start, index) => ({ ...start, judge: distinct.indexOf(texts[index] as string) })),
    judges: distinct.map((text) => JSON.parse(text) as JudgeState | null),
  };
}

function rangeOf(state: RangeState, file: LargeFile, index: number): Range {
  const { cut, fit, typing: stats, isSettled } = state;
  const start = state.starts[index] as RangeState["starts"][number];
  const to = Math.min((index + 1) * cut.partBytes, file.bytes);
  return { ...start, judge: state.judges[start.judge] ?? undefined, to, fit, stats, isSettled };
}

async function runOnRange<Made extends Product>(
  { task, setting, file }: InRanges<Made>,
  cut: Cut,
  range: Range,
  input: PartitionInput,
): Promise<PartitionDone<RangeNote<Made>>> {
  let opened: OpenRange | undefined;
  let folder = "";
  const { note, files } = await workOnPartition(task.recipe, setting, input, (work, partition) =>
    task.make(work, async (given) => {
      folder = work.folder;
      opened = await openRange(work, file, cut, range, given);
      partition.output.readerWarnings = work.warnings.size;
      if (opened.isCutShort) throw partition.stop();
      if (opened.failure) throw opened.failure;
      return checkedInput(work, opened.files, opened.readOptions);
    }),
  );
  if (!opened?.isCutShort) return { note: { ...note, scan: opened?.scan, fingerprint: opened?.fingerprint }, files };
  rmSync(folder, { recursive: true });
  const overhang = Math.min(16 * range.overhang, MOST_OVERHANG);
  return runOnRange({ task, setting, file }, cut, { ...range, overhang }, input);
}

/** One range's work in a pass. It may be done any number of times. */
export function workOnRange<Made extends Product>(
  job: InRanges<Made>,
  state: RangeState,
  index: number,
): Promise<PartitionDone<RangeNote<Made>>> {
  const range = rangeOf(state, job.file, index);
  return runOnRange(job, state.cut, range, inputOfPartition(state, index, range.row));
}

/**
 * Whether an aggregate can be merged depends on its operands' types, so run the file's first rows to find out early.
 */
async function dryRun<Made extends Product>(job: InRanges<Made>, state: RangeState): Promise<void> {
  if (!job.task.hasAggregates) return;
  const range = { ...rangeOf(state, job.file, 0), to: Math.min(sampleBytes(state.cut), job.file.bytes) };
  const input = { ...inputOfPartition(state, 0), isDryRun: true };
  const { error } = (await runOnRange(job, state.cut, range, input)).note.report;
  if (error?.code === CANNOT_CUT) throw errorOf(error);
}

async function statsOfEnds(work: Workspace, file: LargeFile, cut: Cut): Promise<RangeStats> {
  const bytes = Math.min(sampleBytes(cut), file.bytes);
  const statsFrom = async (from: number): Promise<RangeStats> => {
    const { scan } = await openRange(work, file, cut, { ...guessedStart(from, cut.judge), to: from + bytes });
    return scan.typing;
  };
  return mergeRangeStats(await statsFrom(0), await statsFrom(file.bytes - bytes));
}

/** The first pass, or else a report of why the file cannot be cut. */
export function planRanges<Made extends Product>(
  job: InRanges<Made>,
  partBytes: number,
): Promise<{ report: Report; state?: RangeState }> {
  const { task, setting, file } = job;
  const { recipe, refusal } = task;
  return reported({ ...recipe, maxRejects: undefined, onWarning: undefined, output: {} }, setting, async (work) => {
    if (refusal) throw cannotCut(refusal);
    const cut = await cutOf(work, file, partBytes, !task.isStage);
    const starts = Array.from({ length: cut.parts }, (_, index) => guessedStart(index * cut.partBytes, cut.judge));
    const stats = await statsOfEnds(work, file, cut);
    const state = { ...firstState(cut.parts), ...withStarts(starts), cut, typing: stats, isSettled: false };
    await dryRun(job, state);
    return { state };
  });
}

/** The first pass of another task on a file whose ranges are settled. */
export function restarted(state: RangeState): RangeState {
  return { ...state, ...firstState(state.cut.parts) };
}

const scanIn = ({ scan }: RangeNote): RangeScan => scan as RangeScan;

/** Whether a range's output cites line numbers, in rejects or messages, that cannot be corrected afterwards. */
function citesLines(note: RangeNote): boolean {
  const hasRejects = note.report.rows.rejected > 0 && note.question === undefined;
  return hasRejects || (note.cites?.line ?? true);
}

/** The ranges that ran with the wrong types, or with a wrong first line that shows in their output. */
function wronglyGuessed({ starts, typing: stats }: RangeState, notes: readonly RangeNote[]): number[] {
  const fingerprint = fingerprintOf(stats);
  return notes.flatMap((note, index) => {
    const { line, row } = scanIn(note).start;
    const isInPlace = line === starts[index]?.line && row === starts[index].row;
    return note.fingerprint === fingerprint && (isInPlace || !citesLines(note)) ? [] : index;
  });
}

/** The next pass, given each range's latest note. Throws a `SluiceError` if the ranges cannot go on together. */
export async function nextRangeState<Made extends Product>(
  job: InRanges<Made>,
  given: RangeState,
  notes: readonly RangeNote[],
): Promise<RangeState> {
  const unread = notes.find(({ scan }) => scan === undefined)?.report.error;
  if (unread) throw errorOf(unread);
  let state = given;
  if (!state.isSettled) {
    const { starts, stale, typing: stats, fit } = checkBorders(notes.map(scanIn));
    state = { ...state, ...withStarts(starts), typing: stats, fit, isSettled: stale.length === 0, due: stale };
    if (!state.isSettled) return state;
    if (fingerprintOf(stats) !== fingerprintOf(given.typing)) await dryRun(job, state);
  }
  const due = wronglyGuessed(state, notes);
  return due.length > 0 ? { ...state, due } : { ...state, ...nextState(state, notes) };
}

/** The last stage, which reads the file's head and none of its rows. */
export function finishRanges<Made>(
  { task, setting, file }: InRanges<Made>,
  state: RangeState,
  partitions: readonly StoredPartition<RangeNote>[],
  fetch: PieceFetcher,
): Promise<Finished<Made>> {
  const scans = partitions.map(scanIn);
  const lineShifts = scans.map(({ start }, index) => (state.starts[index]?.line ?? 0) - start.line);
  let suspectRows: Range["suspectRows"];
  for (const [index, { suspectRows: own }] of scans.entries())
    suspectRows = suspectRows && own ? mergeSuspectRows(suspectRows, own, lineShifts[index] as number) : own;
  const noRows = { ...rangeOf(state, file, 0), to: 0, suspectRows };
  const ended = { state, partitions, fetch, lineShifts };
  return finishPartitions(task.recipe, { ...setting, isStage: task.isStage }, ended, (work) =>
    task.make(work, async (given) => {
      const { files, readOptions } = await openRange(work, file, state.cut, noRows, given);
      return checkedInput(work, files, readOptions);
    }),
  );
}
