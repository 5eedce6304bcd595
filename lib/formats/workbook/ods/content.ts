// The sheets of an OpenDocument spreadsheet, which are all in one part. Like rows and cells are written once, with a count.
import { limits, overLimit } from "../../../values/limits.ts";
import type { FormatContext } from "../../context.ts";
import type { StoredCell } from "../batches.ts";
import type { StoredSheet } from "../book.ts";
import { type Allowance, FormatList, GridWriter, isBlank } from "../grid.ts";
import { type FormatKind, kindOfFormat } from "../number-format.ts";
import type { Attributes, XmlHandlers } from "../package.ts";
import type { StyleReader } from "./styles.ts";
import { valueOf } from "./values.ts";

interface OpenSheet {
  readonly name: string;
  readonly isHidden: boolean;
  readonly grid: GridWriter;
  /** The style of the cells that name none. */
  readonly columnStyles: string[];
}

interface RowCell {
  readonly column: number;
  readonly stored: StoredCell;
  readonly format: number;
  readonly formula: string | undefined;
  readonly isError: boolean;
}

/** These have text, or even tables, that are no part of a cell's value. */
const ASIDES =
  /^(annotation|frame|shapes|custom-shape|g|rect|ellipse|line|caption|tracked-changes|dde-links|ruby-text)$/;
/** LibreOffice's own limit, in its mode for very large sheets. */
const MOST_LINES = 2 ** 24;

const countOf = (given: string | undefined): number => Math.max(1, Math.floor(Number(given)) || 1);

export class ContentReader implements XmlHandlers {
  readonly sheets: StoredSheet[] = [];
  readonly #styles: StyleReader;
  readonly #allowance: Allowance;
  readonly #context: FormatContext;
  readonly #formats = new FormatList();
  readonly #formatOfStyle = new Map<string, { formatIndex: number; kind: FormatKind }>();
  #sheet: OpenSheet | undefined;
  #asideDepth = 0;
  #line = 1;
  #column = 0;
  #row: Attributes = {};
  #rowCells: RowCell[] = [];
  #cell: Attributes | undefined;
  #text: string | undefined;
  #isInParagraph = false;

  constructor(styles: StyleReader, allowance: Allowance, context: FormatContext) {
    this.#styles = styles;
    this.#allowance = allowance;
    this.#context = context;
  }

