// Warnings about what matching by key would do silently: merge `1.1` with `1.10`, drop rows or multiply rows.
// Each runs a query on the keys alone, and reports a count and the first key.
import { type Details, fix } from "../../values/problems/problem.ts";
import { type Column, familyOf, shapeOf } from "../column.ts";
import { columnsAt } from "../json/access.ts";
import { valueJson } from "../json/encode.ts";
import { collectForWarning } from "../partitions/partitions.ts";
import { groupsOfAllPartitions } from "../partitions/pool.ts";
import * as plans from "../plan/nodes.ts";
import type { Output, Plan } from "../plan/nodes.ts";
import { select } from "../plan/print.ts";
import { allOf, anyOf, FALSE, list, Name, sql, type Sql } from "../sql/fragment.ts";
import { evaluate, sequenced, type Table, where } from "../table.ts";
import { asWritten } from "../types/as-written.ts";
import { isEmptySql } from "../types/nulls.ts";
import { typedFor } from "../types/typed.ts";
import { keysMatch } from "./joins.ts";

/** A table's key fields, and the SQL by which they are matched. */
export interface Keyed {
  readonly table: Table;
  readonly columns: readonly Column[];
  readonly keys: readonly Sql[];
}

export const rowsText = (count: string | number | null | undefined): string =>
  Number(count) === 1 ? "1 row" : `${Number(count).toLocaleString("en-US")} rows`;

const namesText = ({ columns }: Keyed): string => columns.map(({ name }) => JSON.stringify(name)).join(", ");

/** A key of several fields has no one `field`. */
function detailsOf({ columns }: Keyed, count: string | number | null | undefined): Details {
  return { field: columns.length === 1 ? columns[0]?.name : undefined, count: Number(count) };
}

export const KEEP_UNMATCHED = fix("Keep rows with no match", "step.how", "left");

export function shownKey({ table, columns }: Pick<Keyed, "table" | "columns">): Sql {
  const each = columns.map((column) => valueJson(table, column, "output"));
  return sql`left(concat_ws(', ', ${list(each)}), 80)`;
}

/** Whether one number may be written in two ways in a column. */
function mayHaveVariants(column: Column): boolean {
  if (familyOf(column) !== "number" || column.storage === "native") return false;
  if (column.storage === "json") return column.shape.spelled;
  return column.cells.kind === "number" && (column.cells.scale > 0 || column.cells.thousands !== "");
}

/** Warn when one key stands for numbers that are written differently, in these tables together. */
export async function warnOfKeyVariants(sides: readonly [Keyed, ...Keyed[]]): Promise<void> {
  const [first] = sides;
  const { db } = first.table;
  const isSuspect = (index: number): boolean => {
    const columns = sides.map((side) => side.columns[index] as Column);
    return columns.every((column) => shapeOf(column).numbers > 0) && columns.some(mayHaveVariants);
  };
  const suspects = [...first.columns.keys()].filter(isSuspect);
  if (suspects.length === 0) return;
  const keys = first.keys.map(() => new Name());
  const written = new Name();
  const position = new Name();
  const least = new Name();
  const greatest = new Name();
  const seen = new Name();
  const branches = sides.map(({ table, columns, keys: own }, side) => {
    const [rows, sequence] = sequenced(table);
    const texts = suspects.map((index) => sql`trim(${asWritten(table, columns[index] as Column)})`);
    const isFilled = allOf(suspects.map((index) => sql`${own[index] as Sql} is not null`));
    const outputs: Output[] = [
      ...own.map((key, index): Output => [keys[index] as Name, key]),
      [written, sql`(case when ${isFilled} then concat_ws(', ', ${list(texts)}) end)`],
      [position, sql`${side} * 1e12 + ${sequence}`],
    ];
    // Every partition has all of the other tables, so only the first partition counts their rows.
    const isCountedElsewhere = side > 0 && (db.partitions?.index ?? 0) > 0;
    return { input: isCountedElsewhere ? plans.filter(rows.plan, FALSE) : rows.plan, outputs };
  });
  const groups = await groupsOfAllPartitions(db, plans.union(branches), keys, [
    { name: least, aggregate: sql`min(${written})`, merged: (of) => sql`min(${of(least)})` },
    { name: greatest, aggregate: sql`max(${written})`, merged: (of) => sql`max(${of(greatest)})` },
    {
      name: seen,
      aggregate: sql`min(${position})`,
      merged: (of, partition) => sql`min([floor(${of(seen)} / 1e12), ${partition}, ${of(seen)}])`,
    },
  ]);
  if (groups === undefined) return;
  const merged = plans.filter(groups, sql`${least} <> ${greatest}`);
  const found = [sql`count(*)`, sql`arg_min(${least}, ${seen})`, sql`arg_min(${greatest}, ${seen})`];
  const [[count, one, other] = []] = await db.rows(select(merged, found));
  if (count === "0") return;
  const keysText = count === "1" ? "1 key has" : `${Number(count).toLocaleString("en-US")} keys have`;
  const example = `the first is ${JSON.stringify(one)} and ${JSON.stringify(other)}`;
  const advice = "If they are codes and not numbers, cast them to text first.";
  db.warn(
    "key-spellings",
    `${keysText} two spellings that were taken as one number; ${example}. ${advice}`,
    detailsOf(first, count),
  );
}

