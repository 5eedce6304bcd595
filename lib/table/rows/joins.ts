// Matching the rows of two tables, or of one with itself.
import type { Column } from "../column.ts";
import * as plans from "../plan/nodes.ts";
import type { JoinKind, Output, Plan } from "../plan/nodes.ts";
import { allOf, Name, raw, type Sql, sql } from "../sql/fragment.ts";
import { evaluate, evaluateOne, over, sequenced, type Table, where } from "../table.ts";

/** One side of a join, under names of its own, so that the same collection can be joined twice. */
export interface Side {
  readonly plan: Plan;
  readonly keys: readonly Sql[];
  readonly columns: readonly Column[];
  /** Ascends in the table's order, and is null in a row of the join that has nothing from this side. */
  readonly sequence: Sql;
}

export function sideOf(table: Table, keys: readonly Sql[], columns: readonly Column[]): Side {
  const [rows, own] = sequenced(table);
  const outputs: Output[] = [];
  const renamed = (definition: Sql): Name => {
    const name = new Name(definition);
    outputs.push([name, definition]);
    return name;
  };
  return {
    keys: keys.map(renamed),
    columns: columns.map((column) => ({ ...column, sql: renamed(column.sql) })),
    sequence: renamed(own),
    plan: plans.project(rows.plan, outputs),
  };
}

export function keysMatch(left: readonly Sql[], right: readonly Sql[], nullsMatch: boolean): Sql {
  const operator = raw(nullsMatch ? "is not distinct from" : "=");
  return allOf(left.map((key, index) => sql`${key} ${operator} ${right[index] as Sql}`));
}

/** The table with the side's columns within reach. Rows keep the table's order, then the side's. */
export function joined(table: Table, keys: readonly Sql[], how: JoinKind, side: Side, nullsMatch: boolean): Table {
  const [left, names] = evaluate(table, keys);
  const plan = plans.join(left.plan, side.plan, how, keysMatch(names, side.keys, nullsMatch));
  const order = how === "semi" || how === "anti" ? left.order : [...left.order, { sql: side.sequence }];
  return { ...left, plan, order };
}

/** A side's column, with null and not a missing field where the side has no row. */
export function nullWhereAbsent(column: Column, sequence: Sql): Column {
  if (column.storage !== "json") return column;
  return { ...column, sql: sql`(case when ${sequence} is null then 'null' else ${column} end)` };
}

/** One row for each key: its first, or its last. */
export function distinctRows(table: Table, keys: readonly Sql[], keep: "first" | "last" = "first"): Table {
  const [numberedRows, sequence] = sequenced(table);
  const [rows, names] = evaluate(numberedRows, keys);
  if (!rows.plan.facts.isCheap)
    return where(rows, sql`row_number() ${over(names, [{ sql: sequence, desc: keep === "last" }])} = 1`);
  // Grouping the keys alone and scanning again is far cheaper than sorting whole rows into partitions.
  const kept = new Name();
  const groups = plans.group(rows.plan, names, [
    [kept, keep === "first" ? sql`min(${sequence})` : sql`max(${sequence})`],
  ]);
  return { ...rows, plan: plans.join(rows.plan, groups, "semi", sql`${sequence} = ${kept}`) };
}

/** The table with a column that counts each key's rows from 1, and that column. */
export function occurrences(table: Table, keys: readonly Sql[]): [Table, Sql] {
  return evaluateOne(table, sql`row_number() ${over(keys, table.order)}`);
}
