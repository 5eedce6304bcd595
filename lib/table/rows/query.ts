// A user's own SELECT over tables that bear the user's names.
import { ISO } from "../../schema/dates.ts";
import { uncertainFormats } from "../../schema/formats.ts";
import { parseDate } from "../../schema/parse.ts";
import { SluiceError } from "../../values/errors.ts";
import { type Column, familyOf, nullColumn } from "../column.ts";
import type { Database } from "../database.ts";
import { settleAll } from "../expression/compile.ts";
import { type Ast, nodesOf, parseQuery } from "../expression/parse.ts";
import { withoutTrailingSemicolons } from "../expression/tokens.ts";
import { columnOfValue } from "../json/encode.ts";
import { FALSE, identifier, list, Name, NULL_SQL, raw, sql, type Sql, TRUE } from "../sql/fragment.ts";
import * as types from "../sql/types.ts";
import type { Value } from "../sql/types.ts";
import { scannedTable, selectInOrder, type Table } from "../table.ts";
import { ambiguousDateIn, formatOf } from "../types/dates.ts";
import { derivedFormats, formatsByName } from "../types/formats.ts";
import { textView } from "../types/nulls.ts";
import { meaningOf, measured, typedFor, typedWithElements } from "../types/typed.ts";
import { storedView } from "../types/views.ts";
import { withOriginalText } from "./original-text.ts";
import { hold, stored } from "./store.ts";

/** A column as the query sees it. */
interface Exposed {
  readonly table: Table;
  readonly column: Column;
  readonly value: Value;
  readonly alias: string;
}

/**
 * A column as the query sees it. A time is an instant if it names a zone, or if the query has a literal with a zone.
 */
async function typedValue(table: Table, given: Column, hasZonedLiteral: boolean): Promise<Value> {
  const declared = familyOf(given) === "text" ? { ...given, isDeclaredText: true } : given;
  const column = await typedWithElements(table, declared, "nulls");
  if (familyOf(column) === "date" && ambiguousDateIn(column) !== undefined) return textView(table, column);
  const value = storedView(table, column);
  if (value.type.name === types.TIMESTAMP.name && (value.type.isInstant || hasZonedLiteral))
    return types.typed(value, types.TIMESTAMP_TZ);
  if (!types.isExact(value.type) || (column.storage === "native" && !column.computed)) return value;
  // Nothing widens a product here, so numbers start wide.
  const { digits = 0, scale = 0 } = value.type;
  const wide = scale === 0 ? types.exactType(Math.max(digits, 18)) : types.exactType(types.MAX_DIGITS - scale, scale);
  return types.castTo(value, wide);
}

async function expose(table: Table, mentioned: readonly string[], hasZonedLiteral: boolean): Promise<Exposed[]> {
  const taken = new Set<string>();
  const exposed: Exposed[] = [];
  const guessed: Column[] = table.open ? mentioned.map(nullColumn) : [];
  for (const given of [...table.columns, ...guessed]) {
    const column = await measured(table, given);
    let alias = column.name.trim() || "_";
    if (guessed.includes(given) && taken.has(alias.toLowerCase())) continue;
    while (taken.has(alias.toLowerCase())) alias += "_";
    taken.add(alias.toLowerCase());
    exposed.push({ table, column, value: await typedValue(table, column, hasZonedLiteral), alias });
  }
  return exposed;
}

/** The aliases, in lower case, of what the query computes. A result column of any other name may be as it was read. */
function namesComputedIn(select: Ast): Set<string> {
  const computed = nodesOf(select).filter((node) => node.class !== undefined && node.class !== "COLUMN_REF");
  return new Set(computed.map((node) => String(node.alias).toLowerCase()));
}

function hasOriginalText({ column, value }: Exposed): boolean {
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
  return sql`with ${list(definitions)} select * from (${raw(`${withoutTrailingSemicolons(query)}\n`)})`;
}

const GUESSES = [types.DATE, types.DOUBLE, types.TEXT];
const MOST_GUESSES = 200;

/**
 * An empty column has no type. Gives the columns as they are, then with a type tried for one empty column, then for
 * two, and so on.
 */
