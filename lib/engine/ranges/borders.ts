// The first pass over the ranges: where each one's records start, and what the columns are like in the whole file.
//
// A range cannot know whether its first line is inside quotes, nor what the rows above mean for its own, so it is
// surveyed on a guess of both. Its survey counts only if it started just as the range before it ended, and is otherwise
// made again from there. So every border is exact, by induction from the first.
import { createHash } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { type Findings, mergeFindings } from "../../formats/delimited/fit.ts";
import type { Fit, JudgeState, StretchScanned } from "../../formats/stretch.ts";
import { cannotCut, MERGES } from "../../table/parts/parts.ts";
import { SluiceError } from "../../values/errors.ts";
import { type PlainShape, toPlainShape } from "../../values/plain-shape.ts";
import { openInput } from "../run.ts";
import type { Workspace } from "../workspace.ts";
import { type Cut, NOT_UTF8 } from "./cut.ts";
import { openRange, type Range } from "./open.ts";
import { type LargeFile, linesEndedIn, MOST_OVERHANG } from "./window.ts";

export type Start = Pick<Range, "from" | "isExact" | "line" | "judge" | "overhang">;

export interface RangeSurvey {
  /** What it took for granted, and the overhang that was enough. */
  readonly start: Start;
  readonly end: number;
  readonly lines: number;
  readonly rows: number;
  readonly rejected: number;
  readonly scanned?: StretchScanned;
  /** Of the fit that it was given. */
  readonly fitHash?: string;
  readonly shape?: PlainShape;
}

/** What the surveys say together. It is final when none is `stale`. */
export interface Agreement {
  readonly starts: readonly Start[];
  readonly stale: readonly number[];
  readonly fit?: Fit;
  readonly whole?: Fit;
  readonly shape?: PlainShape;
}

const hashOf = (fit: Fit | undefined): string | undefined =>
  fit && createHash("sha256").update(JSON.stringify(fit)).digest("hex");

export function firstStarts({ parts, partBytes, judge }: Cut): Start[] {
  const overhang = Math.min(partBytes, 1 << 20);
  return Array.from({ length: parts }, (_, index) => {
    return { from: index * partBytes, isExact: index === 0, line: 1, judge: index === 0 ? undefined : judge, overhang };
  });
}

export async function surveyRange(work: Workspace, file: LargeFile, cut: Cut, range: Range): Promise<RangeSurvey> {
  let scanned: StretchScanned | undefined;
  let rejected = 0;
  const context = { ...work, reject: () => void rejected++ };
  const opened = await openRange(work, context, file, cut, { ...range, onScanned: (found) => void (scanned = found) });
  const [{ info, rows, members }] = await openInput(work, opened.input, opened.reading).catch((error: unknown) => {
    throw error instanceof SluiceError && error.code === "bad-encoding" ? cannotCut(NOT_UTF8) : error;
  });
  if (info.encoding !== cut.info.encoding) throw cannotCut(NOT_UTF8);
  const { line, judge, overhang } = range;
  const start = { from: scanned?.from ?? opened.from, isExact: true, line, judge, overhang };
  if (scanned === undefined) {
    const source = members[0]?.source;
    const shape = source?.kind === "documents" ? toPlainShape(source.layout().shape) : undefined;
    const lines = linesEndedIn(opened.input.path) - opened.addedLines;
    return { start, end: opened.to, lines, rows, rejected, shape };
  }
  const mayBeCut = scanned.hasOpenQuote && opened.to < file.bytes && overhang < MOST_OVERHANG;
  if (mayBeCut) return surveyRange(work, file, cut, { ...range, overhang: Math.min(16 * overhang, MOST_OVERHANG) });
  return { start, end: scanned.to, lines: scanned.line - line, rows, rejected, scanned, fitHash: hashOf(range.fit) };
}

function mergeAll(lists: readonly (readonly Findings[])[]): readonly Findings[] {
  return lists.reduce((a, b) => a.map((own, column) => mergeFindings(own, b[column] as Findings)));
}

const sumOf = (counts: readonly number[]): number => counts.reduce((sum, count) => sum + count, 0);

/** How a range would most likely have ended from another start: what it did not change, it passes on. */
function likelyEnd({ start, scanned }: RangeSurvey, judge: JudgeState | undefined): JudgeState | undefined {
  if (scanned === undefined || judge === undefined || start.judge === undefined) return judge;
  const before = new Map(Object.entries(start.judge));
  const changes = Object.entries(scanned.judge).filter(([name, value]) => !isDeepStrictEqual(value, before.get(name)));
  return { ...judge, ...Object.fromEntries(changes) };
}

/** Lines are counted on afterwards, but one that the judge remembers must be the true one. */
function namesLine({ scanned }: RangeSurvey): boolean {
  return scanned !== undefined && (scanned.judge.otherTable ?? scanned.judge.unevenTable) !== null;
}

export function agreeOnBorders(surveys: readonly RangeSurvey[]): Agreement {
  const starts: Start[] = [];
  const stale = new Set<number>();
  let next: Omit<Start, "overhang"> = { from: 0, isExact: true, line: 1, judge: undefined };
  for (const [index, survey] of surveys.entries()) {
    const { start, scanned } = survey;
    starts.push({ ...next, overhang: start.overhang });
    const isInPlace = index === 0 || start.from === next.from;
    const isSound =
      isInPlace && isDeepStrictEqual(start.judge, next.judge) && (start.line === next.line || !namesLine(survey));
    if (!isSound) stale.add(index);
    const judge = isSound ? scanned?.judge : isInPlace ? likelyEnd(survey, next.judge) : next.judge;
    next = { from: Math.max(survey.end, next.from), isExact: true, line: next.line + survey.lines, judge };
  }
  const scans = surveys.flatMap(({ scanned }) => scanned ?? []);
  if (scans.length === 0) {
    return { starts, stale: [...stale], shape: surveys.flatMap(({ shape }) => shape ?? []).reduce(MERGES.shape) };
  }
  const fit = {
    findings: mergeAll(scans.map((scan) => scan.fit.findings)),
    rows: sumOf(scans.map((scan) => scan.fit.rows)),
  };
  const fitHash = hashOf(fit);
  // The fit is known only once the borders are.
  if (stale.size === 0) {
    for (const [index, survey] of surveys.entries())
      if (survey.scanned?.usesFit && survey.fitHash !== fitHash) stale.add(index);
  }
  const whole = {
    findings: mergeAll(scans.map(({ findings }) => findings)),
    rows: sumOf(surveys.map(({ rows }) => rows)),
  };
  if (stale.size === 0 && whole.rows === 0 && sumOf(surveys.map(({ rejected }) => rejected)) > 1)
    throw new SluiceError(
      "bad-csv",
      "no row fits the header's cells. Check input.delimiter, input.skip and input.header.",
    );
  return { starts, stale: [...stale], fit, whole };
}
