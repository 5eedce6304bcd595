// The files and sheets of one input, as one table in which each row still knows where it came from.
import type { FormatContext } from "../../formats/context.ts";
import { counterparts } from "../../schema/stats.ts";
import type { Column } from "../../table/column.ts";
import type { LineFinder } from "../../table/row-context.ts";
import { stackWithPositions } from "../../table/rows/stack.ts";
import { materialize } from "../../table/rows/store.ts";
import { list, literal, sql, type Sql } from "../../table/sql/fragment.ts";
import { findColumn, namesOf, type Table, withColumns } from "../../table/table.ts";
import { listNames, SluiceError } from "../../values/errors.ts";
import { matchName } from "../../values/record.ts";
import { withSharedFormats } from "./number-formats.ts";

const MOST_IN_A_QUERY = 24;

export interface StackedFile {
  readonly name: string;
  readonly rows: number;
  readonly table: Table;
  /** Whether it has a header or a schema. Fields of JSON and XML records are often absent, which needs no warning. */
  readonly hasColumns: boolean;
}

function warnOfColumns(parts: readonly StackedFile[], { warn }: FormatContext): void {
  const tables = parts.filter(({ table, hasColumns }) => hasColumns && table.columns.length > 0);
  const all = [...new Set(parts.flatMap(({ table }) => namesOf(table)))];
  const lacking = new Map<string, string[]>();
  for (const { name, table } of tables) {
    const absent = all.filter((column) => matchName(column, namesOf(table)) === undefined);
    const missing = listNames(absent, 10);
    if (missing !== "") lacking.set(missing, [...(lacking.get(missing) ?? []), name]);
  }
  for (const [columns, names] of lacking)
    warn("columns-differ", `there is no ${columns} in ${listNames(names, 5)}, so the rows from there have none`);
}

/** Names that differ from file to file only in case are written as in the first file. */
function withSharedNames(tables: readonly Table[]): Table[] {
  const known: string[] = [];
  return tables.map((table) => {
    const matches = counterparts(namesOf(table), known);
    known.push(...namesOf(table).filter((_, index) => matches[index] === undefined));
    const renamed = (column: Column, index: number): Column => {
      const name = matches[index] ?? column.name;
      return name === column.name ? column : { ...column, name };
    };
    return { ...table, columns: table.columns.map(renamed) };
  });
}

function firstPositions(parts: readonly StackedFile[]): number[] {
  let next = 0;
  return parts.map(({ rows }) => (next += rows) - rows);
}

/** A file that has no lines counts its rows from 1. */
function lineFinderOf(parts: readonly StackedFile[]): LineFinder {
  const starts = firstPositions(parts);
  const indexAt = (position: number): number => starts.findLastIndex((start) => start <= position);
  const lineOf = (position: number): number => {
    const index = indexAt(position);
    const own = position - (starts[index] as number);
    return parts[index]?.table.origin?.lineOf?.(own) ?? own + 1;
  };
  return Object.assign(lineOf, { sourceOf: (position: number) => parts[indexAt(position)]?.name as string });
}

function withSource(table: Table, field: string, names: Sql): Table {
  if (findColumn(table, field))
    throw new SluiceError(
      "name-clash",
      `input.source: the input has a field ${JSON.stringify(field)} already. Choose another name.`,
    );
  const column: Column = {
    storage: "cell",
    name: field,
    sql: names,
    cells: { kind: "text", formulas: true },
    isDeclaredText: true,
  };
  return withColumns(table, [column]);
}

async function stackOf(parts: readonly StackedFile[], source: string | undefined): Promise<Table> {
  const [only, second] = parts as [StackedFile, StackedFile?];
  if (second === undefined)
    return source === undefined ? only.table : withSource(only.table, source, literal(only.name));
  const { table, part, position } = await stackWithPositions(parts.map((each) => each.table));
  const ofPart = (values: readonly (Sql | number)[]): Sql => sql`[${list(values)}][${part} + 1]`;
  const placed = { ...table, origin: { sql: sql`(${ofPart(firstPositions(parts))} + ${position})` } };
  return source === undefined ? placed : withSource(placed, source, ofPart(parts.map(({ name }) => literal(name))));
}

/** Each file in a query holds buffers of its own, so many files are stored a group at a time. */
async function stackInGroups(parts: readonly StackedFile[], source: string | undefined): Promise<Table> {
  const groups: StackedFile[] = [];
  for (let start = 0; start < parts.length; start += MOST_IN_A_QUERY) {
    const group = parts.slice(start, start + MOST_IN_A_QUERY);
    const rows = group.reduce((sum, part) => sum + part.rows, 0);
    groups.push({ ...(group[0] as StackedFile), rows, table: await materialize(await stackOf(group, source)) });
  }
  const table = await stackOf(groups, undefined);
  const sourceLast = table.columns.toSorted((a, b) => Number(a.name === source) - Number(b.name === source));
  return { ...table, columns: sourceLast };
}

/** `source` is the name of a column to add, which holds each row's file name. */
export async function stackedInput(
  all: readonly StackedFile[],
  source: string | undefined,
  context: FormatContext,
): Promise<Table> {
  warnOfColumns(all, context);
  const filled = all.filter(({ table }) => !table.open || table.columns.length > 0);
  if (filled.length === 0) return (all[0] as StackedFile).table;
  const tables = withSharedNames(filled.map(({ table }) => table));
  const parts = filled.map((part, index) => ({ ...part, table: tables[index] as Table }));
  const stacked = await (parts.length > MOST_IN_A_QUERY ? stackInGroups : stackOf)(parts, source);
  const table = await withSharedFormats(stacked, tables, context);
  return all.length > 1 && table.origin
    ? { ...table, origin: { ...table.origin, lineOf: lineFinderOf(parts) } }
    : table;
}
