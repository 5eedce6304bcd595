// A grid's rows as items: each number as its format means it, and each merged cell in every row that it covers.
import { type Item, numeralOf, textOf } from "../../../values/item.ts";
import { numberItem } from "../../../values/numeral.ts";
import type { TextRow } from "../../layout/rows.ts";
import { type StoredCell, type StoredRow, storedRows } from "../batches.ts";
import { type Grid, isBlank } from "../grid.ts";
import type { Range } from "../reference.ts";
import { type NumberReader, numberReader } from "./numbers.ts";

/** Columns from `start` up to, and not with, `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Its lists have an element for each column of the span. */
export interface SheetRow {
  readonly line: number;
  readonly items: readonly Item[];
  /** Indexes into the grid's number formats; undefined where the cell's format has no bearing. */
  readonly formats: readonly (number | undefined)[];
  readonly isSum: boolean;
  /** The merges that gave this row a number from a row above. */
  readonly repeatedNumbers: readonly Range[];
}

interface OpenMerge {
  readonly range: Range;
  readonly cell: StoredCell;
  readonly format: number;
}

const NONE: readonly Range[] = [];

/**
 * A merge's value goes down its first column only, so that it is not counted again across a row. A covered cell that
 * has a value of its own keeps it, as it does for a spreadsheet's formulas.
 */
class Merges {
  readonly #byTop = new Map<number, Range[]>();
  #open: OpenMerge[] = [];

  constructor(ranges: readonly Range[]) {
    for (const range of ranges.filter(({ top, bottom }) => bottom > top)) {
      if (!this.#byTop.has(range.top)) this.#byTop.set(range.top, []);
      this.#byTop.get(range.top)?.push(range);
    }
  }

  /** Fill a row from the merges above it, and give those that it took a value from. */
  fill({ line, cells, formats }: StoredRow): readonly Range[] {
    if (this.#byTop.size === 0) return NONE;
    this.#open = this.#open.filter(({ range }) => range.bottom >= line);
    const used = this.#open.filter(({ range }) => isBlank(cells[range.left]));
    for (const { range, cell, format } of used) {
      cells[range.left] = cell;
      formats[range.left] = format;
    }
    for (const range of this.#byTop.get(line) ?? NONE) {
      const cell = cells[range.left] ?? null;
      if (!isBlank(cell)) this.#open.push({ range, cell, format: formats[range.left] ?? 0 });
    }
    return used.map(({ range }) => range);
  }
}

/** The rows below line `skip`. None is blank. */
export function* sheetRows(grid: Grid, { start, end }: Span, skip: number, tick: () => void): Generator<SheetRow> {
  const { codes, is1904 } = grid.formats;
  const readers: NumberReader[] = [];
  const merges = new Merges(grid.merges);
  const itemOf = (cell: StoredCell, format: number): Item => {
    if (typeof cell === "number") return (readers[format] ??= numberReader(codes[format] as string, is1904))(cell);
    return typeof cell === "object" && cell !== null ? numberItem(cell[0]) : cell;
  };
  const sheetRowOf = (row: StoredRow, merged: readonly Range[]): SheetRow => {
    const items = new Array<Item>(end - start);
    const formats = new Array<number | undefined>(end - start);
    for (let column = start; column < end; column++) {
      const cell = row.cells[column] ?? null;
      const format = row.formats[column] ?? 0;
      items[column - start] = itemOf(cell, format);
      // OpenDocument stores a date as ISO 8601 text.
      const isDateText = format > 0 && typeof cell === "string" && cell[4] === "-";
      formats[column - start] = typeof cell === "number" || isDateText ? format : undefined;
    }
    const repeatedNumbers = merged.length === 0 ? NONE : merged.filter(({ left }) => numeralOf(items[left - start]));
    return { line: row.line, items, formats, isSum: row.isSum, repeatedNumbers };
  };
  for (const row of storedRows(grid.path)) {
    tick();
    const merged = merges.fill(row);
    if (row.line > skip) yield sheetRowOf(row, merged);
  }
}

export function textRowOf({ line, items }: SheetRow): TextRow {
  return { line, lineCount: 1, cells: items.map((item) => textOf(item) ?? "") };
}
