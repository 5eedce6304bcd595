// The cells of an xlsx sheet. The XML parser can read every row, but rows as spreadsheets write them pass it by, which
// is several times as fast. Both ways end in `#addCell`.
import type { StoredCell } from "../batches.ts";
import { badWorkbook } from "../book.ts";
import { type GridWriter, storedNumber } from "../grid.ts";
import type { Attributes, Package, Shortcut, XmlHandlers } from "../package.ts";
import { columnOf, rangeOf } from "../reference.ts";
import { Cursor, literal } from "./cursor.ts";
import { emptyCell, readPlainCell, type XmlCell } from "./plain-cell.ts";
import { unescapeText } from "./texts.ts";

/** What a workbook's sheets share. */
export interface Shared {
  readonly texts: readonly string[];
  /** For each cell style, the index of its number format. */
  readonly formatOfStyle: readonly number[];
}

const ROW_START = literal('<row r="');
const ROW_END = literal("</row>");
const QUOTE = literal('"');

export class SheetReader implements XmlHandlers {
  readonly shortcut: Shortcut = { element: "row", take: (bytes, start) => this.#takeRows(bytes, start) };
  readonly #grid: GridWriter;
  readonly #shared: Shared;
  readonly #tick: () => void;
  readonly #plainCell = emptyCell();
  #line = 0;
  #column = -1;
  #cell: XmlCell | undefined;
  /** The part of the cell that text now belongs to. */
  #part: "formula" | "value" | "inline" | undefined;
  #isPhonetic = false;

  constructor(grid: GridWriter, shared: Shared, tick: () => void) {
    this.#grid = grid;
    this.#shared = shared;
    this.#tick = tick;
  }

  open(name: string, { r, t = "n", s = "-1", ref }: Attributes): void {
    this.#part = undefined;
    if (name === "row") {
      this.#line = Number(r) || this.#line + 1;
      this.#column = -1;
      this.#grid.startRow(this.#line);
    } else if (name === "c") {
      this.#column = r ? columnOf(r) : this.#column + 1;
      this.#cell = { ...emptyCell(), column: this.#column, type: t, style: Number(s) };
    } else if (name === "mergeCell") {
      const range = rangeOf(ref ?? "");
      this.#tick();
      if (range) this.#grid.merge(range);
    } else if (name === "rPh") this.#isPhonetic = true;
    else if (name === "f") this.#part = "formula";
    else if (name === "v") this.#part = "value";
    else if (name === "t" && !this.#isPhonetic) this.#part = "inline";
    if (this.#cell && this.#part) this.#cell[this.#part] ??= "";
  }

  text(text: string): void {
    if (this.#cell && this.#part) this.#cell[this.#part] += text;
  }

  close(name: string): void {
    this.#part = undefined;
    if (name === "rPh") this.#isPhonetic = false;
    else if (name === "row") this.#endRow();
    else if (name === "c" && this.#cell) {
      this.#addCell(this.#cell);
      this.#cell = undefined;
    }
  }

  #endRow(): void {
    this.#tick();
    this.#grid.endRow();
  }

  #takeRows(bytes: Buffer, start: number): number {
    const cursor = new Cursor(bytes, start);
    let at = start;
    while (this.#takeRow(cursor)) at = cursor.at;
    return at;
  }

  #takeRow(cursor: Cursor): boolean {
    cursor.skipSpace();
    const line = cursor.skip(ROW_START) ? cursor.digits() : -1;
    if (line < 1 || !cursor.skip(QUOTE) || cursor.restOfTag() !== "open") return false;
    this.#line = line;
    this.#grid.startRow(line);
    while (!cursor.skip(ROW_END)) {
      if (!readPlainCell(cursor, this.#plainCell)) return false;
      this.#addCell(this.#plainCell);
    }
    this.#endRow();
    return true;
  }

  #addCell(cell: XmlCell): void {
    const { column, type, style, formula, value } = cell;
    if (type === "e" && value) return this.#grid.setError(column, String(value));
    const format = style < 0 ? 0 : (this.#shared.formatOfStyle[style] ?? 0);
    this.#grid.setCell(column, this.#storedOf(cell), format, formula);
  }

  #storedOf({ type, value, inline }: XmlCell): StoredCell {
    if (typeof value === "number") return type === "s" ? this.#sharedText(value) : value;
    // Some programs write a value beside an inline text. Spreadsheets show the text.
    if (type === "inlineStr" || type === "str" || value === undefined) {
      const text = inline ?? value;
      return text === undefined ? null : unescapeText(text);
    }
    const stored = value.trim();
    if (stored === "") return null;
    if (type === "n") return storedNumber(stored);
    if (type === "s") return this.#sharedText(Number(stored));
    if (type === "b") return stored === "1" || stored === "true";
    return type === "d" ? stored.replace(/T00:00:00(\.0+)?Z?$/, "") : unescapeText(value);
  }

  #sharedText(index: number): string {
    const text = this.#shared.texts[index];
    if (text === undefined) throw badWorkbook("xlsx", `row ${this.#line} names a text that is not there`);
    return text;
  }
}

/** How many values a sheet has, counted little further than two. */
export async function countValues(parts: Package, part: string): Promise<number> {
  let count = 0;
  await parts.parse(part, {
    open: (name) => {
      if (name === "v" || name === "is") count++;
    },
    isDone: () => count >= 2,
  });
  return count;
}
