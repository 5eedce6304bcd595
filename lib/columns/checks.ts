// Checks on a table's rows, and rejecting the rows that fail them.
import { itemJson } from "../table/json/encode.ts";
import { linesOf } from "../table/rows/bridge.ts";
import { allOf, anyOf, list, sql, type Sql } from "../table/sql/fragment.ts";
import { type Table, where } from "../table/table.ts";
import type { Item } from "../values/item.ts";
import { parseJson } from "../values/json-parse.ts";
import type { Warn } from "../values/problems/problem.ts";

export interface Check {
  /** A condition: the cell fails. Null counts as false. */
  readonly when: Sql;
  /** SQL for the text that says why. */
  readonly says: Sql;
}

/** The checks on one column, or on a key of several. The first that fails gives the reason. */
export interface FieldChecks {
  /** What the reason calls it. */
  readonly label: string;
  /** The fields of the rejected item that are at fault. */
  readonly fields: readonly string[];
  readonly checks: readonly Check[];
}

export interface RejectedRow {
  /** The row's position in the table's origin. */
  readonly position: number;
  readonly reason: string;
  readonly fields: readonly string[];
  readonly item: Item;
}

export interface CheckContext {
  readonly warn: Warn;
  reject(misfit: RejectedRow): void;
}

/** A condition that is never null. */
export function failsAny(all: readonly FieldChecks[]): Sql {
  return sql`coalesce(${anyOf(all.flatMap(({ checks }) => checks.map(({ when }) => when)))}, false)`;
}

function reasonOf({ checks }: FieldChecks): Sql {
  const cases = checks.map(({ when, says }) => sql`when ${when} then ${says}`);
  return sql`(case ${list(cases, " ")} end)`;
}

/** Up to so many rows are left out by their positions, which costs later queries less than checking each row again. */
const FEW = 32;

/** Reject the rows that fail, and give the others, with the condition that they meet. The table must have an origin. */
export async function rejectFailing(
  table: Table,
  all: readonly FieldChecks[],
  context: CheckContext,
): Promise<[Table, isKept: Sql]> {
  const fails = failsAny(all);
  const reasons = sql`to_json([${list(all.map(reasonOf))}])::varchar`;
  const origin = table.origin?.sql as Sql;
  const positions: number[] = [];
  const parts = [origin, reasons, itemJson(table, "output")];
  for (const line of await linesOf(where(table, fails), sql`'[' || concat_ws(',', ${list(parts)}) || ']'`)) {
    const [position, said, item] = parseJson(line) as [number, (string | null)[], Item];
    if (positions.length <= FEW) positions.push(position);
    const failed = all.flatMap((each, index) => (said[index] === null ? [] : [{ ...each, why: said[index] }]));
    const reason = failed.map(({ label, why }) => (label === "" ? why : `${label}: ${why}`)).join("; ");
    context.reject({ position, reason, fields: [...new Set(failed.flatMap(({ fields }) => fields))], item });
  }
  const isKept =
    positions.length > FEW ? sql`(not ${fails})` : allOf(positions.map((each) => sql`${origin} <> ${each}`));
  return [where(table, isKept), isKept];
}
