// Decides whether a row is kept, skipped or rejected. It takes two passes, because whether a row with too few or too
// many cells fits its columns is known only once the whole file has been seen.
import { fix, type Warn } from "../../values/problems/problem.ts";
import { text } from "../../values/problems/text.ts";
import type { JudgeState } from "../byte-range.ts";
import type { FormatContext } from "../context.ts";
import { TableBody, type Verdict } from "../layout/body.ts";
import { isComment } from "../layout/rows.ts";
import type { DataRow, ScanSettings } from "./data-rows.ts";
import type { MisfitFinder } from "./fit.ts";
import { type Dialect, isBlank, type Row } from "./records.ts";

/** Gives only the first warning of each code. */
export function firstOfEach(warn: Warn): Warn {
  const codes = new Set<string>();
  return (code, ...rest) => {
    if (!codes.has(code)) warn(code, ...rest);
    codes.add(code);
  };
}

/** In a file of one column, `""` is a row. */
export function isEmptyRow({ cells, quotedCells }: Row, { heading }: ScanSettings): boolean {
  return isBlank(cells) && !(heading.cells.length === 1 && quotedCells === 1 && cells.length === 1);
}

/** Whether a row's cells surely stand in their own columns. Only such rows are used to test others for fit. */
export function isWhole(row: Row, { heading }: ScanSettings): boolean {
  return !row.fault && row.cells.length === heading.cells.length && row.strayQuotes === 0;
}

function hasAmbiguousQuotes({ strayQuotes, quotedCells }: Row): boolean {
  return strayQuotes > 1 || (strayQuotes > 0 && quotedCells > 0);
}

/** The first pass: classifies each row from the rows above it. */
export class RowJudge {
  /** Whether the last row judged has as many cells as every row above it, and is not the first row. */
  wasLikeTheRest = false;
  readonly body: TableBody;
  readonly #settings: ScanSettings;
  readonly #warn: Warn;
  #otherTable: { line: number; width: number } | undefined;
  /** How many cells each row so far has had; 0 once they differ. */
  #everyLength: number | undefined;
  #isBelowGap = false;

  constructor(settings: ScanSettings, context: FormatContext) {
    this.#settings = settings;
    this.body = new TableBody(settings.heading, settings.options, context);
    this.#warn = firstOfEach(context.warn);
  }

  /** Whether `judge` must be called for the next row, even if the kernel found it ordinary. */
  get isWatching(): boolean {
    return this.#isBelowGap || this.body.isWatching;
  }

  /** Record that ordinary rows up to this line were kept without being judged. */
  passOver(nextLine: number): void {
    this.body.passOver(nextLine);
    this.#noteLength(this.#settings.heading.cells.length);
  }

  judge(row: DataRow): Verdict {
    if (row.isOtherwiseQuoted) {
      const message = text`some rows were read with other quotes or escapes than the rest, the first on ${{ line: row.line }}`;
      this.#warn("mixed-quoting", message);
    }
    this.#isBelowGap = isEmptyRow(row, this.#settings) && !isComment(row, this.#settings.options);
    const verdict = this.#isBelowGap ? "skip" : this.body.judge(row);
    if (verdict !== "row") return verdict;
    const width = row.cells.length;
    this.#noteLength(width);
    if (row.fault) return { reason: row.fault };
    if (this.#startsOtherTable(row)) this.#otherTable = { line: row.line, width };
    if (width !== this.#otherTable?.width) return "row";
    return { reason: `it belongs to another table, which starts on line ${this.#otherTable.line}` };
  }

  /** The state just before the row that starts on `line`. */
  stateAt(line: number): JudgeState {
    const unevenTable = this.#otherTable ?? null;
    return {
      ...this.body.stateAt(line),
      unevenTable,
      everyLength: this.#everyLength ?? null,
      isBelowGap: this.#isBelowGap,
    };
  }

  /** Continue from the state in which the previous byte range ended. */
  resume(state: JudgeState, line: number): void {
    this.body.resume(state, line);
    this.#otherTable = state.unevenTable ?? undefined;
    this.#everyLength = state.everyLength ?? undefined;
    this.#isBelowGap = state.isBelowGap;
  }

  #noteLength(length: number): void {
    this.wasLikeTheRest = length === this.#everyLength;
    this.#everyLength = this.wasLikeTheRest || this.#everyLength === undefined ? length : 0;
  }

  /** Whether the row starts with the header's names but has a different number of cells. */
  #startsOtherTable({ cells }: Row): boolean {
    const { cells: names, isInFile } = this.#settings.heading;
    if (!isInFile || cells.length === names.length) return false;
    const shared = cells.slice(0, names.length);
    return shared.length > 1 && shared.every((cell, column) => cell === names[column]);
  }
}

