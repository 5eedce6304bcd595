// What the scanner learns of a column: its statistics, and how its cells start.
import { trimSpaces } from "../../schema/missing.ts";
import { type ColumnStats, mergeStats } from "../../schema/stats.ts";

/** What the rows have shown of one column. It is plain JSON. */
export interface ColumnProfile {
  readonly stats: ColumnStats;
  /** The distinct outlines (see `outlineOf`) of its filled cells. The list stops at one more than `MOST_OUTLINES`. */
  readonly outlines: readonly string[];
}

/** A column with more outlines than this holds free text. */
export const MOST_OUTLINES = 4;

export const emptyProfile = (): ColumnProfile => ({ stats: [], outlines: [] });

export function mergeProfiles(a: ColumnProfile, b: ColumnProfile): ColumnProfile {
  return {
    stats: mergeStats(a.stats, b.stats),
    outlines: [...new Set([...a.outlines, ...b.outlines])].slice(0, MOST_OUTLINES + 1),
  };
}

export const hasEmptyCells = ({ stats }: ColumnProfile): boolean =>
  stats.some(({ kind, isPadded }) => kind === "blank" && !isPadded);

const RUN = /([A-Za-z\x80-\uffff][A-Za-z \x80-\uffff]*)|(\d+)|[^]/y;

/** How a cell starts, with a run of letters as `a` and of digits as `9`: `$9.` for a price. */
export function outlineOf(cell: string): string {
  const text = trimSpaces(cell);
  let outline = "";
  RUN.lastIndex = 0;
  for (let run; outline.length < 3 && (run = RUN.exec(text));) outline += run[1] ? "a" : run[2] ? "9" : run[0];
  return outline;
}