/** Warn when `distinct` takes rows for the same because their key is empty. */
export async function warnOfEmptyKeys(keyed: Keyed): Promise<void> {
  const { table, columns, keys } = keyed;
  const mayBeEmpty = columns.filter(
    (column) => column.storage !== "cell" || column.words !== "all" || !table.plan.facts.isCheap,
  );
  if (mayBeEmpty.length === 0) return;
  const conditions: Sql[] = [];
  for (const column of mayBeEmpty) conditions.push(isEmptySql(table, await typedFor(table, column, "keys")));
  const [rows, sequence] = sequenced(where(table, anyOf(conditions)));
  const [empty, names] = evaluate(rows, keys);
  const dropped = new Name();
  const seen = new Name();
  const shown = new Name();
  const groups = await groupsOfAllPartitions(table.db, empty.plan, names, [
    { name: dropped, aggregate: sql`count(*) - 1`, merged: (of) => sql`sum(${of(dropped)} + 1) - 1` },
    { name: seen, aggregate: sql`min(${sequence})`, merged: (of, partition) => sql`min([${partition}, ${of(seen)}])` },
    {
      name: shown,
      aggregate: sql`arg_min(${shownKey(keyed)}, ${sequence})`,
      merged: (of, partition) => sql`arg_min(${of(shown)}, ${partition})`,
    },
  ]);
  if (groups === undefined) return;
  const found = [sql`sum(${dropped})`, sql`arg_min(${shown}, ${seen})`];
  const [[count, key] = []] = await table.db.rows(select(plans.filter(groups, sql`${dropped} > 0`), found));
  if (count === null) return;
  const message = `${rowsText(count)} with an empty value in ${namesText(keyed)} counted as repeats; the first key is ${key}`;
  table.db.warn("empty-key", message, detailsOf(keyed, count));
}

/** A plan with one row for each key of a table, the names of its keys, and that of its number of rows. */
function keyCounts({ table, keys }: Keyed): [Plan, Name[], Name] {
  const [rows, own] = evaluate(table, keys);
  const outputs = plans.outputsOf(own);
  const count = new Name();
  return [plans.group(rows.plan, own, [...outputs, [count, sql`count(*)`]]), plans.namesOfOutputs(outputs), count];
}

