import * as z from "zod";
import { type Column, computed } from "../../table/column.ts";
import { relation } from "../../table/plan/nodes.ts";
import { numbersAmong } from "../../table/types/numbers.ts";
import { typedFor } from "../../table/types/typed.ts";
import { asWritten } from "../../table/types/as-written.ts";
import { subjectOf } from "../../table/rows/bridge.ts";
import { joined, nullWhereAbsent, sideOf } from "../../table/rows/joins.ts";
import { combined, firstWhen } from "../../table/rows/stack.ts";
import { FALSE, literal, Name, Sql, sql, TRUE } from "../../table/sql/fragment.ts";
import { COUNT } from "../../table/sql/types.ts";
import { newTable, over, type Table } from "../../table/table.ts";
import { field } from "../options.ts";
import { tableStep } from "../step.ts";

/** SQL for why a row does not belong in the range; null when it does. */
async function misfitReason(table: Table, key: Column, from: number, to: number): Promise<Sql> {
  const number = numbersAmong(table, await typedFor(table, key, "values")).sql;
  const isInRange = sql`${number} between ${from} and ${to} and ${number} = floor(${number})`;
  const isRepeat = sql`row_number() ${over([number], table.order)} > 1`;
  const shown = sql`${literal(`${key.name}: `)}, coalesce(${asWritten(table, key)}, 'null')`;
  return sql`case when (${isInRange}) is not true then concat(${shown}, ${literal(` is not a whole number from ${from} to ${to}`)})
    when ${isRepeat} then concat(${shown}, ' repeats an earlier row') end`;
}

export const reindex = tableStep({
  name: "reindex",
  summary: "Make exactly one row for each whole number of a range, in order.",
  details:
    "A key with no row gets one whose other fields are null. A row whose key is outside the range, or repeats an earlier one, is set aside.",
  options: z
    .strictObject({
      field: field.optional().describe("The key; the whole item when left out."),
      from: z.int().describe("The first key."),
      to: z.int().describe("The last key."),
    })
    .refine(({ from, to }) => from <= to, '"from" must not be more than "to"'),
  examples: [
    {
      options: { field: "month", from: 1, to: 3 },
      input: [
        { month: 3, sales: 30 },
        { month: 1, sales: 10 },
      ],
      output: [
        { month: 1, sales: 10 },
        { month: 2, sales: null },
        { month: 3, sales: 30 },
      ],
    },
  ],
  run: async (input, { field: name, from, to }, context): Promise<Table> => {
    context.willMake(to - from + 1, "Narrow the range.");
    const table = await context.rejectWhere(input, await misfitReason(input, subjectOf(input, name), from, to));
    const key = subjectOf(table, name);
    const columns = table.columns.includes(key) ? table.columns : [key];
    const number = numbersAmong(table, await typedFor(table, key, "values"));
    const side = sideOf(table, [sql`try_cast(${number} as bigint)`], columns);
    const index = new Name();
    const range = newTable(table.db, relation(sql`range(${from}, ${to} + 1) as keys(${index})`), [], [{ sql: index }]);
    const made = computed(key.name, { sql: index, type: COUNT });
    const ownOrMade = firstWhen(sql`${side.sequence} is not null`);
    const filled = side.columns.map((column) =>
      column.name === key.name ? combined(range, [column, made], ownOrMade) : nullWhereAbsent(column, side.sequence),
    );
    const isBare = table.bare === TRUE || (table.open === true && name === undefined);
    return {
      ...joined(range, [index], "left", side, false),
      order: range.order,
      columns: filled,
      bare: isBare ? TRUE : FALSE,
    };
  },
});
