// A user's own SELECT over tables that bear the user's names.
import { SluiceError } from "../../values/errors.ts";
import { type Column, familyOf, nullColumn } from "../column.ts";
import type { Database } from "../database.ts";
import { settleAll } from "../expression/compile.ts";
import { type Ast, nodesOf, parseQuery } from "../expression/parse.ts";
import { columnOfValue } from "../json/encode.ts";
import { doubtOf, formatOf } from "../reading/dates.ts";
import { textView } from "../reading/nulls.ts";
import { meaningOf, measured, read, readLists } from "../reading/read.ts";
import { storedView } from "../reading/views.ts";
import { FALSE, identifier, list, Name, NULL_SQL, raw, type Sql, sql, TRUE } from "../sql/fragment.ts";
import * as types from "../sql/types.ts";
import type { Value } from "../sql/types.ts";
import { scannedTable, selectInOrder, type Table } from "../table.ts";
import { respelled } from "./respell.ts";
import { hold, stored } from "./store.ts";

/** A column as the query sees it. */
interface Exposed {
  readonly table: Table;
  readonly column: Column;
  readonly value: Value;
  readonly alias: string;
}

async function typedValue(table: Table, given: Column): Promise<Value> {
  const column = await readLists(
    table,
    familyOf(given) === "text" ? { ...given, isDeclaredText: true } : given,
    "nulls",
  );
  if (familyOf(column) === "date" && doubtOf(column) !== undefined) return textView(table, column);
  const value = storedView(table, column);
  if (!types.isExact(value.type) || (column.storage === "native" && !column.computed)) return value;
  // Nothing widens a product here, so numbers start wide.
  const { digits = 0, scale = 0 } = value.type;
  const wide = scale === 0 ? types.exactType(Math.max(digits, 18)) : types.exactType(types.MAX_DIGITS - scale, scale);
  return types.castTo(value, wide);
}

async function expose(table: Table, mentioned: readonly string[]): Promise<Exposed[]> {
  const taken = new Set<string>();
  const exposed: Exposed[] = [];
  const guessed: Column[] = table.open ? mentioned.map(nullColumn) : [];
  for (const given of [...table.columns, ...guessed]) {
    const column = await measured(table, given);
    let alias = column.name.trim() || "_";
    if (guessed.includes(given) && taken.has(alias.toLowerCase())) continue;
    while (taken.has(alias.toLowerCase())) alias += "_";
    taken.add(alias.toLowerCase());
    exposed.push({ table, column, value: await typedValue(table, column), alias });
  }
  return exposed;
}

/** In lower case. The result may have a field of any other name just as it was read. */
function namesComputedIn(select: Ast): Set<string> {
  const computed = nodesOf(select).filter((node) => node.class !== undefined && node.class !== "COLUMN_REF");
  return new Set(computed.map((node) => String(node.alias).toLowerCase()));
}

function hasOwnSpelling({ column, value }: Exposed): boolean {
  if (value.type.kind === "text" || !["number", "date"].includes(familyOf(column))) return false;
  if (column.storage !== "cell")
    return column.storage === "json" ? column.shape.spelled : column.type.isInstant === true;
  const { cells } = column;
  return cells.kind === "date"
    ? cells.format !== "iso" || cells.time || cells.markers === true
    : cells.kind === "number";
}

