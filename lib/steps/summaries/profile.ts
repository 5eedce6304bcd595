import * as z from "zod";
import { type Column, familyOf, isNested } from "../../table/column.ts";
import { keyOfTyped } from "../../table/equality.ts";
import { tableOfLoaded } from "../../table/json/documents.ts";
import { valueJson } from "../../table/json/encode.ts";
import { orderedValues } from "../../table/order.ts";
import { select } from "../../table/plan/print.ts";
import { isAmbiguous } from "../../table/types/dates.ts";
import { isEmptySql } from "../../table/types/nulls.ts";
import { meaningOf, measured, typedFor, type Typed } from "../../table/types/typed.ts";
import { withoutAbsent } from "../../table/rows/bridge.ts";
import { materialize } from "../../table/rows/store.ts";
import { list, raw, sql, Sql } from "../../table/sql/fragment.ts";
import type { Value } from "../../table/sql/types.ts";
import { numbered, type Table } from "../../table/table.ts";
import type { Item } from "../../values/item.ts";
import { fromWire } from "../../values/wire.ts";
import { tableStep } from "../step.ts";

/** SQL that orders a column's values; null for those that have no single order, and for type mismatches. */
function rankOf(table: Table, column: Typed): Sql {
  const hasAmbiguity = isAmbiguous(column);
  const hasOrder = !hasAmbiguity && !isNested(column) && !["mixed", "empty"].includes(meaningOf(column));
  const quiet = { ...column, inferred: { ...column.inferred, hint: undefined } };
  return hasOrder ? (orderedValues({ ...table, lenient: true }, [quiet])[0] as Value).sql : raw("null::integer");
}

async function profileOf(given: Table, stored: Column): Promise<Item> {
  const [table, position] = numbered(given);
  const column = await typedFor(table, stored, "order");
  const key = sql`case when not ${isEmptySql(table, column)} then ${keyOfTyped(table, column)} end`;
  const rows = select(table.plan, [sql`${key} as key`, sql`${position} as position`, sql`${column} as value`]);
  const first = { ...column, sql: raw("first") };
  const values = sql`select *, ${valueJson(table, first)} as json, ${rankOf(table, first)} as rank from (
    select key, count(*) as n, min(position) as seen, arg_min_null(value, position) as first from (${rows}) group by key)`;
  const picks = ["arg_min(json, rank)", "arg_max(json, rank)", "first(json order by n desc, seen)"].map(
    (pick) => sql`coalesce(${raw(pick)} filter (key is not null), 'null')`,
  );
  const counts = sql`coalesce(sum(n) filter (key is null), 0), count(key)`;
  const [row = []] = await table.db.rows(sql`select ${counts}, ${list(picks)} from (${values})`);
  const [empty = 0, distinct = 0, min = null, max = null, commonest = null] = row.map((json) =>
    fromWire(json as string),
  );
  const meaning = meaningOf(column) === "empty" ? familyOf(column) : meaningOf(column);
  return { field: column.name, type: distinct === 0 ? "empty" : meaning, empty, distinct, min, max, commonest };
}

export const profile = tableStep({
  name: "profile",
  summary:
    "Describe each field: its type, how many cells are empty and distinct, its least, greatest and commonest value.",
  details: `\`type\` is \`number\`, \`text\`, \`date\`, \`boolean\`, \`list\`, \`record\`, \`mixed\`, \`empty\` or \`other\`. Values with no
single order have no \`min\` or \`max\`. Of equally common values the first seen is given.`,
  options: z.strictObject({}),
  examples: [
    {
      input: [{ n: 4 }, { n: null }, { n: 1.5 }, { n: 4 }],
      output: [{ field: "n", type: "number", empty: 1, distinct: 2, min: 1.5, max: 4, commonest: 4 }],
    },
  ],
  run: async (input) => {
    const table = await withoutAbsent(await materialize({ ...input, base: undefined, origin: undefined }));
    const profiles: Item[] = [];
    for (const column of table.columns) profiles.push(await profileOf(table, await measured(table, column)));
    return tableOfLoaded(table.db, table.db.load(profiles));
  },
});
