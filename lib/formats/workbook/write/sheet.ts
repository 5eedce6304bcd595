// One sheet's XML, in blocks. Text is only ever text, so no cell can run as a formula.
import type { Item } from "../../../values/item.ts";
import { limits, overLimit } from "../../../values/limits.ts";
import type { FormatContext } from "../../context.ts";
import { ByteWriter } from "../byte-writer.ts";
import { GENERAL } from "../number-format.ts";
import { lettersOf, referenceOf } from "../reference.ts";
import { type Cell, CellMaker, type ColumnToWrite } from "./cells.ts";
import type { Appearance, Styles } from "./styles.ts";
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

const FROZEN_HEADER =
  '<sheetViews><sheetView workbookViewId="0">' +
  '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/><selection pane="bottomLeft"/>' +
  "</sheetView></sheetViews>";

const isBlank = (cell: Cell | undefined): boolean => cell === undefined || cell.stored.trim() === "";

/** What stands between a cell's attributes and what it stores, and after that. */
const NUMBER_TAGS = ["><v>", "</v></c>"] as const;
const BOOLEAN_TAGS = [' t="b"><v>', "</v></c>"] as const;
const TEXT_TAGS = [' t="inlineStr"><is><t>', "</t></is></c>"] as const;
const SPACED_TEXT_TAGS = [' t="inlineStr"><is><t xml:space="preserve">', "</t></is></c>"] as const;

function tagsOf({ type, stored }: Cell): readonly [before: string, after: string] {
  if (type === "number") return NUMBER_TAGS;
  if (type === "boolean") return BOOLEAN_TAGS;
  const losesSpace = stored.trim().length < stored.length || stored.includes("\n");
  return losesSpace ? SPACED_TEXT_TAGS : TEXT_TAGS;
}

export class SheetWriter {
  readonly #sheet: SheetToWrite;
  readonly #styles: Styles;
  readonly #context: WriteContext;
  /** The start of a cell in each column, up to the line in its reference. */
  readonly #cellStarts: readonly string[];
  readonly #makers: readonly CellMaker[];
  readonly #blocks: Buffer[] = [];
  readonly #xml = new ByteWriter((block) => this.#blocks.push(block));
  #line = 0;
  #lineText = "";

  constructor(sheet: SheetToWrite, styles: Styles, context: WriteContext) {
    if (sheet.columns.length > limits.columns)
      throw overLimit("the result has too many fields for a workbook", limits.columns, "Write CSV instead.");
    this.#sheet = sheet;
    this.#styles = styles;
    this.#context = context;
    this.#cellStarts = sheet.columns.map((_, column) => `<c r="${lettersOf(column)}`);
    this.#makers = sheet.columns.map((column) => new CellMaker(column));
  }

  *blocks(): Generator<Buffer> {
    let held: MadeRow[] | undefined = [];
    for (const { cells, marked } of this.#sheet.rows) {
      this.#context.tick();
      const row = { cells: this.#makers.map((maker, column) => maker.cellOf(cells[column] ?? null)), marked };
      if (held === undefined) this.#writeRow(row);
      else if (held.push(row) * Math.max(row.cells.length, 1) > MEASURED_CELLS) {
        this.#writeStart(held, false);
        held = undefined;
      }
      if (this.#blocks.length > 0) yield* this.#blocks.splice(0);
    }
    if (held) this.#writeStart(held, true);
    this.#xml.write("</sheetData></worksheet>");
    this.#xml.flush();
    yield* this.#blocks.splice(0);
  }

  /** All that comes before the rows, and then the first of them. */
  #writeStart(rows: readonly MadeRow[], isWhole: boolean): void {
    const columns = this.#sheet.columns.map(({ name }, column) => {
      const cells = rows.map((row) => row.cells[column]).filter((cell) => cell !== undefined);
      const isOverNumbers = 2 * cells.filter(({ type }) => type === "number").length > cells.length;
      return { name, width: widthOf(name, cells, isWhole), isOverNumbers };
    });
    const widths = columns.map(
      ({ width }, at) => `<col min="${at + 1}" max="${at + 1}" width="${width}" customWidth="1"/>`,
    );
    const layout = widths.length === 0 ? "" : `${FROZEN_HEADER}<cols>${widths.join("")}</cols>`;
    this.#xml.write(`${DECLARATION}<worksheet ${SHEET_NAMESPACE}>${layout}<sheetData>`);
    this.#startRow();
    for (const [column, { name, isOverNumbers }] of columns.entries())
      this.#writeCell(
        { type: "text", stored: name, format: GENERAL },
        column,
        isOverNumbers ? "rightHeader" : "header",
      );
    this.#xml.write("</row>");
    for (const row of rows) this.#writeRow(row);
  }

  #startRow(): void {
    if (++this.#line > limits.sheetRows)
      throw overLimit("the result has too many rows for a workbook", limits.sheetRows, "Write CSV or Parquet instead.");
    this.#lineText = `${this.#line}"`;
    this.#xml.write(`<row r="${this.#lineText}>`);
  }

  #writeRow({ cells, marked }: MadeRow): void {
    if (cells.every(isBlank))
      this.#context.warn("empty-rows", "the workbook has wholly empty rows, which are passed over when it is read");
    this.#startRow();
    for (let column = 0; column < cells.length; column++) {
      const cell = cells[column];
      const appearance = marked?.includes(column) ? "marked" : "plain";
      if (cell?.type === "digits") this.#warnOfDigits(column);
      if (cell || appearance === "marked") this.#writeCell(cell, column, appearance);
    }
    this.#xml.write("</row>");
  }

  #writeCell(cell: Cell | undefined, column: number, appearance: Appearance): void {
    const xml = this.#xml;
    xml.write(this.#cellStarts[column] as string);
    xml.write(this.#lineText);
    xml.write(this.#styles.attribute(cell?.format ?? GENERAL, appearance));
    if (cell === undefined) return xml.write("/>");
    if (cell.stored.length > limits.sheetCellCharacters) {
      const what = `the cell ${referenceOf(this.#line, column)} has too many characters for a workbook`;
      throw overLimit(what, limits.sheetCellCharacters, "Write CSV instead.");
    }
    const tags = tagsOf(cell);
    xml.write(tags[0]);
    xml.write(cell.type === "number" ? cell.stored : escaped(cell.stored));
    xml.write(tags[1]);
  }

  #warnOfDigits(column: number): void {
    const field = JSON.stringify(this.#sheet.columns[column]?.name);
    const advice = "To read them back as numbers, cast the field.";
    const message = `${field} has numbers of over 15 digits, which a spreadsheet would round, so they were written as text.`;
    this.#context.warn("long-numbers", `${message} ${advice}`, { field: this.#sheet.columns[column]?.name });
  }
}
