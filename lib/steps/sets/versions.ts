// The rows of two versions of a collection, side by side, for `diff`.
import type { Column } from "../../table/column.ts";
import * as plans from "../../table/plan/nodes.ts";
import { keysMatch, occurrences, type Side, sideOf } from "../../table/rows/joins.ts";
import { anyOf, type Sql, sql } from "../../table/sql/fragment.ts";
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

/** A side whose keys are the row's keys, its occurrence and then its values. */
function sideOfVersion({ table, keys, values, columns }: Version): Side {
  const [rows, occurrence] = occurrences(table, keys);
  return sideOf(rows, [...keys, occurrence, ...values], columns);
}

export function changesBetween(newer: Version, older: Version): Changes {
  const now = sideOfVersion(newer);
  const then = sideOfVersion(older);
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
