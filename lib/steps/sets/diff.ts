import * as z from "zod";
import * as plans from "../../table/plan/nodes.ts";
import { type Column, computed } from "../../table/column.ts";
import { pairKeysBy, pairValues } from "../../table/equality.ts";
import { columnsAt } from "../../table/json/access.ts";
import { asJson, present, recordColumn, wholeItem } from "../../table/json/encode.ts";
import { keysMatch, occurrences, type Side, sideOf } from "../../table/rows/joins.ts";
import { keyedPair, warnOfSpellings } from "../../table/rows/key-warnings.ts";
import { combined } from "../../table/rows/stack.ts";
import { firstFilled, Sql, sql } from "../../table/sql/fragment.ts";
import { TEXT } from "../../table/sql/types.ts";
import { evaluate, newTable, type Table, where, withColumns } from "../../table/table.ts";
import { collection, fields } from "../options.ts";
import { tableStep } from "../step.ts";

/** A side whose keys are the row's key, its occurrence and then its values; its columns are the key and the item. */
function versionOf(
  table: Table,
  by: readonly string[] | undefined,
  keys: readonly Sql[],
  values: readonly Sql[],
): Side {
  const item = asJson(table, wholeItem(table));
  const key = by ? recordColumn(table, "key", columnsAt(table, by).map(present)) : item;
  const [rows, occurrence] = occurrences(table, keys);
  return sideOf(rows, [...keys, occurrence, ...values], [key, item]);
}

export const diff = tableStep({
  name: "diff",
  summary: "List what was added, changed and removed since an older collection.",
  details: `Each result is \`{change, key, before, after}\`: first the added rows, then the changed, then the removed. Values
are compared cell by cell, so \`1.0\` to \`1\` is no change. Rows that share a key are paired in order.`,
  options: z.strictObject({
    with: collection.describe("The older collection."),
    by: fields.optional().describe("The fields that identify a row; the whole item when left out."),
  }),
  examples: [
    {
      options: { with: [{ k: 1, v: "a" }], by: "k" },
      input: [
        { k: 1, v: "b" },
        { k: 2, v: "c" },
      ],
      output: [
        { change: "added", key: { k: 2 }, before: null, after: { k: 2, v: "c" } },
        { change: "changed", key: { k: 1 }, before: { k: 1, v: "a" }, after: { k: 1, v: "b" } },
      ],
    },
  ],
  run: async (input, { with: other, by }, context) => {
    const older = await context.table(other);
    const [newKeys, oldKeys] = await pairKeysBy(input, older, by, by ? undefined : pairValues);
    const [newValues, oldValues] = by ? await pairKeysBy(input, older, undefined, pairValues) : [[], []];
    if (by) await warnOfSpellings(keyedPair(input, older, by, newKeys, oldKeys));
    const now = versionOf(input, by, newKeys, newValues);
    const then = versionOf(older, by, oldKeys, oldValues);
    const count = newKeys.length + 1;
    const isSameRow = keysMatch(now.keys.slice(0, count), then.keys.slice(0, count), true);
    const isUnchanged = keysMatch(now.keys.slice(count), then.keys.slice(count), true);
    const pairs = newTable(input.db, plans.join(now.plan, then.plan, "full", isSameRow), [], []);
    const change = sql`case when ${then.sequence} is null then 1 when ${now.sequence} is null then 3 when not ${isUnchanged} then 2 end`;
    const [table, order] = evaluate(pairs, [change, sql`coalesce(${now.sequence}, ${then.sequence})`]);
    const kind = order[0] as Sql;
    const [newKey, after] = now.columns as [Column, Column];
    const [oldKey, before] = then.columns as [Column, Column];
    return withColumns({ ...where(table, sql`${kind} is not null`), order: order.map((term) => ({ sql: term })) }, [
      computed("change", { sql: sql`['added', 'changed', 'removed'][${kind}]`, type: TEXT }),
      { ...combined(table, [newKey, oldKey], (keys) => firstFilled(keys)), name: "key" },
      present({ ...before, name: "before" }),
      present({ ...after, name: "after" }),
    ]);
  },
});
