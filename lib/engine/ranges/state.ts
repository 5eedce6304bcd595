// engine/ranges makes the parts (engine/parts) of one file, which is cut into ranges of bytes. In the first round each
// range is read and run on guesses: of where it starts (borders.ts), of the file's types (typing.ts) and of its first
// line. Those that guessed wrong in a way that matters are run again, before any question of the parts is answered.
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
import { agreeOnBorders, guessedStart, type RangeScan, type Start } from "./borders.ts";
import { type Cut, cutOf } from "./cut.ts";
import { openRange, type OpenRange, type Range } from "./open.ts";
import { fingerprintOf, mergeRangeStats, type RangeStats } from "./stats.ts";
import type { FileTask } from "./task.ts";
import { type LargeFile, MOST_OVERHANG } from "./window.ts";

/** How far the work on a file has got. It is plain JSON. */
export interface RangeState extends JobState {
  readonly cut: Cut;
  /** Whether the starts, the typing and the fit are the true ones. */
  readonly isSettled: boolean;
  /** Most ranges start with the same judge, so each names its place in `judges`. */
  readonly starts: readonly (Omit<Start, "judge"> & { readonly judge: number })[];
  readonly judges: readonly (JudgeState | null)[];
  readonly typing: RangeStats;
  readonly fit?: Fit;
}

/** A range that could not be read has no survey. */
export type RangeNote<Made = unknown> = PartitionNote<Made> & Partial<Pick<OpenRange, "survey" | "gist">>;

/** A file in ranges, and what is to be done with it. */
export interface InRanges<Made> {
  readonly task: FileTask<Made>;
  readonly setting: RunSetting;
  readonly file: LargeFile;
}

/** Of each end of the file, unless its ranges are smaller. */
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

function rangeOf(course: RangeState, file: LargeFile, index: number): Range {
  const { cut, fit, typing, isSettled } = course;
  const start = course.starts[index] as RangeState["starts"][number];
  const to = Math.min((index + 1) * cut.partBytes, file.bytes);
  return { ...start, judge: course.judges[start.judge] ?? undefined, to, fit, typing, isSettled };
}

async function runOnRange<Made extends Product>(
  { task, setting, file }: InRanges<Made>,
  cut: Cut,
  range: Range,
  briefing: PartitionInput,
): Promise<PartitionDone<RangeNote<Made>>> {
  let opened: OpenRange | undefined;
  let folder = "";
  const { note, files } = await workOnPartition(task.recipe, setting, briefing, (work, part) =>
    task.make(work, async (given) => {
      folder = work.folder;
      opened = await openRange(work, file, cut, range, given);
      part.account.readerWarnings = work.warnings.size;
      if (opened.isCutShort) throw part.stop();
      if (opened.failure) throw opened.failure;
      return checkedInput(work, opened.files, opened.reading);
    }),
  );
  if (!opened?.isCutShort) return { note: { ...note, survey: opened?.survey, gist: opened?.gist }, files };
  rmSync(folder, { recursive: true });
  const overhang = Math.min(16 * range.overhang, MOST_OVERHANG);
  return runOnRange({ task, setting, file }, cut, { ...range, overhang }, briefing);
}

/** One range's work in a round. It may be done any number of times. */
export function workOnRange<Made extends Product>(
  job: InRanges<Made>,
  course: RangeState,
  index: number,
): Promise<PartitionDone<RangeNote<Made>>> {
  const range = rangeOf(course, job.file, index);
  return runOnRange(job, course.cut, range, inputOfPartition(course, index, range.row));
}

/** Some aggregates cannot be merged for the types of their operands, which running the file's first rows shows. */
async function rehearse<Made extends Product>(job: InRanges<Made>, course: RangeState): Promise<void> {
  if (!job.task.hasAggregates) return;
  const range = { ...rangeOf(course, job.file, 0), to: Math.min(sampleBytes(course.cut), job.file.bytes) };
  const briefing = { ...inputOfPartition(course, 0), isRehearsal: true };
  const { error } = (await runOnRange(job, course.cut, range, briefing)).note.report;
  if (error?.code === CANNOT_CUT) throw errorOf(error);
}

