// A collection as a query that has not run yet. This folder builds query plans for steps (plan/), gives values their
// types, equality and order (types/, equality.ts, order.ts) and compiles expressions (expression/).
import { SluiceError } from "../values/errors.ts";
import { matchName, unknownField } from "../values/record.ts";
import { type Column, isNullColumn, type JsonColumn, nullColumn } from "./column.ts";
import type { Database } from "./database.ts";
import type { Origin, RowContext } from "./row-context.ts";
import * as plans from "./plan/nodes.ts";
import type { OrderTerm, Plan } from "./plan/nodes.ts";
import { orderSql, select } from "./plan/print.ts";
import { FALSE, list, Name, NOTHING, raw, sql, type Sql, type SqlPart, withFacts } from "./sql/fragment.ts";

/** A column that a step drops or replaces stays in the plan, and is left out of the SQL if nothing uses it. */
export interface Table extends RowContext {
  readonly columns: readonly Column[];
  /** A total order of the rows, nulls last. It becomes an ORDER BY only when rows leave the database. */
  readonly order: readonly OrderTerm[];
  /** A condition: the row is not a record, but the item in the column `value`. Often `TRUE` or `FALSE`. */
  readonly bare: Sql;
  /** The JSON items that these `fields` were taken from. While they are untouched, the item is written as it came. */
  readonly base?: { readonly item: JsonColumn; readonly fields: readonly Column[] };
  /** There are no rows to say what the fields are, so any name is a field. */
  readonly open?: boolean;
}

/** Records that a step made anew, from a plan and the terms that order it. */
export function newTable(db: Database, plan: Plan, columns: readonly Column[], order: readonly OrderTerm[]): Table {
  return { db, plan, columns, order, bare: FALSE };
}

/** Rows that are read from a file, in its order and numbered by `position`. */
export function scannedTable(db: Database, plan: Plan, position: Name, lineOf?: Origin["lineOf"]): Table {
  return { ...newTable(db, plan, [], [{ sql: position }]), origin: { sql: position, lineOf } };
}

export function namesOf(table: Table): string[] {
  return table.columns.map((column) => column.name);
}

export function findColumn(table: Table, wanted: string): Column | undefined {
  const name = matchName(wanted, namesOf(table));
  return table.columns.find((column) => column.name === name);
}

export function columnNamed(table: Table, wanted: string): Column {
  const column = findColumn(table, wanted) ?? (table.open ? nullColumn(wanted) : undefined);
  if (column === undefined) throw unknownField(wanted, namesOf(table));
  return column;
}

export function columnsNamed(table: Table, wanted: readonly string[]): Column[] {
  return wanted.map((name) => columnNamed(table, name));
}

/** The columns, unless two have one name, which would lose a value. */
export function withDistinctNames(columns: readonly Column[], advice: string): readonly Column[] {
  const seen = new Set<string>();
  for (const { name } of columns) {
    if (seen.has(name))
      throw new SluiceError("name-clash", `two fields would be called ${JSON.stringify(name)}. ${advice}`, {
        field: name,
      });
    seen.add(name);
  }
  return columns;
}

/** The table with facts added to its columns. Their values stay as they are. */
export function annotated(table: Table, annotate: (column: Column) => Column): Table {
  const columns = new Map(table.columns.map((column) => [column, annotate(column)]));
  const base = table.base && { ...table.base, fields: table.base.fields.map((field) => columns.get(field) ?? field) };
  return { ...table, columns: [...columns.values()], base };
}

/** Evaluate expressions once for each row, and give the name of each. They may use window functions. */
export function evaluate(table: Table, expressions: readonly Sql[]): [Table, Name[]] {
  const outputs = plans.outputsOf(expressions.filter((each) => !(each instanceof Name)));
  const made = plans.namesOfOutputs(outputs).values();
  const names = expressions.map((each) => (each instanceof Name ? each : (made.next().value as Name)));
  return [{ ...table, plan: plans.compute(table.plan, outputs) }, names];
}

export function evaluateOne(table: Table, expression: Sql): [Table, Name] {
  const [evaluated, [name]] = evaluate(table, [expression]);
  return [evaluated, name as Name];
}

