// Finds where each range's records start, and merges the ranges' statistics.
//
// A range cannot know whether its first line is inside quotes, nor the state in which the rows above leave the row
// checker (`JudgeState`), so it guesses both. Its scan counts only if it started exactly as the range before it ended.
// Otherwise it is scanned again from there. So every border is exact, by induction from the first.
import { isDeepStrictEqual } from "node:util";
import type { Fit, JudgeState, RangeScanned } from "../../formats/byte-range.ts";
import type { SuspectRows } from "../../formats/layout/suspect-rows.ts";
import { SluiceError } from "../../values/errors.ts";
import { hashOf, mergeFits, mergeRangeStats, type RangeStats } from "./stats.ts";

/** Where a range's first record is, or is taken to be. */
export interface Start {
  readonly from: number;
  /** Whether a record surely starts at `from`. Otherwise the range starts at a likely one. */
  readonly isExact: boolean;
  readonly line: number;
  /** How many rows come before it. */
  readonly row: number;
  readonly judge?: JudgeState;
  /** How many bytes past the range's end to fetch of a delimited file, so that its last record is complete. */
  readonly overhang: number;
}

/** The result of scanning a range. It is stored as JSON. */
export interface RangeScan {
  /** The start that it assumed, with the overhang that turned out to be enough. */
  readonly start: Start;
  readonly end: number;
  readonly lines: number;
  readonly rows: number;
  readonly rejected: number;
  /** The statistics of its own rows. */
  readonly typing: RangeStats;
  /** These three are set for a delimited file. `fitHash` identifies the `Fit` that the scan was given. */
  readonly scanned?: Pick<RangeScanned, "judge" | "fit" | "usesFit">;
  readonly suspectRows?: SuspectRows;
  readonly fitHash?: string;
}

/** What the scans show together. It is final when no range is `stale`, which means that it must be scanned again. */
export interface BorderCheck {
  readonly starts: readonly Start[];
  readonly stale: readonly number[];
  readonly typing: RangeStats;
  readonly fit?: Fit;
}

const FIRST_OVERHANG = 1 << 16;

/** `judge` is the most likely state of the row checker at a border of a delimited file. */
export function guessedStart(from: number, judge: JudgeState | undefined): Start {
  const isFirst = from === 0;
  return { from, isExact: isFirst, line: 1, row: 0, judge: isFirst ? undefined : judge, overhang: FIRST_OVERHANG };
}

/**
 * Guess the row checker's state at a range's end, had it started with `judge`: keep the changes that the range made.
 */
function likelyEnd({ start, scanned }: RangeScan, judge: JudgeState | undefined): JudgeState | undefined {
  if (scanned === undefined || judge === undefined || start.judge === undefined) return judge;
  const before = new Map(Object.entries(start.judge));
  const changes = Object.entries(scanned.judge).filter(([name, value]) => !isDeepStrictEqual(value, before.get(name)));
  return { ...judge, ...Object.fromEntries(changes) };
}

/** Line numbers are usually corrected afterwards, but one that the row checker's state holds must be the true one. */
function remembersLine({ scanned }: RangeScan): boolean {
  return scanned !== undefined && (scanned.judge.otherTable ?? scanned.judge.unevenTable) !== null;
}

function bordersOf(scans: readonly RangeScan[]): Pick<BorderCheck, "starts" | "stale"> {
  const starts: Start[] = [];
  const stale: number[] = [];
  let next: Omit<Start, "overhang"> = guessedStart(0, undefined);
  for (const [index, scan] of scans.entries()) {
    const { start, scanned } = scan;
    starts.push({ ...next, overhang: start.overhang });
    const isInPlace = index === 0 || start.from === next.from;
    const isLineSound = start.line === next.line || !remembersLine(scan);
    const isSound = isInPlace && isLineSound && isDeepStrictEqual(start.judge, next.judge);
    if (!isSound) stale.push(index);
    next = {
      from: Math.max(scan.end, next.from),
      isExact: true,
      line: next.line + scan.lines,
      row: next.row + scan.rows,
      judge: isSound ? scanned?.judge : isInPlace ? likelyEnd(scan, next.judge) : next.judge,
    };
  }
  return { starts, stale };
}

function refuseIfNoRowFits(scans: readonly RangeScan[]): void {
  const rejected = scans.reduce((sum, scan) => sum + scan.rejected, 0);
  if (rejected <= 1 || scans.some(({ rows }) => rows > 0)) return;
  const advice = "Check input.delimiter, input.skip and input.header.";
  throw new SluiceError("bad-csv", `no row fits the header's cells. ${advice}`);
}

export function checkBorders(scans: readonly RangeScan[]): BorderCheck {
  const borders = bordersOf(scans);
  const stats = scans.map((scan) => scan.typing).reduce(mergeRangeStats);
  const fits = scans.flatMap(({ scanned }) => scanned?.fit ?? []);
  if (fits.length === 0) return { ...borders, typing: stats };
  const fit = fits.reduce(mergeFits);
  // The fit is known only once the borders are.
  if (borders.stale.length > 0) return { ...borders, typing: stats, fit };
  const fitHash = hashOf(fit);
  const stale = scans.flatMap((scan, index) => (scan.scanned?.usesFit && scan.fitHash !== fitHash ? index : []));
  if (stale.length === 0) refuseIfNoRowFits(scans);
  return { ...borders, stale, typing: stats, fit };
}