/**
 * Among lines swallowed by stray quotes, one in this many may be a bad row. `maySwallowRows` in kernels/table/split.ts
 * must stop at every record that could pass this test.
 */
const LINES_A_BAD_ROW = 5;

/**
 * Whether two stray quotes seem to have joined rows into this one: its lines have as many cells as a whole row, and
 * `fits` them. The first and the last need not fit, as those hold the quotes.
 */
function swallowsRows({ cells, lineCount }: Row, { delimiter }: Dialect, fits: (cells: string[]) => boolean): boolean {
  if (lineCount === 1 || cells.length === 1) return false;
  const lines = cells.join(delimiter).split(/\r\n?|\n/);
  const isBad = (line: string, index: number): boolean => {
    const own = line.split(delimiter);
    const isEnd = lines.length > 2 && (index === 0 || index === lines.length - 1);
    return own.length !== cells.length || !(isEnd || fits(own));
  };
  return lines.filter(isBad).length <= lines.length / LINES_A_BAD_ROW;
}

/** Whether the second pass could reject the row or warn about it. */
export function needsFitting(row: Row, settings: ScanSettings): boolean {
  return !isWhole(row, settings) || swallowsRows(row, settings.dialect, () => true);
}

/** The second pass, for a row that the first kept. Returns the reason to reject it, if there is one. */
export function misfitOf(row: Row, settings: ScanSettings, findMisfit: MisfitFinder, warn: Warn): string | undefined {
  const { cells, line } = row;
  const names = settings.heading.cells;
  if (settings.options.quote === undefined && swallowsRows(row, settings.dialect, (own) => findMisfit(own) < 0)) {
    const what = text`a quoted cell runs from ${{ line }} to ${{ line: line + row.lineCount - 1 }}, but those look like rows`;
    const fixes = [fix("Read quotes as text", "input.quote", "")];
    warn("stray-quote", text`${what}. If its quotes are only text, set input.quote to "".`, { fixes });
  }
  if (hasAmbiguousQuotes(row)) {
    if (findMisfit(cells) >= 0) return "it has a quote in the middle of a cell, and its cells do not fit their columns";
    warn("stray-quote", text`a quote in the middle of a cell was read as text, first on ${{ line }}`);
  }
  const isShort = cells.length < names.length;
  const hasEveryNamedCell = names.slice(cells.length).every((name) => name.trim() === "");
  if (cells.length <= names.length && hasEveryNamedCell) return undefined;
  const count = `it has ${cells.length} ${cells.length === 1 ? "cell" : "cells"} and the header has ${names.length}`;
  if (!isBlank(cells.slice(names.length))) return count;
  if (isShort && !row.isEnded) return `${count}; the file may be cut short`;
  const misfit = findMisfit(cells);
  if (misfit >= 0) return `${count}, and cell ${misfit + 1} does not fit its column`;
  if (isShort) warn("short-rows", text`rows with too few cells were padded with empty ones, the first on ${{ line }}`);
  else warn("trailing-separators", text`empty cells past the header's last were dropped, the first on ${{ line }}`);
  return undefined;
}