/** Add columns at the end, or put each in the place of the one with exactly its name. */
export function withColumns(table: Table, added: readonly Column[]): Table {
  const expressions = added.map((column) => column.sql);
  const [evaluated, names] = evaluate(table, expressions);
  const byName = new Map(table.columns.map((column) => [column.name, column]));
  added.forEach((column, index) => {
    byName.set(column.name, isNullColumn(column) ? nullColumn(column.name) : { ...column, sql: names[index] as Name });
  });
  return { ...evaluated, columns: [...byName.values()] };
}

/** Set the field that a step's option names: the one that the name matches, else a new one. */
export function withField(table: Table, wanted: string, column: Column): Table {
  return withColumns(table, [{ ...column, name: findColumn(table, wanted)?.name ?? wanted }]);
}

/** Keep the rows for which a condition holds. It may use window functions. */
export function where(table: Table, condition: Sql): Table {
  return { ...table, plan: plans.filter(table.plan, condition) };
}

/** Order the rows by these terms; ties keep their present order. */
export function orderedBy(table: Table, terms: readonly OrderTerm[]): Table {
  const expressions = terms.map((term) => term.sql);
  const [evaluated, names] = evaluate(table, expressions);
  const order = terms.map((term, index) => ({ ...term, sql: names[index] as Name }));
  return { ...evaluated, order: [...order, ...table.order] };
}

/** Whether the plan yields its rows in the table's order anyway. */
export function isInOrder({ plan, order }: Table): boolean {
  const own = plan.facts.order;
  const isSame = (term: OrderTerm, index: number): boolean =>
    term.sql === order[index]?.sql && !term.desc === !order[index].desc;
  return own?.length === order.length && own.every(isSame);
}

export const WHOLE_FRAME = raw("rows between unbounded preceding and unbounded following");

/** What follows a window function: the rows that share these keys, in this order. */
export function over(keys: readonly Sql[], order: readonly OrderTerm[], frame: Sql = NOTHING): Sql {
  const partition = keys.length > 0 ? sql`partition by ${list(keys)} ` : NOTHING;
  const terms = order.length > 0 ? sql`order by ${orderSql(order)} ` : NOTHING;
  return withFacts(sql`over (${partition}${terms}${frame})`, { isWindowed: true });
}

/** The one column that the rows ascend by, if their order is that simple. */
function sequenceOf({ order }: Table): Sql | undefined {
  const [only, ...others] = order;
  return others.length === 0 && !only?.desc ? only?.sql : undefined;
}

/** The same rows with a column that numbers them from 0, and that column. */
export function numbered(table: Table): [Table, Sql] {
  const { counter } = table.plan.facts;
  if (counter && counter === sequenceOf(table)) return [table, counter];
  const name = new Name();
  const plan = plans.number(table.plan, name, isInOrder(table) ? undefined : table.order);
  return [{ ...table, plan, order: [{ sql: name }] }, name];
}

/** Like `numbered`, but the numbers only ascend: they may have gaps, which is often cheaper. */
export function sequenced(table: Table): [Table, Sql] {
  const sequence = sequenceOf(table);
  return sequence ? [table, sequence] : numbered(table);
}

/** A query of these expressions for each row, in order. */
export function selectInOrder(table: Table, expressions: readonly SqlPart[]): Sql {
  return select(table.plan, expressions, isInOrder(table) ? [] : table.order);
}

/** The first rows, found without sorting the rest. */
export function firstRows(table: Table, count: number): Table {
  const ordered = isInOrder(table) ? table.plan : plans.order(table.plan, table.order);
  return { ...table, plan: plans.limit(ordered, count) };
}

/** A row for each element of a list; with the element, and its index in the list from 1. */
export function unnested(table: Table, elements: Sql): [Table, element: Name, index: Name] {
  const [rows, whole] = evaluateOne(table, elements);
  const element = new Name();
  const index = new Name();
  const plan = plans.unnest(rows.plan, whole, element, index);
  return [{ ...rows, plan, order: [...rows.order, { sql: index }] }, element, index];
}
