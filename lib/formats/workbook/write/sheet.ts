// One sheet's XML, in blocks. Text is only ever text, so no cell can run as a formula.
import type { Item } from "../../../values/item.ts";
import { limits, overLimit } from "../../../values/limits.ts";
import type { FormatContext } from "../../source.ts";
import { GENERAL } from "../number-format.ts";
import { lettersOf } from "../reference.ts";
import { type Cell, CellMaker, type ColumnToWrite } from "./cells.ts";
import type { Look, Styles } from "./styles.ts";
import { widthOf } from "./widths.ts";
import { DECLARATION, escaped, SHEET_NAMESPACE } from "./xml.ts";

export interface RowToWrite {
  readonly cells: readonly Item[];
  /** The columns, from 0, whose cells are shown in red. */
  readonly marked?: readonly number[];
}

export interface SheetToWrite {
  /** Any text. It is changed as little as a sheet's name needs. */
  readonly name: string;
  readonly columns: readonly ColumnToWrite[];
  /** Read once, after those of the sheets before. */
  readonly rows: Iterable<RowToWrite>;
}

export type WriteContext = Pick<FormatContext, "tick" | "warn">;

interface MadeRow {
  readonly cells: readonly (Cell | undefined)[];
  readonly marked: readonly number[] | undefined;
}

/** The widths come before the rows in the file, so they are fitted to as many cells as are worth holding back. */
const MEASURED_CELLS = 50_000;
const BLOCK_CHARACTERS = 1 << 18;

const FROZEN_HEADER =
  '<sheetViews><sheetView workbookViewId="0">' +
  '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/><selection pane="bottomLeft"/>' +
  "</sheetView></sheetViews>";

const isBlank = (cell: Cell | undefined): boolean => cell === undefined || cell.stored.trim() === "";

function textXml(text: string, reference: string): string {
  if (text.length > limits.sheetCellCharacters) {
    const what = `the cell ${reference} has too many characters for a workbook`;
    throw overLimit(what, limits.sheetCellCharacters, "Write CSV instead.");
  }
  const losesSpace = text.trim().length < text.length || text.includes("\n");
  return `<is><t${losesSpace ? ' xml:space="preserve"' : ""}>${escaped(text)}</t></is>`;
}

export class SheetWriter {
  readonly #sheet: SheetToWrite;
  readonly #styles: Styles;
  readonly #context: WriteContext;
  readonly #letters: readonly string[];
  readonly #makers: readonly CellMaker[];
  #line = 1;

  constructor(sheet: SheetToWrite, styles: Styles, context: WriteContext) {
    if (sheet.columns.length > limits.columns)
      throw overLimit("the result has too many fields for a workbook", limits.columns, "Write CSV instead.");
    this.#sheet = sheet;
    this.#styles = styles;
    this.#context = context;
    this.#letters = sheet.columns.map((_, column) => lettersOf(column));
    this.#makers = sheet.columns.map((column) => new CellMaker(column));
  }

  *blocks(): Generator<string> {
    let held: MadeRow[] | undefined = [];
    let block = "";
    for (const { cells, marked } of this.#sheet.rows) {
      this.#context.tick();
      const row = { cells: this.#makers.map((maker, column) => maker.cellOf(cells[column] ?? null)), marked };
      if (held === undefined) block += this.#rowXml(row);
      else if (held.push(row) * Math.max(row.cells.length, 1) > MEASURED_CELLS) {
        block = this.#startXml(held, false);
        held = undefined;
      }
      if (block.length < BLOCK_CHARACTERS) continue;
      yield block;
      block = "";
    }
    yield `${held ? this.#startXml(held, true) : block}</sheetData></worksheet>`;
  }

  /** All that comes before the rows, and then the first of them. */
  #startXml(rows: readonly MadeRow[], isWhole: boolean): string {
    let widths = "";
    let header = "";
    for (const [column, { name }] of this.#sheet.columns.entries()) {
      const cells = rows.map((row) => row.cells[column]).filter((cell) => cell !== undefined);
      const width = widthOf(name, cells, isWhole);
      widths += `<col min="${column + 1}" max="${column + 1}" width="${width}" customWidth="1"/>`;
      const isOverNumbers = 2 * cells.filter(({ type }) => type === "number").length > cells.length;
      const cell: Cell = { type: "text", stored: name, format: GENERAL };
      header += this.#cellXml(cell, `${this.#letters[column]}1`, isOverNumbers ? "rightHeader" : "header");
    }
    const layout = widths === "" ? "" : `${FROZEN_HEADER}<cols>${widths}</cols>`;
    const body = rows.map((row) => this.#rowXml(row)).join("");
    return `${DECLARATION}<worksheet ${SHEET_NAMESPACE}>${layout}<sheetData><row r="1">${header}</row>${body}`;
  }

  #rowXml({ cells, marked }: MadeRow): string {
    if (++this.#line > limits.sheetRows)
      throw overLimit("the result has too many rows for a workbook", limits.sheetRows, "Write CSV or Parquet instead.");
    if (cells.every(isBlank))
      this.#context.warn("empty-rows", "the workbook has wholly empty rows, which are passed over when it is read");
    const line = String(this.#line);
    let xml = `<row r="${line}">`;
    for (let column = 0; column < cells.length; column++) {
      const cell = cells[column];
      const look = marked?.includes(column) ? "marked" : "plain";
      if (cell?.type === "digits") this.#warnOfDigits(column);
      if (cell || look === "marked") xml += this.#cellXml(cell, this.#letters[column] + line, look);
    }
    return `${xml}</row>`;
  }

  #cellXml(cell: Cell | undefined, reference: string, look: Look): string {
    const start = `<c r="${reference}"${this.#styles.attribute(cell?.format ?? GENERAL, look)}`;
    if (cell === undefined) return `${start}/>`;
    if (cell.type === "number") return `${start}><v>${cell.stored}</v></c>`;
    if (cell.type === "boolean") return `${start} t="b"><v>${cell.stored}</v></c>`;
    return `${start} t="inlineStr">${textXml(cell.stored, reference)}</c>`;
  }

  #warnOfDigits(column: number): void {
    const field = JSON.stringify(this.#sheet.columns[column]?.name);
    const advice = "To read them back as numbers, cast the field.";
    const message = `${field} has numbers of over 15 digits, which a spreadsheet would round, so they were written as text.`;
    this.#context.warn("long-numbers", `${message} ${advice}`);
  }
}
