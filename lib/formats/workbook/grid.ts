// A sheet's cells as the file stores them, whatever its kind. They wait on disk, as what they mean is known only at the
// sheet's end: which columns are in use, and which cells are merged.
import type { Warning } from "../../values/report.ts";
import { limits, overLimit } from "../../values/limits.ts";
import type { WarningCode } from "../../values/problems/codes.ts";
import { tooManyColumns } from "../layout/header.ts";
import { BatchWriter, type StoredCell } from "./batches.ts";
import { GENERAL } from "./number-format.ts";
import { type Range, referenceOf } from "./reference.ts";
import { sumsOwnColumn } from "./sums.ts";

export interface NumberFormats {
  /** The first is the general format. */
  readonly codes: readonly string[];
  readonly is1904: boolean;
}

/** Plain data, so that it can come from another thread. */
export interface Grid {
  /** A file of batches. No row is blank. */
  readonly path: string;
  readonly formats: NumberFormats;
  readonly values: number;
  /** For each column, the last line on which it is filled; 0 if on none. */
  readonly lastLines: readonly number[];
  readonly merges: readonly Range[];
  /** The lines that the sheet declares to be a table's totals. */
  readonly totalLines: readonly number[];
  /** To be given if the sheet is read. */
  readonly warnings: readonly Warning[];
}

/** A byte budget that a workbook's sheets share. It is needed because one stored text may fill any number of cells. */
export interface Allowance {
  readonly most: number;
  used: number;
}

const EXACT_DIGITS = 15;

export function storedNumber(numeral: string): StoredCell {
  if (numeral.length > EXACT_DIGITS && /^-?[1-9]\d*$/.test(numeral)) return [numeral];
  const number = Number(numeral);
  return Number.isFinite(number) ? number : numeral;
}

export function isBlank(cell: StoredCell | undefined): boolean {
  return cell === null || cell === undefined || (typeof cell === "string" && cell.trim() === "");
}

function spend(allowance: Allowance, bytes: number): void {
  allowance.used += bytes;
  if (allowance.used > allowance.most)
    throw overLimit("the workbook's cells unpack to too many bytes", allowance.most, "Export its sheet as CSV.");
}

export class GridWriter {
  readonly #path: string;
  readonly #rows: BatchWriter;
  readonly #lastLines: number[] = [];
  readonly #merges: Range[] = [];
  readonly #warnings = new Map<string, Warning>();
  #values = 0;
  #line = 0;
  /** Each row uses these again, as far as its width. */
  readonly #cells: StoredCell[] = [];
  readonly #formats: number[] = [];
  #width = 0;
  #hasSum = false;
  #hasTypedNumber = false;

  constructor(path: string, allowance: Allowance) {
    this.#path = path;
    this.#rows = new BatchWriter(path, (bytes) => spend(allowance, bytes));
  }

  /** A row that was started and not ended is forgotten. */
  startRow(line: number): void {
    this.#line = line;
    this.#width = 0;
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
    for (; this.#width <= column; this.#width++) {
      this.#cells[this.#width] = null;
      this.#formats[this.#width] = 0;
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
    for (let column = 0; column < this.#width; column++) {
      const cell = cells[column];
      if (column === this.#lastLines.length) this.#lastLines.push(0);
      if (isBlank(cell)) continue;
      this.#lastLines[column] = Math.max(this.#line, this.#lastLines[column] as number);
      this.#values++;
    }
    if (this.#values === valuesBefore) return;
    // A sum beside typed numbers is a calculation in the margin of a row of data.
    const isSum = this.#hasSum && !this.#hasTypedNumber;
    this.#rows.add({ line: this.#line, cells, formats: this.#formats, isSum }, this.#width);
  }

  merge(range: Range): void {
    this.#merges.push(range);
  }

  finish(formats: NumberFormats, totalLines: readonly number[] = []): Grid {
    this.#rows.flush();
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

  #notice(code: WarningCode, what: string, column: number): void {
    if (this.#warnings.has(code)) return;
    this.#warnings.set(code, {
      code,
      message: `${what}, first in ${referenceOf(this.#line, column)}`,
      line: this.#line,
    });
  }
}

/** Numbers each format code as it is first met. */
export class FormatList {
  readonly codes = [GENERAL];
  readonly #indexes = new Map([[GENERAL, 0]]);

  indexOf(code: string): number {
    const index = this.#indexes.get(code) ?? this.codes.push(code) - 1;
    this.#indexes.set(code, index);
    return index;
  }
}
