// The rows of a page's tables, as a browser would lay them out. Nothing is fetched and no script is run.
import { Parser } from "htmlparser2";
import { SluiceError } from "../../values/errors.ts";
import { limits, overLimit } from "../../values/limits.ts";
import { tooManyColumns } from "../layout/header.ts";
import { blocksOf } from "../text/blocks.ts";

export interface PageTable {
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

const UNSEEN = /^(script|style|template|title|xml)$/;
const HIDING_STYLE = /display\s*:\s*none|visibility\s*:\s*hidden/i;
/** A hidden row or cell is still data, as in a workbook. */
const TABLE_PARTS = /^(html|body|div|table|t[rdh]|t(head|body|foot))$/;
const ASIDES = /^(sup|sub|del|s|strike)$/;
const BREAKS = /^(br|p|div|li|h[1-6])$/;
/** HTML's own bound. */
const MOST_COLUMN_SPAN = 1000;

interface Cell {
  readonly columns: number;
  readonly rows: number;
}

function isUnseen(name: string, { hidden, style = "" }: Record<string, string>): boolean {
  return UNSEEN.test(name) || (!TABLE_PARTS.test(name) && (hidden !== undefined || HIDING_STYLE.test(style)));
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
  readonly #onRow: OnRow;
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

  constructor(table: PageTable, onRow: OnRow) {
    this.table = table;
    this.#onRow = onRow;
  }

  open(name: string, { colspan, rowspan }: Record<string, string>): void {
    if (name === "td" || name === "th") {
      this.#endCell();
      this.#cells ??= [];
      this.#isAllHeaders &&= name === "th";
      const columns = Math.min(Math.max(parseInt(colspan ?? "") || 1, 1), MOST_COLUMN_SPAN);
      this.#cell = { columns, rows: rowspan === "0" ? Infinity : parseInt(rowspan ?? "") || 1 };
    } else if (name === "tr") {
      this.#endRow();
      this.#cells = [];
    } else if (name === "caption") this.#cell = "caption";
    else if (/^t(head|body|foot)$/.test(name)) this.#startSection(name);
    else if (BREAKS.test(name)) this.write("\n");
    else if (ASIDES.test(name)) this.#asides.push(this.#text.length);
  }

  close(name: string): void {
    if (name === "td" || name === "th" || name === "caption") this.#endCell();
    else if (name === "tr") this.#endRow();
    else if (/^t(head|body|foot)$/.test(name)) this.#startSection("");
    else if (BREAKS.test(name)) this.write("\n");
    else if (ASIDES.test(name)) this.#endAside(name);
  }

  write(text: string): void {
    if (this.#cell === undefined) return;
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
    const cell = this.#cell;
    const text = tidy(this.#text);
    this.#cell = undefined;
    this.#text = "";
    this.#asides = [];
    if (cell === "caption") this.table.name = text || this.table.name;
    if (cell === "caption" || cell === undefined || this.#cells === undefined) return;
    this.#takeCovering(this.#cells);
    // A value counts once in its row, however wide its cell is.
    for (let column = 0; column < cell.columns; column++) {
      const own = column === 0 ? text : "";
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
export function walkTables(path: string, onRow: OnRow, tick: () => void): void {
  const open: TableBuilder[] = [];
  let tables = 0;
  let depth = 0;
  /** The depth of the outermost open element whose text is not shown. */
  let unseenAt: number | undefined;
  let sinceTag = 0;
  const parser = new Parser({
    onopentag(name, attributes) {
      if (++depth > limits.nestingDepth)
        throw overLimit("the page is nested too deeply", limits.nestingDepth, "Check that its tags are closed.");
      sinceTag = 0;
      if (isUnseen(name, attributes)) unseenAt ??= depth;
      if (name === "table") open.push(new TableBuilder({ position: tables++, name: attributes.id }, onRow));
      else open.at(-1)?.open(name, attributes);
    },
    onclosetag(name) {
      if (depth-- === unseenAt) unseenAt = undefined;
      if (name === "table") open.pop()?.end();
      else open.at(-1)?.close(name);
    },
    ontext(text) {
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