  open(name: string, attributes: Attributes): void {
    const sheet = this.#sheet;
    if (this.#asideDepth > 0) this.#asideDepth++;
    else if (this.#cell) this.#openInCell(name, attributes);
    else if (sheet && (name === "table-cell" || name === "covered-table-cell")) this.#cell = attributes;
    else if (name === "table-row") this.#row = attributes;
    else if (ASIDES.test(name)) this.#asideDepth++;
    else if (name === "table") this.#startSheet(attributes);
    else if (sheet === undefined) this.#styles.open(name, attributes);
    else if (name === "table-column") {
      const count = Math.min(
        countOf(attributes["table:number-columns-repeated"]),
        limits.columns - sheet.columnStyles.length,
      );
      sheet.columnStyles.push(...Array<string>(count).fill(attributes["table:default-cell-style-name"] ?? ""));
    }
  }

  text(text: string): void {
    if (this.#sheet === undefined) this.#styles.text(text);
    else if (this.#isInParagraph && this.#asideDepth === 0) this.#text += text;
  }

  close(name: string): void {
    const sheet = this.#sheet;
    if (this.#asideDepth > 0) this.#asideDepth--;
    else if (sheet === undefined) this.#styles.close(name);
    else if (name === "p" || name === "h") this.#isInParagraph = false;
    else if (this.#cell && name.endsWith("table-cell")) this.#endCell(sheet, this.#cell);
    else if (name === "table-row") this.#endRow(sheet);
    else if (name === "table") this.#endSheet(sheet);
  }

  #startSheet(attributes: Attributes): void {
    const name = attributes["table:name"];
    if (name === undefined) throw new Error("a sheet has no name");
    const isHidden = this.#styles.isHiddenTable(attributes["table:style-name"] ?? "");
    const grid = new GridWriter(this.#context.tempPath("grid"), this.#allowance);
    this.#sheet = { name, isHidden, grid, columnStyles: [] };
    this.#line = 1;
  }

  #endSheet({ name, isHidden, grid }: OpenSheet): void {
    this.sheets.push({ name, isHidden, grid: grid.finish({ codes: this.#formats.codes, is1904: false }) });
    this.#sheet = undefined;
  }

  #openInCell(name: string, attributes: Attributes): void {
    if (name === "p" || name === "h") {
      this.#text = this.#text === undefined ? "" : `${this.#text}\n`;
      this.#isInParagraph = true;
    } else if (!this.#isInParagraph || ASIDES.test(name)) this.#asideDepth++;
    else if (name === "tab") this.#text += "\t";
    else if (name === "line-break") this.#text += "\n";
    else if (name === "s") this.#addSpaces(countOf(attributes["text:c"]));
  }

  #addSpaces(count: number): void {
    if (count + (this.#text?.length ?? 0) > limits.lineBytes)
      throw overLimit(`a cell in row ${this.#line} has too many characters`, limits.lineBytes, "Shorten it.");
    this.#text += " ".repeat(count);
  }

  #endCell(sheet: OpenSheet, cell: Attributes): void {
    const first = this.#column;
    this.#column += countOf(cell["table:number-columns-repeated"]);
    const formula = cell["table:formula"];
    const isFilled = (this.#text ?? formula ?? cell["office:value-type"]) !== undefined;
    // One column past the limit is enough for the grid to refuse the sheet.
    const end = Math.min(this.#column, Math.max(first, limits.columns) + 1);
    for (let column = first; isFilled && column < end; column++) {
      this.#context.tick();
      this.#rowCells.push(this.#cellAt(column, sheet, cell));
    }
    const lines = countOf(cell["table:number-rows-spanned"]);
    const columns = countOf(cell["table:number-columns-spanned"]);
    for (let left = first; isFilled && lines * columns > 1 && left < end; left++)
      sheet.grid.merge({ top: this.#line, bottom: this.#line + lines - 1, left, right: left + columns - 1 });
    this.#cell = undefined;
    this.#text = undefined;
  }

  #cellAt(column: number, sheet: OpenSheet, cell: Attributes): RowCell {
    const formula = cell["table:formula"];
    if (cell["calcext:value-type"] === "error")
      return { column, stored: this.#text ?? "#N/A", format: 0, formula, isError: true };
    const style = cell["table:style-name"] ?? this.#row["table:default-cell-style-name"] ?? sheet.columnStyles[column];
    const { formatIndex, kind } = this.#formatOf(style ?? "");
    const { stored, format } = valueOf(cell, this.#text, kind);
    return { column, stored, format: format ? this.#formats.indexOf(format) : formatIndex, formula, isError: false };
  }

  #formatOf(style: string): { formatIndex: number; kind: FormatKind } {
    let format = this.#formatOfStyle.get(style);
    if (format === undefined) {
      const code = this.#styles.formatOf(style);
      format = { formatIndex: this.#formats.indexOf(code), kind: kindOfFormat(code) };
      this.#formatOfStyle.set(style, format);
    }
    return format;
  }

  #endRow({ grid }: OpenSheet): void {
    const count = countOf(this.#row["table:number-rows-repeated"]);
    const isFilled = this.#rowCells.some(({ stored }) => !isBlank(stored));
    if (isFilled && this.#line + count - 1 > MOST_LINES)
      throw overLimit("a sheet has too many rows", MOST_LINES, "Export it as CSV.");
    for (let copy = 0; copy < (isFilled ? count : 1); copy++) {
      this.#context.tick();
      grid.startRow(this.#line + copy);
      for (const { column, stored, format, formula, isError } of this.#rowCells) {
        if (isError) grid.setError(column, String(stored));
        else grid.setCell(column, stored, format, formula);
      }
      grid.endRow();
    }
    this.#line += count;
    this.#column = 0;
    this.#rowCells = [];
  }
}
