// A sheet's cells as the file stores them, whatever its kind. They wait on disk, as what they mean is known only at the
// sheet's end: which columns are in use, and which cells are merged.
import { appendFileSync, writeFileSync } from "node:fs";
import type { Warning } from "../../values/report.ts";
import { limits, overLimit } from "../../values/limits.ts";
import { tooManyColumns } from "../header.ts";
import { readLines } from "../line-file.ts";
import { GENERAL } from "./number-format.ts";
import { type Range, rangeOf, referenceOf } from "./reference.ts";

/** A whole number with more digits than a double holds is a list of its numeral. */
export type StoredCell = null | boolean | number | string | readonly [numeral: string];

/** `formats` are places in the grid's list. `isSum` says that the row's formulas add up other rows. */
export type StoredRow = [line: number, cells: StoredCell[], formats: number[], isSum: boolean];

export interface NumberFormats {
  /** The first is the general format. */
  readonly codes: readonly string[];
  readonly is1904: boolean;
}

/** Plain data, so that it can come from another thread. */
export interface Grid {
  /** Each line is a JSON list of rows. No row is blank. */
  readonly path: string;
  readonly formats: NumberFormats;
  readonly values: number;
  /** For each column, the last line on which it is filled; 0 if on none. */
  readonly lastLines: readonly number[];
  /** Those that cover several lines. */
  readonly merges: readonly Range[];
  /** The lines that the sheet declares to be a table's totals. */
  readonly totalLines: readonly number[];
  /** To be given if the sheet is read. */
  readonly warnings: readonly Warning[];
}

/** Shared by the sheets of a workbook, in which one stored text may fill any number of cells. */
export interface Allowance {
  readonly most: number;
  used: number;
}

const BATCH_CHARACTERS = 1 << 16;
const CELL_CHARACTERS = 8;
const EXACT_DIGITS = 15;

const SUM = /^(?:of:)?=?\+?(?:ROUND\()?(?:SUM\(|SUBTOTAL\((?:9|109)[,;] ?)([^(),;]+)\)(?:[,;] ?\d\))?$/i;

/** Whether a formula is the sum of other lines of its own column. */
function sumsOwnColumn(formula: string, line: number, column: number): boolean {
  const operand = SUM.exec(formula)?.[1];
  // OpenDocument spells `B2:B9` as `[.B2:.B9]`.
  const range = operand === undefined ? undefined : rangeOf(operand.replace(/^\[\.|(?<=:)\.|\]$/g, ""));
  return range?.left === column && range.right === column && (range.bottom < line || range.top > line);
}

export function storedNumber(numeral: string): StoredCell {
  if (numeral.length > EXACT_DIGITS && /^-?[1-9]\d*$/.test(numeral)) return [numeral];
  const number = Number(numeral);
  return Number.isFinite(number) ? number : numeral;
}

export function isBlank(cell: StoredCell | undefined): boolean {
  return cell === null || cell === undefined || (typeof cell === "string" && cell.trim() === "");
}

export class GridWriter {
  readonly #path: string;
  readonly #allowance: Allowance;
  readonly #lastLines: number[] = [];
  readonly #merges: Range[] = [];
  readonly #warnings = new Map<string, Warning>();
  #batch: StoredRow[] = [];
  #batchCharacters = 0;
  #values = 0;
  #line = 0;
  #cells: StoredCell[] = [];
  #formats: number[] = [];
  #hasSum = false;
  #hasTypedNumber = false;

  constructor(path: string, allowance: Allowance) {
    this.#path = path;
    this.#allowance = allowance;
    writeFileSync(path, "");
  }

  /** A row that was started and not ended is forgotten. */
  startRow(line: number): void {
    this.#line = line;
    this.#cells = [];
    this.#formats = [];
    this.#hasSum = false;
    this.#hasTypedNumber = false;
  }

  /** A formula whose text is kept elsewhere is the empty text. */
  setCell(column: number, cell: StoredCell, format: number, formula?: string): void {
    if (cell === null) {
      const what = "a formula has no stored value, so it is null; open and save the workbook";
      if (formula !== undefined) this.#notice("formula-without-value", what, column);
      return;
    }
    if (column < 0 || column >= limits.columns) throw tooManyColumns();
    while (this.#cells.length < column) {
      this.#cells.push(null);
      this.#formats.push(0);
    }
    this.#cells[column] = cell;
    this.#formats[column] = format;
    if (formula === undefined) this.#hasTypedNumber ||= typeof cell === "number";
    else this.#hasSum ||= sumsOwnColumn(formula, this.#line, column);
  }

  setError(column: number, text: string): void {
    this.#notice("cell-error", "an error such as #N/A was read as text", column);
    this.setCell(column, text, 0);
  }

  endRow(): void {
    const cells = this.#cells;
    const valuesBefore = this.#values;
    let characters = CELL_CHARACTERS * cells.length;
    for (let column = 0; column < cells.length; column++) {
      const cell = cells[column];
      if (column === this.#lastLines.length) this.#lastLines.push(0);
      if (typeof cell === "string") characters += cell.length;
      if (isBlank(cell)) continue;
      this.#lastLines[column] = Math.max(this.#line, this.#lastLines[column] as number);
      this.#values++;
    }
    if (this.#values === valuesBefore) return;
    // A sum beside typed numbers is a calculation in the margin of a row of data.
    this.#batch.push([this.#line, cells, this.#formats, this.#hasSum && !this.#hasTypedNumber]);
    this.#batchCharacters += characters;
    if (this.#batchCharacters >= BATCH_CHARACTERS) this.#flush();
  }

  merge(range: Range): void {
    if (range.bottom > range.top) this.#merges.push(range);
  }

  finish(formats: NumberFormats, totalLines: readonly number[] = []): Grid {
    this.#flush();
    return {
      path: this.#path,
      formats,
      values: this.#values,
      lastLines: this.#lastLines,
      merges: this.#merges,
      totalLines,
      warnings: [...this.#warnings.values()],
    };
  }

  #notice(code: string, what: string, column: number): void {
    if (this.#warnings.has(code)) return;
    this.#warnings.set(code, { code, message: `${what}, first in ${referenceOf(this.#line, column)}` });
  }

  #flush(): void {
    this.#allowance.used += this.#batchCharacters;
    const { used, most } = this.#allowance;
    if (used > most) throw overLimit("the workbook's cells unpack to too many bytes", most, "Export its sheet as CSV.");
    appendFileSync(this.#path, `${JSON.stringify(this.#batch)}\n`);
    this.#batch = [];
    this.#batchCharacters = 0;
  }
}

export function* storedRows({ path }: Grid): Generator<StoredRow> {
  for (const batch of readLines(path)) yield* JSON.parse(batch) as StoredRow[];
}

/** Numbers each format code as it is first met. */
export class FormatList {
  readonly codes = [GENERAL];
  readonly #places = new Map([[GENERAL, 0]]);

  placeOf(code: string): number {
    const place = this.#places.get(code) ?? this.codes.push(code) - 1;
    this.#places.set(code, place);
    return place;
  }
}
