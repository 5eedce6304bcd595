// The cells of an xlsx sheet. The XML parser can read every row; rows as spreadsheets write them are matched by
// patterns instead, which is several times as fast. Both ways end in `#addCell`.
import type { StoredCell } from "../batches.ts";
import { badWorkbook } from "../errors.ts";
import { type GridWriter, storedNumber } from "../grid.ts";
import type { Attributes, Package, Shortcut, XmlHandlers } from "../package.ts";
import { columnOf, rangeOf } from "../reference.ts";
import { PLAIN_CONTENT, PLAIN_TEXT, unescapeText, withoutEntities } from "./texts.ts";

/** What a workbook's sheets share. */
export interface Shared {
  readonly texts: readonly string[];
  /** For each cell style, the place of its number format. */
  readonly formatOfStyle: readonly number[];
}

interface XmlCell {
  readonly column: number;
  readonly type: string | undefined;
  readonly style: string | undefined;
  formula: string | undefined;
  value: string | undefined;
  inline: string | undefined;
}

const OTHER_ATTRIBUTES = String.raw`(?: (?!r=)[\w:]+="[\w :.$-]*"){0,20}`;
const ROW_START = /\s*<row r="([1-9]\d*)"[^<>/]*>/y;
const ROW_END = "</row>";
const CELL_TAG = String.raw`<c r="([A-Z]{1,3})\d+"(?: s="(\d+)")?(?: t="(\w+)")?(?: s="(\d+)")?`;
const FORMULA = `(<f)${OTHER_ATTRIBUTES}(?:/>|>(${PLAIN_CONTENT})</f>)`;
const CELL_CONTENT = `(?:${FORMULA})?(?:<v>(${PLAIN_CONTENT})</v>|<is>${PLAIN_TEXT}</is>)?`;
const CELL = new RegExp(`${CELL_TAG}(?: ?/>|>${CELL_CONTENT}</c>)`, "y");

export class SheetReader implements XmlHandlers {
  readonly shortcut: Shortcut = { element: "row", take: (xml, start) => this.#takeRows(xml, start) };
  readonly #grid: GridWriter;
  readonly #shared: Shared;
  readonly #tick: () => void;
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

  open(name: string, { r, t, s, ref }: Attributes): void {
    this.#part = undefined;
    if (name === "row") {
      this.#line = Number(r) || this.#line + 1;
      this.#column = -1;
      this.#grid.startRow(this.#line);
    } else if (name === "c") {
      this.#column = r ? columnOf(r) : this.#column + 1;
      this.#cell = { column: this.#column, type: t, style: s, formula: undefined, value: undefined, inline: undefined };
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

  #takeRows(xml: string, start: number): number {
    for (let at = start; ;) {
      ROW_START.lastIndex = at;
      const line = ROW_START.exec(xml)?.[1];
      if (line === undefined) return at;
      this.#line = Number(line);
      this.#grid.startRow(this.#line);
      const end = this.#takeCells(xml, ROW_START.lastIndex);
      if (!xml.startsWith(ROW_END, end)) return at;
      this.#endRow();
      at = end + ROW_END.length;
    }
  }

  #takeCells(xml: string, start: number): number {
    for (let at = start; ; at = CELL.lastIndex) {
      CELL.lastIndex = at;
      const match = CELL.exec(xml);
      if (match === null) return at;
      // Taking the match apart as a list would go through an iterator.
      const { 1: letters, 2: style, 3: type, 4: styleAfterType, 5: formulaTag, 6: formula, 7: value, 8: inline } = match;
      this.#addCell({
        column: columnOf(letters as string),
        type,
        style: style ?? styleAfterType,
        formula: formulaTag && withoutEntities(formula ?? ""),
        value: value && withoutEntities(value),
        inline: inline && withoutEntities(inline),
      });
    }
  }

  #addCell(cell: XmlCell): void {
    const { column, type, style, formula, value } = cell;
    if (type === "e" && value) return this.#grid.setError(column, value);
    const format = style === undefined ? 0 : (this.#shared.formatOfStyle[Number(style)] ?? 0);
    this.#grid.setCell(column, this.#storedOf(cell), format, formula);
  }

  #storedOf({ type = "n", value, inline }: XmlCell): StoredCell {
    // Some programs write a value beside an inline text. Spreadsheets show the text.
    if (type === "inlineStr" || type === "str" || value === undefined) {
      const text = inline ?? value;
      return text === undefined ? null : unescapeText(text);
    }
    const stored = value.trim();
    if (stored === "") return null;
    if (type === "n") return storedNumber(stored);
    if (type === "s") return this.#sharedText(stored);
    if (type === "b") return stored === "1" || stored === "true";
    return type === "d" ? stored.replace(/T00:00:00(\.0+)?Z?$/, "") : unescapeText(value);
  }

  #sharedText(place: string): string {
    const text = this.#shared.texts[Number(place)];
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
