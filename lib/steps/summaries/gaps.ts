import * as z from "zod";
import { computed } from "../../table/column.ts";
import { relation } from "../../table/plan/nodes.ts";
import { select } from "../../table/plan/print.ts";
import { numberView } from "../../table/types/numbers.ts";
import { typedFor } from "../../table/types/typed.ts";
import { refuse } from "../../table/types/as-written.ts";
import { subjectOf } from "../../table/rows/bridge.ts";
import { literal, Name, NULL_SQL, sql } from "../../table/sql/fragment.ts";
import { share } from "../../table/sql/share.ts";
import { exactType, MAX_DIGITS } from "../../table/sql/types.ts";
import { newTable } from "../../table/table.ts";
import { numeralOf } from "../../values/item.ts";
import { exactNumber, field } from "../options.ts";
import { tableStep } from "../step.ts";
import { predicate } from "../option-errors.ts";

const bound = exactNumber
  .transform((number) => numeralOf(number) ?? "")
  .refine((numeral) => /^-?\d{1,37}$/.test(numeral), predicate("must be a whole number"));

export const gaps = tableStep({
  name: "gaps",
  summary: "List the runs of whole numbers that are absent.",
  details:
    "Each run is `{start, end, length}`, both ends included. The cost follows the rows, not the range. Nulls are passed over.",
  options: z
    .strictObject({
      from: bound.optional().describe("The first number to look for; the least that is there when left out."),
      to: bound.optional().describe("The last; the greatest that is there when left out."),
      field: field.optional().describe("The field with the numbers; the whole item when left out."),
    })
    .refine(({ from, to }) => !(Number(from) > Number(to)), '"from" must not be more than "to"'),
  examples: [
    {
      options: { from: 1, to: 9 },
      input: [6, 2, 1, 5],
      output: [
        { start: 3, end: 4, length: 2 },
        { start: 7, end: 9, length: 3 },
      ],
    },
  ],
  run: async (table, { from, to, field: name }) => {
    const column = await typedFor(table, subjectOf(table, name), "values");
    const whole = share(numberView(table, column).sql, (number) => {
      const failure = refuse(table, column, "a whole number");
      return sql`case when ${number} <> floor(${number}) then ${failure} else ${number}::hugeint end`;
    });
    // A number outside the range counts as the one just outside it, and so does each end of the range.
    const below = sql`${from === undefined ? NULL_SQL : literal(from)}::hugeint - 1`;
    const above = sql`${to === undefined ? NULL_SQL : literal(to)}::hugeint + 1`;
    const numbers = sql`select greatest(least(n, ${above}), ${below}) as n
      from (${select(table.plan, [sql`${whole} as n`])}) where n is not null union select ${below} union select ${above}`;
    const start = new Name();
    const end = new Name();
    const runs = sql`(select n + 1 as ${start}, lead(n) over (order by n) - 1 as ${end}
      from (${numbers}) where n is not null qualify ${end} >= ${start})`;
    const columns = Object.entries({ start, end, length: sql`(${end} - ${start} + 1)` }).map(([label, value]) =>
      computed(label, { sql: value, type: exactType(MAX_DIGITS) }),
    );
    return newTable(table.db, relation(runs, [table.plan]), columns, [{ sql: start }]);
  },
});
