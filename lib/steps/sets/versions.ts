// The rows of two versions of a collection, side by side, for `diff`.
import type { Column } from "../../table/column.ts";
import type { Database } from "../../table/database.ts";
import * as plans from "../../table/plan/nodes.ts";
import { select } from "../../table/plan/print.ts";
import { keysMatch, occurrences, type Side, sideOf } from "../../table/rows/joins.ts";
import { isWide, stored } from "../../table/rows/store.ts";
import { anyOf, Name, type Sql, sql } from "../../table/sql/fragment.ts";
import { evaluate, newTable, type Table, where } from "../../table/table.ts";

export interface Version {
  readonly table: Table;
  /** What identifies a row, and what is compared. */
  readonly keys: readonly Sql[];
  readonly values: readonly Sql[];
  /** What the result needs of it. */
  readonly columns: readonly Column[];
}

export interface Changes {
  /** The rows that were added, changed or removed, in that order. It has no fields yet. */
  readonly table: Table;
  readonly change: Sql;
  /** For each value, a condition: both versions have the row, and the value differs. */
  readonly differences: readonly Sql[];
  readonly now: Side;
  readonly then: Side;
}

/** The side's rows, stored. One query for both sides of a wide table would take twice the memory. */
async function storedSide(db: Database, side: Side): Promise<Side> {
  const expressions = [side.sequence, ...side.keys, ...side.columns.map((column) => column.sql)];
  const names = expressions.map(() => new Name());
  const [plan] = await stored(db, select(side.plan, expressions), names);
  const [sequence, ...others] = names as [Name, ...Name[]];
  const columns = side.columns.map((column, index) => ({ ...column, sql: others[side.keys.length + index] as Name }));
  return { plan, sequence, keys: others.slice(0, side.keys.length), columns };
}

/** A side whose keys are the row's keys, its occurrence and then its values. */
async function sideOfVersion({ table, keys, values, columns }: Version): Promise<Side> {
  const [rows, occurrence] = occurrences(table, keys);
  const side = sideOf(rows, [...keys, occurrence, ...values], columns);
  return isWide(table.columns) ? storedSide(table.db, side) : side;
}

export async function changesBetween(newer: Version, older: Version): Promise<Changes> {
  const now = await sideOfVersion(newer);
  const then = await sideOfVersion(older);
  const keyCount = newer.keys.length + 1;
  const isSameRow = keysMatch(now.keys.slice(0, keyCount), then.keys.slice(0, keyCount), true);
  const pairs = newTable(newer.table.db, plans.join(now.plan, then.plan, "full", isSameRow), [], []);
  const differs = now.keys
    .slice(keyCount)
    .map((value, index) => sql`${value} is distinct from ${then.keys[keyCount + index] as Sql}`);
  const kindOfChange = sql`case when ${then.sequence} is null then 1 when ${now.sequence} is null then 3
    when ${anyOf(differs)} then 2 end`;
  const [rows, order] = evaluate(pairs, [kindOfChange, sql`coalesce(${now.sequence}, ${then.sequence})`]);
  const kind = order[0] as Sql;
  return {
    table: { ...where(rows, sql`${kind} is not null`), order: order.map((term) => ({ sql: term })) },
    change: sql`['added', 'changed', 'removed'][${kind}]`,
    differences: differs.map((differ) => sql`(${kind} = 2 and ${differ})`),
    now,
    then,
  };
}
