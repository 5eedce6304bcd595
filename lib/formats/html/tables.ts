// The rows of a page's tables, as a browser would lay them out. Nothing is fetched and no script is run.
import { Parser } from "htmlparser2";
import { SluiceError } from "../../values/errors.ts";
import { limits, overLimit } from "../../values/limits.ts";
import { tooManyColumns } from "../layout/header.ts";
import { blocksOf } from "../text/blocks.ts";
import { DropDown } from "./drop-down.ts";
import type { Element, Hiding } from "./hiding.ts";
import type { StoredNumbers } from "./stored-number.ts";

export interface PageTable {
  /** No text stands between it and the table before it. */
  readonly followsTable: boolean;
  /** From 0, in the order in which tables open. */
  readonly position: number;
  /** Its caption, or else its id. */
  name: string | undefined;
}

export interface PageRow {
  readonly cells: readonly string[];
  /** Whether it is in `thead`, or all its cells are `th`. */
  readonly isHeader: boolean;
  /** The values that it has from cells above. */
  readonly spanned: readonly string[];
}

type OnRow = (table: PageTable, row: PageRow) => void;

export interface Page {
  readonly path: string;
  /** It learns the style sheets as they pass, so a second walk also knows those that come after a table. */
  readonly hiding: Hiding;
  readonly numbers: StoredNumbers;
}

const UNSEEN = /^(script|style|template|title|xml|datalist)$/;
/** A hidden row or cell is still data, as in a workbook. */
const TABLE_PARTS = /^(table|caption|t[rdh]|t(head|body|foot))$/;
const SHOWN_INPUT = /^(text|number|date|time|email|tel|url|search)$/i;
const ASIDES = /^(sup|sub|del|s|strike)$/;
const BREAKS = /^(br|p|div|li|h[1-6])$/;
/** HTML's own bound. */
const MOST_COLUMN_SPAN = 1000;

interface Cell {
  readonly columns: number;
  readonly rows: number;
  /** The number that Excel or LibreOffice stored with it. */
  readonly stored: string | undefined;
}

function tidy(text: string): string {
  return text
    .replace(/ {2,}/g, " ")
    .replace(/ ?\n[ \n]*/g, "\n")
    .trim();
}

/** One open table. Tags are often left unclosed, so whatever opens also ends the one before it. */
class TableBuilder {
  readonly table: PageTable;
  /** The depth of the outermost open element in a cell that is hidden. */
  hiddenAt: number | undefined;
  /** That element is for screen readers. Its text stands in for a cell that shows only an icon. */
  isForScreenReaders = false;
  #spoken = "";
  readonly #onRow: OnRow;
  readonly #numbers: StoredNumbers;
  #dropDown: DropDown | undefined;
  /** For each column, a cell from above and how many more rows it covers. */
  #covering: ({ text: string; rows: number } | undefined)[] = [];
  readonly #footer: PageRow[] = [];
  #section = "";
  #cells: string[] | undefined;
  #spanned: string[] = [];
  #isAllHeaders = true;
  #cell: Cell | "caption" | undefined;
  #text = "";
  /** Where each open aside starts in the text. */
  #asides: number[] = [];

  constructor(table: PageTable, onRow: OnRow, numbers: StoredNumbers) {
    this.table = table;
    this.#numbers = numbers;
    this.#onRow = onRow;
  }

  get isInCell(): boolean {
    return this.#cell !== undefined;
  }

  open(name: string, attributes: Record<string, string>): void {
    const { colspan, rowspan } = attributes;
    if (name === "td" || name === "th") {
      this.#endCell();
      this.#cells ??= [];
      this.#isAllHeaders &&= name === "th";
      const columns = Math.min(Math.max(parseInt(colspan ?? "") || 1, 1), MOST_COLUMN_SPAN);
      const rows = rowspan === "0" ? Infinity : parseInt(rowspan ?? "") || 1;
      this.#cell = { columns, rows, stored: attributes["x:num"] ?? attributes.sdval };
    } else if (name === "tr") {
      this.#endRow();
      this.#cells = [];
    } else if (name === "caption") this.#cell = "caption";
    else if (/^t(head|body|foot)$/.test(name)) this.#startSection(name);
    else if (BREAKS.test(name)) this.write("\n");
    else if (ASIDES.test(name)) this.#asides.push(this.#text.length);
    else if (name === "select") this.#dropDown = new DropDown(attributes.multiple !== undefined);
    else if (name === "option") this.#dropDown?.addOption(attributes.selected !== undefined);
    else if (name === "input" && SHOWN_INPUT.test(attributes.type ?? "text")) this.#writeControl(attributes.value);
  }

  close(name: string): void {
    if (name === "td" || name === "th" || name === "caption") this.#endCell();
    else if (name === "tr") this.#endRow();
    else if (/^t(head|body|foot)$/.test(name)) this.#startSection("");
    else if (BREAKS.test(name)) this.write("\n");
    else if (ASIDES.test(name)) this.#endAside(name);
    else if (name === "select") this.#endDropDown();
  }