/** Adds up a count over one row for each partition, and takes the example of the first that has any. */
export function summed(
  rows: readonly (string | null)[][],
  countAt: number,
  firstAt: number,
): { count: number; first: string | null | undefined } {
  const count = rows.reduce((sum, row) => sum + Number(row[countAt]), 0);
  return { count, first: rows.find((row) => Number(row[countAt]) > 0)?.[firstAt] };
}

/** Warn when a join drops rows of the input, if `drops`, and when it repeats them. Gives whether it does that. */
export async function warnOfJoin(input: Keyed, other: Keyed, drops: boolean): Promise<boolean> {
  const { db } = input.table;
  const [counts, theirKeys, count] = keyCounts(other);
  const repeated = plans.filter(counts, sql`${count} > 1`);
  if (!drops && (await db.rows(select(plans.limit(repeated, 1), [1]))).length === 0) return false;
  const [numbered, sequence] = sequenced(input.table);
  const [rows, keys] = evaluate(numbered, input.keys);
  const matched = plans.join(rows.plan, counts, "left", keysMatch(keys, theirKeys, false));
  const conditions = [drops ? sql`${count} is null` : sql`false`, sql`${count} > 1`];
  const suspects = plans.filter(matched, anyOf(conditions));
  const totals = conditions.map((condition) => sql`count(*) filter (${condition})`);
  const firsts = conditions.map((condition) => sql`arg_min(${shownKey(input)}, ${sequence}) filter (${condition})`);
  const found = await collectForWarning(db, "join", select(suspects, [...totals, ...firsts]));
  // A partition does not know whether the others repeat rows, and must go on with the same plan as they do.
  if (found === undefined) return true;
  const dropped = summed(found, 0, 2);
  const multiplied = summed(found, 1, 3);
  if (dropped.count > 0) {
    const what = `${rowsText(dropped.count)} had no match and left the result; the first key is ${dropped.first}`;
    db.warn("unmatched-rows", `${what}. To keep such rows, set "how" to left.`, {
      ...detailsOf(input, dropped.count),
      fixes: [KEEP_UNMATCHED],
    });
  }
  if (multiplied.count > 0) {
    const what = `${rowsText(multiplied.count)} matched several rows of "with" and came out once for each`;
    db.warn("repeated-key", `${what}; the first key is ${multiplied.first}`, detailsOf(input, multiplied.count));
  }
  return multiplied.count > 0 || db.partitions !== undefined;
}

/** A query of one row: how many keys several rows have; and of the first, how it is shown and how many rows have it. */
export function repeatsQuery(keyed: Keyed): Sql {
  const [numbered, sequence] = sequenced(keyed.table);
  const [rows, keys] = evaluate(numbered, keyed.keys);
  const filled = where(rows, allOf(keys.map((key) => sql`${key} is not null`)));
  const size = new Name();
  const seen = new Name();
  const shown = new Name();
  const groups = plans.group(filled.plan, keys, [
    [size, sql`count(*)`],
    [seen, sql`min(${sequence})`],
    [shown, sql`arg_min(${shownKey(keyed)}, ${sequence})`],
  ]);
  const found = [sql`count(*)`, sql`arg_min(${shown}, ${seen})`, sql`arg_min(${size}, ${seen})`];
  return select(plans.filter(groups, sql`${size} > 1`), found);
}

/** What `repeatsQuery` finds, if anything. */
export async function repeatedKeys(keyed: Keyed): Promise<{ count: number; first: string; rows: number } | undefined> {
  const [[count, first, times] = []] = await keyed.table.db.rows(repeatsQuery(keyed));
  return count === "0" ? undefined : { count: Number(count), first: first ?? "", rows: Number(times) };
}

/** Two tables that are matched by fields of the same names. */
export function keyedPair(
  left: Table,
  right: Table,
  by: readonly string[],
  keys: Sql[],
  theirKeys: Sql[],
): [Keyed, Keyed] {
  return [
    { table: left, columns: columnsAt(left, by), keys },
    { table: right, columns: columnsAt(right, by), keys: theirKeys },
  ];
}
