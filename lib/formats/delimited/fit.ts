// Whether the cells of a row with too few or too many of them still stand in their own columns.
import { isDeclared } from "../../columns/headers.ts";
import { fitsType, isPlainNumber } from "../../schema/cell-type.ts";
import { overridesOf } from "../../schema/declare.ts";
import { inferSchema } from "../../schema/infer.ts";
import { isMissing, trimSpaces } from "../../schema/missing.ts";
import { type ColumnStats, countOf, mergeStats } from "../../schema/stats.ts";
import type { Reading } from "./data-rows.ts";

/** What the rows have shown of one column. It is plain JSON. */
export interface ColumnProfile {
  readonly stats: ColumnStats;
  /** Those of its filled cells. The list stops growing once it is too long to count. */
  readonly outlines: readonly string[];
}

/** A column's outlines count only when so many rows have so few of them. */
const LEAST_ROWS = 10;
export const MOST_OUTLINES = 4;

export const noFindings = (): ColumnProfile => ({ stats: [], outlines: [] });

export function mergeFindings(a: ColumnProfile, b: ColumnProfile): ColumnProfile {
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

/** Gives the first cell of a row that does not fit its column, or -1. */
export type MisfitFinder = (cells: readonly string[]) => number;

/** `columns` are the findings of the file's whole rows. */
export function misfitFinder(
  columns: readonly ColumnProfile[],
  rows: number,
  { options, dialect, heading }: Reading,
): MisfitFinder {
  const file = {
    format: "csv",
    delimiter: dialect.delimiter,
    columns: columns.map(({ stats }) => ["", stats] as const),
  };
  const types = inferSchema(
    file,
    columns.map(() => overridesOf({ ...options, types: "infer" })),
  ).map(({ cells }) => cells);
  const hasEmpty = columns.map(hasEmptyCells);
  const known = columns.map(({ outlines }, column) => new Set(hasEmpty[column] ? ["", ...outlines] : outlines));
  const areMostlyNumbers = columns.map(({ stats }) => 2 * countOf(stats.filter(isPlainNumber)) > rows);
  // A declared column is checked by its declaration, and not by what other rows hold.
  const declared = heading.cells.map((header) => isDeclared(header, options));
  return (cells) =>
    types.findIndex((type, column) => {
      const cell = cells[column];
      if (cell === undefined || declared[column]) return false;
      if (!fitsType(cell, type)) return true;
      if (rows < LEAST_ROWS) return false;
      if (cell === "") return !hasEmpty[column];
      // A stray among numbers makes their column text, but is no reason to let in more.
      const isStray = areMostlyNumbers[column] && !/\d/.test(cell) && !isMissing(trimSpaces(cell));
      if (isStray) return true;
      const outlines = known[column] as Set<string>;
      const isFreeForm = type.kind === "text" || type.kind === "empty";
      return isFreeForm && outlines.size <= MOST_OUTLINES && !outlines.has(outlineOf(cell));
    });
}