function* typeGuesses(exposed: readonly Exposed[], mentioned: readonly string[]): Generator<readonly Exposed[]> {
  const names = new Set(mentioned.map((name) => name.toLowerCase()));
  const isOpen = ({ value, alias }: Exposed): boolean => value.type.kind === "null" && names.has(alias.toLowerCase());
  const queue: [readonly Exposed[], number][] = [[exposed, 0]];
  for (const [guess, from] of queue) {
    yield guess;
    for (const [index, each] of guess.entries()) {
      if (index < from || !isOpen(each) || queue.length > MOST_GUESSES) continue;
      for (const type of GUESSES)
        queue.push([guess.with(index, { ...each, value: types.typed(NULL_SQL, type) }), index + 1]);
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
  hasZonedLiteral: boolean,
): Promise<Bound> {
  const given: Exposed[] = [];
  for (const table of tables.values()) given.push(...(await expose(table, mentioned, hasZonedLiteral)));
  let fault: SluiceError | undefined;
  for (const exposed of typeGuesses(given, mentioned)) {
    const whole = wholeQuery(query, tables, exposed);
    try {
      return { whole, exposed, described: await db.describe(whole) };
    } catch (error) {
      if (!(error instanceof SluiceError) || error.code !== "bad-expression") throw error;
      if (error.data.reason === "unknown-column") throw error.with({ code: "unknown-field" });
      fault ??= error;
    }
  }
  throw fault;
}

function isZonedLiteral({ value }: Ast): boolean {
  return typeof value === "string" && parseDate(value, ISO)?.zone !== undefined;
}

/** Whether all of the query's zoned times are instants that Sluice passed in. Sluice holds and prints those in UTC. */
function hasOnlyOurZones(select: Ast, exposed: readonly Exposed[]): boolean {
  const isStoredSo = ({ column }: Exposed): boolean =>
    column.storage === "native" && column.type.name === types.TIMESTAMP_TZ.name;
  const makesZones = (node: Ast): boolean => node.function_name === "timezone" || node.id === types.TIMESTAMP_TZ.name;
  return (
    exposed.some(({ value }) => value.type.name === types.TIMESTAMP_TZ.name) &&
    !exposed.some(isStoredSo) &&
    !nodesOf(select).some(makesZones)
  );
}

/** These give a cell as it was, but for its spaces and letter case. */
const KEEPS_TEXT = /^([lr]?trim|upper|lower|nullif|min|max|first|last|any_value)$/i;

/** Whether a field of a query's result may be text that the query printed or put together. */
function makesText(select: Ast, name: string): boolean {
  const named = nodesOf(select).filter(({ alias }) => String(alias).toLowerCase() === name.toLowerCase());
  const isCellOnly = (node: Ast): boolean =>
    node.class !== "CAST" && (node.function_name === undefined || KEEPS_TEXT.test(String(node.function_name)));
  const isOneLevel = nodesOf(select).filter(({ type }) => type === "SELECT_NODE").length === 1;
  return !(isOneLevel && named.length > 0 ? named : [select]).flatMap(nodesOf).every(isCellOnly);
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
    const own = await typedFor(table, column, "order");
    const meaning = meaningOf(own);
    const isInOrderAsText =
      meaning === "date" && formatOf(own) === undefined && !own.inferred.dates.hasZones && !own.inferred.mismatch;
    if ((meaning !== "number" && meaning !== "date") || isInOrderAsText) continue;
    const what = `${JSON.stringify(column.name)} holds ${meaning}s, but a query sees it as text`;
    table.db.warn("sorted-as-text", `${what}. To order it by value, put a cast step first.`, { field: column.name });
  }
}

export async function runQuery(db: Database, query: string, given: ReadonlyMap<string, Table>): Promise<Table> {
  const select = await parseQuery(db, query);
  const mentioned = nodesOf(select).flatMap((node) =>
    node.class === "COLUMN_REF" ? (node.column_names as string[]).slice(-1) : [],
  );
  const tables = new Map<string, Table>();
  for (const [name, table] of given) tables.set(name, { ...(await hold(table)) });
  const { whole, exposed, described } = await bound(db, query, tables, mentioned, nodesOf(select).some(isZonedLiteral));
  if (nodesOf(select).some(ordersValues)) await warnOfText(exposed, mentioned);
  const names = described.map(() => new Name());
  const table = scannedTable(db, ...(await stored(db, whole, names)));
  const computedNames = namesComputedIn(select);
  const dropsZones = hasOnlyOurZones(select, exposed);
  const formatsOf = formatsByName(exposed.map(({ column }) => column));
  const unsettled: Column[] = [];
  const origins = new Map<Column, Exposed>();
  const columns = described.map(({ name, type }, index): Column => {
    const isSource = ({ alias, value }: Exposed): boolean => alias === name && value.type.name === type.name;
    const source = computedNames.has(name.toLowerCase()) ? undefined : exposed.find(isSource);
    const own = { sql: names[index] as Name, type };
    const isInstant = type.name === types.TIMESTAMP_TZ.name && dropsZones && !(source && hasOriginalText(source));
    const value = isInstant ? types.typed(own, { ...types.TIMESTAMP, isInstant }) : own;
    const inherited = type.kind === "text" || source ? formatsOf(source?.column.name ?? name) : undefined;
    const formats =
      inherited && !source && makesText(select, name) ? derivedFormats(inherited, uncertainFormats) : inherited;
    if (source?.column.storage === "cell" && source.column.cells.kind === "text") {
      // A union may have added any text to the cells.
      const cells = { ...source.column.cells, formulas: true, markers: true, dates: true };
      const { name, isDeclaredText } = source.column;
      return { storage: "cell", name, sql: value.sql, cells, formats, isDeclaredText };
    }
    const isComputed = source === undefined || source.column.storage !== "native" || source.column.computed;
    const isExactFloat = source !== undefined && type.kind === "float";
    const column = {
      ...columnOfValue(table, source?.column.name ?? name, value, isComputed && !isExactFloat),
      formats,
    };
    if (source && hasOriginalText(source)) origins.set(column, source);
    else unsettled.push(column);
    return column;
  });
  const [rows, settled] = settleAll(table, unsettled);
  const replacements = new Map(unsettled.map((column, index) => [column, settled[index] as Column]));
  const fields = columns.map((column) => replacements.get(column) ?? column);
  const isBare = given.get("input")?.bare === TRUE && columns.length === 1;
  return withOriginalText({ ...rows, columns: fields, bare: isBare ? TRUE : FALSE }, origins);
}
