// The format `html`: one table of a page.
import { statSync } from "node:fs";
import { didYouMean, listNames, SluiceError } from "../../values/errors.ts";
import { overLimit } from "../../values/limits.ts";
import { fix } from "../../values/problems/problem.ts";
import { matchName } from "../../values/record.ts";
import type { FormatContext } from "../context.ts";
import { type AddRow, readGrid } from "../grid.ts";
import { isFilled, isValue, isYear } from "../layout/rows.ts";
import type { InputOptions } from "../options.ts";
import type { CellSource } from "../source.ts";
import { mostUnpacked } from "../text/gzip.ts";
import { Hiding } from "./hiding.ts";
import { StoredNumbers } from "./stored-number.ts";
import { type Page, type PageRow, type PageTable, walkTables } from "./tables.ts";

interface Measured {
  readonly table: PageTable;
  rows: number;
  width: number;
  filled: number;
  /** The rows marked as headers that come before any data, less titles. */
  headerRows: number;
  hasData: boolean;
  /** Whether its first row has a number or a date. */
  readonly startsWithValue: boolean;
  /** The table before it, if that holds its header. */
  head?: PageTable;
}

/** A page that scrolls its rows under a fixed header has the two in tables of their own. */
function isHeadOf(head: Measured, body: Measured): boolean {
  if (!body.table.followsTable || head.width !== body.width || body.headerRows > 0 || head.startsWithValue)
    return false;
  const isMarked = !head.hasData && head.headerRows > 0;
  return body.startsWithValue && (isMarked || (head.rows === 1 && head.filled === head.width && head.width > 1));
}

function withHead(body: Measured, head: Measured | undefined): Measured {
  if (head === undefined || !isHeadOf(head, body)) return body;
  const { table, rows, filled, headerRows } = head;
  return { ...body, head: table, rows: rows + body.rows, filled: filled + body.filled, headerRows };
}

/** The tables that have a filled cell, in order. */
function measure(page: Page, tick: () => void): Measured[] {
  const tables = new Map<PageTable, Measured>();
  const onRow = (table: PageTable, { cells, isHeader }: PageRow): void => {
    const filled = cells.filter(isFilled).length;
    if (filled === 0) return;
    const own = tables.get(table) ?? {
      table,
      rows: 0,
      width: 0,
      filled: 0,
      headerRows: 0,
      hasData: false,
      startsWithValue: cells.some((cell) => isValue(cell) && !isYear(cell)),
    };
    tables.set(table, own);
    const isTitle = filled === 1 && isFilled(cells[0]);
    own.rows++;
    own.filled += filled;
    own.width = Math.max(own.width, cells.length);
    own.hasData ||= !isHeader && !isTitle;
    if (!own.hasData && !isTitle) own.headerRows++;
  };
  walkTables(page, onRow, tick);
  if (tables.size === 0) throw new SluiceError("unknown-format", "the file is a web page with no table in it.");
  const inOrder = [...tables.values()].sort((a, b) => a.table.position - b.table.position);
  return inOrder.map((table, index) => withHead(table, inOrder[index - 1]));
}

const namesOf = (tables: readonly Measured[]): string[] =>
  tables.map(({ table }, index) => table.name ?? String(index));

const isAmount = (cell: string): boolean => isValue(cell) && !isYear(cell) && !/\d[-/:]\d|\.\d\d?\./.test(cell);

/** A table of one row is a title or a menu. */
function isOfData(tables: readonly Measured[], index: number): boolean {
  const { table, rows } = tables[index] as Measured;
  return rows > 1 && tables[index + 1]?.head !== table;
}

function choose(tables: readonly Measured[], wanted: InputOptions["sheet"], { warn }: FormatContext): Measured {
  const names = namesOf(tables);
  if (wanted !== undefined) {
    const index = typeof wanted === "number" ? wanted : names.indexOf(matchName(wanted, names) ?? wanted);
    const table = typeof wanted === "number" || index >= 0 ? tables.at(index) : undefined;
    if (table) return table;
    const hint = didYouMean(String(wanted), names) || ".";
    throw new SluiceError(
      "unknown-sheet",
      `input.sheet: no table ${JSON.stringify(wanted)}${hint} The tables are ${listNames(names)}`,
    );
  }
  const largest = tables.reduce((most, each) => (each.filled > most.filled ? each : most));
  // If the largest is only a header, any other table may hold its rows.
  const others = names.filter(
    (_, index) => tables[index] !== largest && (largest.rows === 1 || isOfData(tables, index)),
  );
  if (others.length > 0) {
    const name = JSON.stringify(names[tables.indexOf(largest)]);
    warn(
      "other-sheets",
      `only the largest table, ${name}, was read, and not ${listNames(others)}. Set input.sheet to choose.`,
      { fixes: [fix(`Read the table ${name}`, "input.sheet", tables.indexOf(largest))] },
    );
  }
  return largest;
}

/** The positions and names of the tables that `input.sheet: "*"` reads. */
export function tablesOfData(path: string, tick: () => void): { position: number; name: string }[] {
  const tables = measure({ path, hiding: new Hiding(), numbers: new StoredNumbers() }, tick);
  const all = namesOf(tables).map((name, position) => ({ position, name }));
  const ofData = all.filter(({ position }) => isOfData(tables, position));
  return ofData.length > 0 ? ofData : all;
}

export function readHtml(path: string, options: InputOptions, context: FormatContext): Promise<CellSource> {
  const page = { path, hiding: new Hiding(), numbers: new StoredNumbers(options.decimal) };
  const chosen = choose(measure(page, context.tick), options.sheet, context);
  const most = mostUnpacked(statSync(path).size);
  let size = 0;
  let repeated: string | undefined;
  const fill = (addRow: AddRow): void => {
    const onRow = ({ position }: PageTable, { cells, isHeader, spanned }: PageRow): void => {
      if (position !== chosen.table.position && position !== chosen.head?.position) return;
      repeated ??= isHeader ? undefined : spanned.find(isAmount);
      size += cells.reduce((sum, cell) => sum + cell.length, chosen.width);
      if (size > most) throw overLimit("the table's merged cells make too many bytes", most, "Export it as CSV.");
      addRow(Array.from({ length: chosen.width }, (_, column) => cells[column] ?? ""));
    };
    walkTables(page, onRow, context.tick);
    if (repeated === undefined) return;
    const what = `a number such as ${JSON.stringify(repeated)} spans several rows, and each of them has it`;
    context.warn("merged-numbers", `${what}, so a sum counts it more than once`);
  };
  const isHeaderTall = chosen.headerRows > 1 && chosen.hasData && options.skip === undefined;
  const headerRows = options.headerRows ?? (isHeaderTall ? chosen.headerRows : undefined);
  return readGrid(fill, { format: "html" }, { ...options, headerRows }, context);
}
