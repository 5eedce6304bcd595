// Whether the cells of a row with too few or too many of them still stand in their own columns.
import { isDeclared } from "../../columns/headers.ts";
import { isMissing, trimSpaces } from "../../values/cells/missing.ts";
import { DECIMAL_MARKS, readNumber } from "../../values/cells/numbers.ts";
import { decideTypes, fitsType } from "../cells/decide.ts";
import { mergeEvidence, noEvidence } from "../cells/evidence.ts";
import type { Reading } from "./data-rows.ts";
import type { Findings } from "./findings.ts";

export type { Findings };

/** A column's outlines count only when so many rows have so few of them. */
const LEAST_ROWS = 10;
export const MOST_OUTLINES = 4;

export const noFindings = (): Findings => ({ evidence: noEvidence(), outlines: [], hasEmpty: false, numbers: 0 });

export function mergeFindings(a: Findings, b: Findings): Findings {
  return {
    evidence: mergeEvidence(a.evidence, b.evidence),
    outlines: [...new Set([...a.outlines, ...b.outlines])].slice(0, MOST_OUTLINES + 1),
    hasEmpty: a.hasEmpty || b.hasEmpty,
    numbers: a.numbers + b.numbers,
  };
}

export function isPlainNumber(cell: string): boolean {
  return DECIMAL_MARKS.some((mark) => readNumber(trimSpaces(cell), mark) !== undefined);
}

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
  columns: readonly Findings[],
  rows: number,
  { options, dialect, heading }: Reading,
): MisfitFinder {
  const evidence = columns.map((column) => column.evidence);
  const types = decideTypes(evidence, { ...options, types: "infer" }, dialect.delimiter);
  const known = columns.map(({ outlines, hasEmpty }) => new Set(hasEmpty ? ["", ...outlines] : outlines));
  // A declared column is checked by its declaration, and not by what other rows hold.
  const declared = heading.cells.map((header) => isDeclared(header, options));
  return (cells) =>
    types.findIndex((type, column) => {
      const cell = cells[column];
      if (cell === undefined || declared[column]) return false;
      if (!fitsType(cell, type)) return true;
      if (rows < LEAST_ROWS) return false;
      if (cell === "") return !columns[column]?.hasEmpty;
      // A stray among numbers makes their column text, but is no reason to let in more.
      const isStray = 2 * (columns[column]?.numbers ?? 0) > rows && !/\d/.test(cell) && !isMissing(trimSpaces(cell));
      if (isStray) return true;
      const outlines = known[column] as Set<string>;
      const isFreeForm = type.kind === "text" || type.kind === "empty";
      return isFreeForm && outlines.size <= MOST_OUTLINES && !outlines.has(outlineOf(cell));
    });
}
