// The format `html`: one table of a page.
import { statSync } from "node:fs";
import { didYouMean, listNames, SluiceError } from "../../values/errors.ts";
import { overLimit } from "../../values/limits.ts";
import { matchName } from "../../values/record.ts";
import { fix } from "../../values/problems/problem.ts";
import { type AddRow, readGrid } from "../grid.ts";
import type { InputOptions } from "../options.ts";
import { isFilled, isValue, isYear } from "../layout/rows.ts";
import type { FormatContext } from "../context.ts";
import type { CellSource } from "../source.ts";
import { mostUnpacked } from "../text/gzip.ts";
import { type PageRow, type PageTable, walkTables } from "./tables.ts";

interface Measured {
  readonly table: PageTable;
  rows: number;
  width: number;
  filled: number;
  /** The rows marked as headers that come before any data, less titles. */
  headerRows: number;
  hasData: boolean;
}

/** The tables that have a filled cell, in order. */
function measure(path: string, tick: () => void): Measured[] {
  const tables = new Map<PageTable, Measured>();
  const onRow = (table: PageTable, { cells, isHeader }: PageRow): void => {
    const filled = cells.filter(isFilled).length;
    if (filled === 0) return;
    const own = tables.get(table) ?? { table, rows: 0, width: 0, filled: 0, headerRows: 0, hasData: false };
    tables.set(table, own);
    const isTitle = filled === 1 && isFilled(cells[0]);
    own.rows++;
    own.filled += filled;
    own.width = Math.max(own.width, cells.length);
    own.hasData ||= !isHeader && !isTitle;
    if (!own.hasData && !isTitle) own.headerRows++;
  };
  walkTables(path, onRow, tick);
  if (tables.size === 0) throw new SluiceError("unknown-format", "the file is a web page with no table in it.");
  return [...tables.values()].sort((a, b) => a.table.position - b.table.position);
}

const namesOf = (tables: readonly Measured[]): string[] =>
  tables.map(({ table }, index) => table.name ?? String(index));

const isAmount = (cell: string): boolean => isValue(cell) && !isYear(cell) && !/\d[-/:]\d|\.\d\d?\./.test(cell);

/** A table of one row is a title or a menu. */
const isOfData = ({ rows }: Measured): boolean => rows > 1;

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
  const others = names.filter((_, index) => tables[index] !== largest && isOfData(tables[index] as Measured));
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
  const tables = measure(path, tick);
  const all = namesOf(tables).map((name, position) => ({ position, name }));
  return tables.some(isOfData) ? all.filter(({ position }) => isOfData(tables[position] as Measured)) : all;
}

export function readHtml(path: string, options: InputOptions, context: FormatContext): Promise<CellSource> {
  const chosen = choose(measure(path, context.tick), options.sheet, context);
  const most = mostUnpacked(statSync(path).size);
  let size = 0;
  let repeated: string | undefined;
  const fill = (addRow: AddRow): void => {
    const onRow = ({ position }: PageTable, { cells, isHeader, spanned }: PageRow): void => {
      if (position !== chosen.table.position) return;
      repeated ??= isHeader ? undefined : spanned.find(isAmount);
      size += cells.reduce((sum, cell) => sum + cell.length, chosen.width);
      if (size > most) throw overLimit("the table's merged cells make too many bytes", most, "Export it as CSV.");
      addRow(Array.from({ length: chosen.width }, (_, column) => cells[column] ?? ""));
    };
    walkTables(path, onRow, context.tick);
    if (repeated === undefined) return;
    const what = `a number such as ${JSON.stringify(repeated)} spans several rows, and each of them has it`;
    context.warn("merged-numbers", `${what}, so a sum counts it more than once`);
  };
  const isHeaderTall = chosen.headerRows > 1 && chosen.hasData && options.skip === undefined;
  const headerRows = options.headerRows ?? (isHeaderTall ? chosen.headerRows : undefined);
  return readGrid(fill, { format: "html" }, { ...options, headerRows }, context);
}