function wholeQuery(query: string, tables: ReadonlyMap<string, Table>, exposed: readonly Exposed[]): Sql {
  const definitions = Array.from(tables, ([name, table]) => {
    const own = exposed.filter((each) => each.table === table);
    const columns = own.map(({ value, alias }) => sql`${value} as ${identifier(alias)}`);
    return sql`${identifier(name)} as not materialized (${selectInOrder(table, own.length > 0 ? columns : [raw("null as value")])})`;
  });
  return sql`with ${list(definitions)} select * from (${raw(`${query.replace(/;(\s|;|--[^\n']*$)*$/, "")}\n`)})`;
}

const GUESSES = [types.DATE, types.DOUBLE, types.TEXT];
const MOST_GUESSES = 200;

/** The columns, then with a type tried for one empty column, then for two, and so on. An empty column has none. */
function* typings(exposed: readonly Exposed[], mentioned: readonly string[]): Generator<readonly Exposed[]> {
  const names = new Set(mentioned.map((name) => name.toLowerCase()));
  const isOpen = ({ value, alias }: Exposed): boolean => value.type.kind === "null" && names.has(alias.toLowerCase());
  const queue: [readonly Exposed[], number][] = [[exposed, 0]];
  for (const [typing, from] of queue) {
    yield typing;
    for (const [index, each] of typing.entries()) {
      if (index < from || !isOpen(each) || queue.length > MOST_GUESSES) continue;
      for (const type of GUESSES)
        queue.push([typing.with(index, { ...each, value: types.typed(NULL_SQL, type) }), index + 1]);
    }
  }
}

interface Bound {
  readonly whole: Sql;
  readonly exposed: readonly Exposed[];
  readonly described: Awaited<ReturnType<Database["describe"]>>;
}

async function bound(
  db: Database,
  query: string,
  tables: ReadonlyMap<string, Table>,
  mentioned: string[],
): Promise<Bound> {
  const given: Exposed[] = [];
  for (const table of tables.values()) given.push(...(await expose(table, mentioned)));
  let fault: SluiceError | undefined;
  for (const exposed of typings(given, mentioned)) {
    const whole = wholeQuery(query, tables, exposed);
    try {
      return { whole, exposed, described: await db.describe(whole) };
    } catch (error) {
      if (!(error instanceof SluiceError) || error.code !== "bad-expression") throw error;
      if (/Referenced column/.test(error.message))
        throw new SluiceError("unknown-field", error.message, { cause: error });
      fault ??= error;
    }
  }
  throw fault;
}

function ordersValues(node: Ast): boolean {
  const isOrdering = /^(ORDER_MODIFIER|WINDOW_|COMPARE_(LESS|GREATER|BETWEEN))/.test(String(node.type));
  const hasTerms = node.type !== "ORDER_MODIFIER" || (node.orders as unknown[]).length > 0;
  return (isOrdering && hasTerms) || /^(min|max|greatest|least|arg_?m..|m.._by)$/i.test(String(node.function_name));
}

/** A query has DuckDB's rules, under which text is ordered as text, whatever it means. */
async function warnOfText(exposed: readonly Exposed[], mentioned: readonly string[]): Promise<void> {
  const names = new Set(mentioned.map((name) => name.toLowerCase()));
  for (const { table, column, value, alias } of exposed) {
    if (!names.has(alias.toLowerCase()) || (value.type.kind !== "text" && value.type.kind !== "json")) continue;
    const own = await read(table, column, "order");
    const meaning = meaningOf(own);
    const isInOrderAsText =
      meaning === "date" && formatOf(own) === undefined && !own.reading.dates.zoned && !own.reading.stray;
    if ((meaning !== "number" && meaning !== "date") || isInOrderAsText) continue;
    const what = `${JSON.stringify(column.name)} holds ${meaning}s, but a query sees it as text`;
    table.db.warn("sorted-as-text", `${what}. To order it by value, put a cast step first.`);
  }
}

export async function runQuery(db: Database, query: string, given: ReadonlyMap<string, Table>): Promise<Table> {
  const select = await parseQuery(db, query);
  const mentioned = nodesOf(select).flatMap((node) =>
    node.class === "COLUMN_REF" ? (node.column_names as string[]).slice(-1) : [],
  );
  const tables = new Map<string, Table>();
  for (const [name, table] of given) tables.set(name, { ...(await hold(table)) });
  const { whole, exposed, described } = await bound(db, query, tables, mentioned);
  if (nodesOf(select).some(ordersValues)) await warnOfText(exposed, mentioned);
  const names = described.map(() => new Name());
  const table = scannedTable(db, ...(await stored(db, whole, names)));
  const computedNames = namesComputedIn(select);
  const unsettled: Column[] = [];
  const origins = new Map<Column, Exposed>();
  const columns = described.map(({ name, type }, index): Column => {
    const isSource = ({ alias, value }: Exposed): boolean => alias === name && value.type.name === type.name;
    const source = computedNames.has(name.toLowerCase()) ? undefined : exposed.find(isSource);
    const value = { sql: names[index] as Name, type };
    if (source?.column.storage === "cell" && source.column.cells.kind === "text") {
      // A union may have added any text to the cells.
      const cells = { ...source.column.cells, formulas: true, markers: true };
      return {
        storage: "cell",
        name: source.column.name,
        sql: value.sql,
        cells,
        isDeclaredText: source.column.isDeclaredText,
      };
    }
    const isComputed = source === undefined || source.column.storage !== "native" || source.column.computed;
    const isExactFloat = source !== undefined && type.kind === "float";
    const column = columnOfValue(table, source?.column.name ?? name, value, isComputed && !isExactFloat);
    if (source && hasOwnSpelling(source)) origins.set(column, source);
    else unsettled.push(column);
    return column;
  });
  const [rows, settled] = settleAll(table, unsettled);
  const replacements = new Map(unsettled.map((column, index) => [column, settled[index] as Column]));
  const fields = columns.map((column) => replacements.get(column) ?? column);
  const isBare = given.get("input")?.bare === TRUE && columns.length === 1;
  return respelled({ ...rows, columns: fields, bare: isBare ? TRUE : FALSE }, origins);
}