async function typingOfEnds(work: Workspace, file: LargeFile, cut: Cut): Promise<RangeStats> {
  const bytes = Math.min(sampleBytes(cut), file.bytes);
  const typingFrom = async (from: number): Promise<RangeStats> => {
    const { survey } = await openRange(work, file, cut, { ...guessedStart(from, cut.judge), to: from + bytes });
    return survey.typing;
  };
  return mergeRangeStats(await typingFrom(0), await typingFrom(file.bytes - bytes));
}

/** The first round, or else a report of why the file cannot be cut. */
export function planRanges<Made extends Product>(
  job: InRanges<Made>,
  partBytes: number,
): Promise<{ report: Report; course?: RangeState }> {
  const { task, setting, file } = job;
  const { recipe, refusal } = task;
  return reported({ ...recipe, maxRejects: undefined, onWarning: undefined, output: {} }, setting, async (work) => {
    if (refusal) throw cannotCut(refusal);
    const cut = await cutOf(work, file, partBytes, !task.isStage);
    const starts = Array.from({ length: cut.parts }, (_, index) => guessedStart(index * cut.partBytes, cut.judge));
    const typing = await typingOfEnds(work, file, cut);
    const course = { ...firstState(cut.parts), ...withStarts(starts), cut, typing, isSettled: false };
    await rehearse(job, course);
    return { course };
  });
}

/** The first round of another task on a file whose ranges are settled. */
export function restarted(course: RangeState): RangeState {
  return { ...course, ...firstState(course.cut.parts) };
}

const surveyIn = ({ survey }: RangeNote): RangeScan => survey as RangeScan;

/** Reduced rows and doubts have their lines put right afterwards. Rejects and messages must have the true ones. */
function namesLines(note: RangeNote): boolean {
  const hasRejects = note.report.rows.rejected > 0 && note.question === undefined;
  return hasRejects || (note.cites?.line ?? true);
}

/** The ranges whose run went by a guess that has turned out wrong. */
function misled({ starts, typing }: RangeState, notes: readonly RangeNote[]): number[] {
  const gist = fingerprintOf(typing);
  return notes.flatMap((note, index) => {
    const { line, row } = surveyIn(note).start;
    const isInPlace = line === starts[index]?.line && row === starts[index].row;
    return note.gist === gist && (isInPlace || !namesLines(note)) ? [] : index;
  });
}

/** The next round, given each range's latest note. Throws a `SluiceError` if the ranges cannot go on together. */
export async function nextRangeState<Made extends Product>(
  job: InRanges<Made>,
  given: RangeState,
  notes: readonly RangeNote[],
): Promise<RangeState> {
  const unread = notes.find(({ survey }) => survey === undefined)?.report.error;
  if (unread) throw errorOf(unread);
  let course = given;
  if (!course.isSettled) {
    const { starts, stale, typing, fit } = agreeOnBorders(notes.map(surveyIn));
    course = { ...course, ...withStarts(starts), typing, fit, isSettled: stale.length === 0, due: stale };
    if (!course.isSettled) return course;
    if (fingerprintOf(typing) !== fingerprintOf(given.typing)) await rehearse(job, course);
  }
  const due = misled(course, notes);
  return due.length > 0 ? { ...course, due } : { ...course, ...nextState(course, notes) };
}

/** The last stage, which reads the file's head and none of its rows. */
export function finishRanges<Made>(
  { task, setting, file }: InRanges<Made>,
  course: RangeState,
  parts: readonly StoredPartition<RangeNote>[],
  fetch: PieceFetcher,
): Promise<Finished<Made>> {
  const surveys = parts.map(surveyIn);
  const lineShifts = surveys.map(({ start }, index) => (course.starts[index]?.line ?? 0) - start.line);
  let doubts: Range["doubts"];
  for (const [index, { doubts: own }] of surveys.entries())
    doubts = doubts && own ? mergeSuspectRows(doubts, own, lineShifts[index] as number) : own;
  const noRows = { ...rangeOf(course, file, 0), to: 0, doubts };
  const ended = { course, parts, fetch, lineShifts };
  return finishPartitions(task.recipe, { ...setting, isStage: task.isStage }, ended, (work) =>
    task.make(work, async (given) => {
      const { files, reading } = await openRange(work, file, course.cut, noRows, given);
      return checkedInput(work, files, reading);
    }),
  );
}
