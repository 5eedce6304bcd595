// Whether the cells of a row with too few or too many of them still stand in their own columns.
import { isDeclared } from "../../columns/headers.ts";
import { fitsType, isPlainNumber } from "../../schema/cell-type.ts";
import { overridesOf } from "../../schema/declare.ts";
import { inferSchema } from "../../schema/infer.ts";
import { isMissing, trimSpaces } from "../../schema/missing.ts";
import { cellCount } from "../../schema/stats.ts";
import type { ScanSettings } from "./data-rows.ts";
import { type ColumnProfile, hasEmptyCells, MOST_OUTLINES, outlineOf } from "./profile.ts";

/** Fewer rows than this say too little about what a column may hold. */
const LEAST_ROWS = 10;

/** Gives the first cell of a row that does not fit its column, or -1. */
export type MisfitFinder = (cells: readonly string[]) => number;

/** `columns` are the profiles of the file's whole rows. */
export function misfitFinder(
  columns: readonly ColumnProfile[],
  rows: number,
  { options, dialect, heading }: ScanSettings,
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
  const areMostlyNumbers = columns.map(({ stats }) => 2 * cellCount(stats.filter(isPlainNumber)) > rows);
  // A declared column is checked by its declaration, and not by what other rows hold.
  const declared = heading.cells.map((header) => isDeclared(header, options));
  return (cells) =>
    types.findIndex((type, column) => {
      const cell = cells[column];
      if (cell === undefined || declared[column]) return false;
      if (!fitsType(cell, type)) return true;
      if (rows < LEAST_ROWS) return false;
      if (cell === "") return !hasEmpty[column];
      // One mismatched cell makes a column of numbers text, but that is no reason to accept more of them.
      const isMismatch = areMostlyNumbers[column] && !/\d/.test(cell) && !isMissing(trimSpaces(cell));
      if (isMismatch) return true;
      const outlines = known[column] as Set<string>;
      const isFreeForm = type.kind === "text" || type.kind === "empty";
      return isFreeForm && outlines.size <= MOST_OUTLINES && !outlines.has(outlineOf(cell));
    });
}
