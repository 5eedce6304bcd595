// Joining two tables by pairs of rows that something other than equal keys has chosen.
import type { Column } from "../column.ts";
import type { Database } from "../database.ts";
import * as plans from "../plan/nodes.ts";
import type { Output, Plan } from "../plan/nodes.ts";
import { Name, type Sql, sql } from "../sql/fragment.ts";
import { numbered, type Table } from "../table.ts";
import type { Keyed } from "./key-warnings.ts";

/** A table, and the position of each row from 0. */
export interface Positioned {
  readonly table: Table;
  readonly position: Sql;
}

/** A table's rows must be numbered once, as all that pairs them goes by those numbers. */
export function positioned(given: Table): Positioned {
  const [table, position] = numbered(given);
  return { table, position };
}

/** Rows of the input and rows of another table, by position. */
export interface Pairs {
  readonly plan: Plan;
  readonly own: Name;
  readonly theirs: Name;
}

export function loadPairs(db: Database, pairs: Iterable<readonly [own: number, theirs: number]>): Pairs {
  const { plan, item } = db.load(pairs);
  const own = new Name();
  const theirs = new Name();
  const outputs: Output[] = [
    [own, sql`(${item}::bigint[])[1]`],
    [theirs, sql`(${item}::bigint[])[2]`],
  ];
  return { plan: plans.project(plan, outputs), own, theirs };
}

/** One pair for each row of the input that has any. */
export function firstPairs(pairs: Pairs): Pairs {
  const own = new Name();
  const theirs = new Name();
  const outputs: Output[] = [
    [own, pairs.own],
    [theirs, sql`min(${pairs.theirs})`],
  ];
  return { plan: plans.group(pairs.plan, [pairs.own], outputs), own, theirs };
}

/**
 * Both sides with one key each, on which an ordinary join gives these pairs. A row of the input comes once for each of
 * its pairs, or once with a null key. `shared` are the fields that the sides have in common.
 */
export function keyedByPairs(
  input: Positioned,
  other: Positioned,
  pairs: Pairs,
  shared: readonly (readonly [Column, Column])[] = [],
): [Keyed, Keyed] {
  const plan = plans.join(input.table.plan, pairs.plan, "left", sql`${input.position} = ${pairs.own}`);
  const table = { ...input.table, plan, order: [{ sql: input.position }, { sql: pairs.theirs }] };
  return [
    { table, keys: [pairs.theirs], columns: shared.map(([own]) => own) },
    { table: other.table, keys: [other.position], columns: shared.map(([, theirs]) => theirs) },
  ];
}

/** The rows of several branches as one plan, and the names of their values. Each branch gives as many values. */
export function together(branches: readonly (readonly [Plan, readonly Sql[]])[]): [Plan, Name[]] {
  const names = (branches[0]?.[1] ?? []).map(() => new Name());
  const named = branches.map(([input, values]) => ({
    input,
    outputs: values.map((value, index): Output => [names[index] as Name, value]),
  }));
  return [plans.union(named), names];
}