  write(text: string): void {
    if (this.#cell === undefined) return;
    if (this.isForScreenReaders && this.#spoken.length < limits.lineBytes) this.#spoken += text;
    if (this.hiddenAt !== undefined) return;
    if (this.#dropDown) return this.#dropDown.write(text);
    this.#text += text;
    if (this.#text.length > limits.lineBytes)
      throw overLimit("a cell of the page has too many bytes", limits.lineBytes, "Check that its tags are closed.");
  }

  /** A footer may be written above the body, and is shown below it. */
  end(): void {
    this.#endRow();
    for (const row of this.#footer) this.#onRow(this.table, row);
  }

  /** Brackets keep a struck price, or a footnote's number, from becoming digits of the number beside it. */
  #endAside(name: string): void {
    const start = this.#asides.pop() ?? this.#text.length;
    const before = this.#text.slice(0, start);
    const aside = this.#text.slice(start).trim();
    const joinsDigits = /^\d/.test(aside) && /(^|\d)\s*$/.test(before.slice(-20));
    if (aside !== "" && (joinsDigits || !/^su[bp]$/.test(name))) this.#text = `${before}[${aside}]`;
  }

  /** A control is a box of its own, so its value is no part of a number beside it. */
  #writeControl(value = ""): void {
    if (value !== "") this.write(` ${value} `);
  }

  #endDropDown(): void {
    const shown = this.#dropDown?.shown;
    this.#dropDown = undefined;
    this.#writeControl(shown);
  }

  #startSection(name: string): void {
    this.#endRow();
    this.#section = name;
    this.#covering = [];
  }

  #takeCovering(cells: string[]): void {
    for (let above; (above = this.#covering[cells.length]) && above.rows > 0; above.rows--) {
      cells.push(above.text);
      this.#spanned.push(above.text);
    }
  }

  #endCell(): void {
    this.#endDropDown();
    this.hiddenAt = undefined;
    const cell = this.#cell;
    const text = tidy(this.#text) || tidy(this.#spoken);
    this.#spoken = "";
    this.isForScreenReaders = false;
    this.#cell = undefined;
    this.#text = "";
    this.#asides = [];
    if (cell === "caption") this.table.name = text || this.table.name;
    if (cell === "caption" || cell === undefined || this.#cells === undefined) return;
    this.#takeCovering(this.#cells);
    // A value counts once in its row, however wide its cell is.
    for (let column = 0; column < cell.columns; column++) {
      const own = column === 0 ? this.#numbers.textOf(text, cell.stored) : "";
      this.#covering[this.#cells.length] = cell.rows > 1 ? { text: own, rows: cell.rows - 1 } : undefined;
      this.#cells.push(own);
    }
    if (this.#cells.length > limits.columns) throw tooManyColumns();
  }

  #endRow(): void {
    this.#endCell();
    const cells = this.#cells;
    if (cells === undefined) return;
    const end = this.#covering.findLastIndex((above) => above !== undefined && above.rows > 0);
    for (this.#takeCovering(cells); cells.length <= end; this.#takeCovering(cells)) cells.push("");
    const row = { cells, isHeader: this.#section === "thead" || this.#isAllHeaders, spanned: this.#spanned };
    this.#spanned = [];
    this.#cells = undefined;
    this.#isAllHeaders = true;
    if (this.#section === "tfoot") this.#footer.push(row);
    else this.#onRow(this.table, row);
  }
}

/** Tell `onRow` of every row in a UTF-8 page. A table inside a cell is a table of its own, and no part of that cell. */
export function walkTables({ path, hiding, numbers }: Page, onRow: OnRow, tick: () => void): void {
  const open: TableBuilder[] = [];
  let tables = 0;
  const elements: Element[] = [];
  let styleSheet = "";
  /** The depth of the outermost open element whose text is not shown. */
  let unseenAt: number | undefined;
  let sinceTag = 0;
  let followsTable = false;
  const parser = new Parser({
    onopentag(name, attributes) {
      const depth = elements.push({ name, attributes });
      if (depth > limits.nestingDepth)
        throw overLimit("the page is nested too deeply", limits.nestingDepth, "Check that its tags are closed.");
      sinceTag = 0;
      if (UNSEEN.test(name)) unseenAt ??= depth;
      const table = open.at(-1);
      if (table?.isInCell && !TABLE_PARTS.test(name) && hiding.hides(elements)) {
        table.hiddenAt ??= depth;
        table.isForScreenReaders =
          table.hiddenAt === depth && /\b(sr-only|visually-hidden)\b/.test(attributes.class ?? "");
      }
      if (name === "table")
        open.push(new TableBuilder({ position: tables++, name: attributes.id, followsTable }, onRow, numbers));
      else table?.open(name, attributes);
    },
    onclosetag(name) {
      const depth = elements.length;
      const table = open.at(-1);
      const { media = "all" } = elements.pop()?.attributes ?? {};
      if (depth === unseenAt) unseenAt = undefined;
      if (name === "style" && /all|screen/i.test(media)) hiding.addStyleSheet(styleSheet);
      styleSheet = "";
      followsTable ||= name === "table";
      if (name === "table") open.pop()?.end();
      else table?.close(name);
      if (table?.hiddenAt !== depth) return;
      table.hiddenAt = undefined;
      table.isForScreenReaders = false;
    },
    ontext(text) {
      if (elements.at(-1)?.name === "style") styleSheet += text;
      if (unseenAt === undefined && text.trim() !== "") followsTable = false;
      if (unseenAt === undefined) open.at(-1)?.write(text.replace(/[\t\n\f\r]/g, " "));
    },
  });
  const decoder = new TextDecoder();
  for (const block of blocksOf(path)) {
    tick();
    sinceTag += block.length;
    if (sinceTag > limits.lineBytes)
      throw overLimit("the page has too many bytes between tags", limits.lineBytes, "Check the file's format.");
    parser.write(decoder.decode(block, { stream: true }));
  }
  if (open.length > 0)
    throw new SluiceError("bad-html", "the page ends inside a table, so it may be cut short. Send the whole file.");
}
