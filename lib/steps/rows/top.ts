import * as z from "zod";
import { keysBy } from "../../table/equality.ts";
import { columnsAt } from "../../table/json/access.ts";
import { warnOfSpellings } from "../../table/rows/key-warnings.ts";
import { Sql, sql } from "../../table/sql/fragment.ts";
import { evaluate, firstRows, orderedBy, over, sequenced, where } from "../../table/table.ts";
import { fields } from "../options.ts";
import { sortKeys, sortTerms, WHOLE_ITEM } from "../order/sort-keys.ts";
import { tableStep } from "../step.ts";

export const top = tableStep({
  name: "top",
  summary: "Keep the first n rows by some order, overall or in each group.",
  details:
    "Write `-score` for the largest. Groups come in first-seen order, and each group's rows in the order of `by`.",
  options: z.strictObject({
    n: z.int().nonnegative().describe("How many rows to keep."),
    by: sortKeys.optional().describe("Sort keys, as for `sort`; the whole item when left out."),
    per: fields.optional().describe("Keep n rows for each value of these fields."),
  }),
  examples: [
    { options: { n: 2, by: "-value" }, input: [3, 9, 5], output: [9, 5] },
    {
      options: { n: 1, by: "-score", per: "team" },
      input: [
        { team: "a", score: 1 },
        { team: "b", score: 5 },
        { team: "a", score: 4 },
      ],
      output: [
        { team: "a", score: 4 },
        { team: "b", score: 5 },
      ],
    },
  ],
  run: async (input, { n, by = WHOLE_ITEM, per }) => {
    const terms = await sortTerms(input, by);
    if (per === undefined) return firstRows(orderedBy(input, terms), n);
    const [rows, sequence] = sequenced(input);
    const [keyed, groups] = evaluate(rows, await keysBy(input, per));
    await warnOfSpellings([{ table: keyed, columns: columnsAt(input, per), keys: groups }]);
    const sorted = orderedBy(keyed, terms);
    const windows = [sql`min(${sequence}) ${over(groups, [])}`, sql`row_number() ${over(groups, sorted.order)}`];
    const [table, places] = evaluate(sorted, windows);
    return { ...where(table, sql`${places[1] as Sql} <= ${n}`), order: places.map((place) => ({ sql: place })) };
  },
});
