// One row for each group of rows.
import type { Loose } from "../../algorithms/matching/fold.ts";
import { SluiceError } from "../../values/errors.ts";
import { matchName } from "../../values/record.ts";
import type { Column } from "../column.ts";
import { columnKeys } from "../equality.ts";
import { compileIn, rowScope, settleAll } from "../expression/compile.ts";
import type { Scope } from "../expression/scope.ts";
import { present } from "../json/encode.ts";
import { plainTextOf, QuotedText } from "../json/quoted.ts";
import { group, type Output, outputsOf, type Plan } from "../plan/nodes.ts";
import type { RowContext } from "../row-context.ts";
import { Name, sql, type Sql } from "../sql/fragment.ts";
import { columnNamed, evaluate, newTable, sequenced, type Table, withDistinctNames } from "../table.ts";

/** Rows about to be grouped by some of their columns. */
export interface Grouping {
  readonly rows: Table;
  readonly keys: readonly Sql[];
  /** An aggregate that puts the groups in first-seen order. */
  readonly first: Sql;
  /** For each key column, the aggregate that gives it as the group's first row writes it. */
  readonly keyColumns: readonly Column[];
  /** The context of aggregates, which have one value for each group. */
  readonly context: RowContext;
  readonly split?: Scope["split"];
}

export async function groupingOf(table: Table, by: readonly Column[], loose?: Loose): Promise<Grouping> {
  const [numbered, sequence] = sequenced(table);
  const expressions = await columnKeys(table, by, loose);
  const [rows, keys] = evaluate(numbered, expressions);
  const keyColumns = by.map((column, index) => {
    const key = keys[index] as Sql;
    if (expressions[index] === column.sql) return present({ ...column, sql: key });
    if (expressions[index] === plainTextOf(column.sql)) return present({ ...column, sql: new QuotedText(key) });
    return present({ ...column, sql: sql`arg_min_null(${column}, ${sequence})` });
  });
  const spread = (value: Sql): [Plan, Name] => {
    const name = new Name();
    return [group(rows.plan, keys, [[name, value]]), name];
  };
  const first = keys.length > 0 ? sql`min(${sequence})` : sql`count(*)`;
  return { rows, keys, first, keyColumns, context: { db: rows.db, plan: rows.plan, spread } };
}

/** An expression over a group. Outside an aggregate function it may use the keys and the `earlier` aggregates. */
export function compileAggregate(grouping: Grouping, expression: string, earlier: readonly Column[]): Promise<Column> {
  const { rows, keyColumns, first, context, split } = grouping;
  const own = [...earlier, ...keyColumns];
  const find = (name: string): Column | undefined => {
    const match = matchName(name, [...new Set(own.map((column) => column.name))]);
    return own.find((column) => column.name === match);
  };
  const resolve = (name: string): Column => {
    const column = find(name);
    if (column) return column;
    const field = columnNamed(rows, name).name;
    const advice = `Put it in an aggregate such as first(${name}), or in "by".`;
    throw new SluiceError("bad-expression", `${JSON.stringify(field)} differs within a group. ${advice}`, {
      field,
      reason: "ungrouped-field",
    });
  };
  const knows = (name: string): boolean => find(name) !== undefined;
  const scope: Scope = { context, order: [{ sql: first }], knows, resolve, rows: { ...rowScope(rows), split } };
  return compileIn(scope, expression);
}

/** The groups in first-seen order, with the keys and these aggregates. With no keys there is always one row. */
export function grouped({ rows, keys, first, keyColumns }: Grouping, aggregates: readonly Column[]): Table {
  const given = withDistinctNames([...keyColumns, ...aggregates], "Give one another name.");
  const outputs = outputsOf([first, ...given.map((column) => column.sql)]);
  const [[seen], ...own] = outputs as [Output, ...Output[]];
  const table = newTable(rows.db, group(rows.plan, keys, outputs), [], [{ sql: seen }]);
  const [settled, columns] = settleAll(
    table,
    given.map((column, index) => ({ ...column, sql: (own[index] as Output)[0] })),
  );
  return { ...settled, columns };
}
