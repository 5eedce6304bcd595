// Running a table's query now, and keeping its rows. Look columns up afterwards: only the table's own are kept.
import { type Column, isNullColumn } from "../column.ts";
import type { Database } from "../database.ts";
import { type Plan, scan } from "../plan/nodes.ts";
import { FALSE, list, Name, raw, type Sql, sql, TRUE } from "../sql/fragment.ts";
import { isInOrder, selectInOrder, type Table } from "../table.ts";

/** Run a query, and give a plan of its rows, in their order, in which its columns have these names. */
export async function stored(db: Database, query: Sql, names: readonly Name[], isWhole = false): Promise<[Plan, Name]> {
  const own = Array.from({ length: Math.max(names.length, 1) }, (_, index) => raw(`c${index}`));
  const table = await db.store(sql`select * from (${query}) as result(${list(own)})`);
  const position = new Name();
  const source = (used: ReadonlySet<Name>): Sql => {
    const columns = names.flatMap((name, index) => (used.has(name) ? sql`${own[index] as Sql} as ${name}` : []));
    return sql`(select ${list([sql`rowid as ${position}`, ...columns])} from ${table})`;
  };
  return [scan(source, position, isWhole), position];
}

export async function materialize(table: Table, store = stored): Promise<Table> {
  const expressions: Sql[] = [];
  const names: Name[] = [];
  const keep = (expression: Sql): Name => {
    expressions.push(expression);
    return (names[names.length] = new Name());
  };
  const kept = new Map<Column, Column>();
  const keepColumn = <Kept extends Column>(column: Kept): Kept => {
    if (isNullColumn(column)) return column;
    if (!kept.has(column)) kept.set(column, { ...column, sql: keep(column.sql) });
    return kept.get(column) as Kept;
  };
  const columns = table.columns.map(keepColumn);
  const isIntact = table.base?.fields.every((field) => kept.has(field) || table.bare !== FALSE);
  const base =
    table.base && isIntact
      ? { item: keepColumn(table.base.item), fields: table.base.fields.map(keepColumn) }
      : undefined;
  const bare = table.bare === TRUE || table.bare === FALSE ? table.bare : keep(table.bare);
  const origin = table.origin && { ...table.origin, sql: keep(table.origin.sql) };
  const query = selectInOrder(table, expressions.length > 0 ? expressions : [0]);
  const [plan, position] = await store(table.db, query, names, table.plan.facts.isWhole);
  return { ...table, plan, columns, base, bare, origin, order: [{ sql: position }] };
}

/** DuckDB limits how deep a query nests, and its planning time doubles with each stacked window. */
const MOST = { depth: 120, stages: 8 };

/**
 * The table in a form that a step can build on: stored if its query has grown too deep to add to, or if it is
 * volatile, as a step may look at its rows before they are written.
 */
export async function steady(table: Table): Promise<Table> {
  const { depth, stages, isVolatile } = table.plan.facts;
  return isVolatile || depth > MOST.depth || stages > MOST.stages ? materialize(table) : table;
}

/** The table in a form that is cheap to query more than once, and that comes in order. */
export async function hold(table: Table): Promise<Table> {
  return table.plan.facts.isCheap && isInOrder(table) ? table : materialize(table);
}

/** Past this, it costs less to store a table than to plan its query again for each column that is looked at. */
const MANY_COLUMNS = 200;

export const isWide = (columns: readonly unknown[]): boolean => columns.length > MANY_COLUMNS;

/** The table in a form in which every column is cheap to look at. */
export async function holdIfWide(table: Table): Promise<Table> {
  return isWide(table.columns) && !table.plan.facts.isCheap ? materialize(table) : table;
}
