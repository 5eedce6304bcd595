import * as z from "zod";
import { allOf, Name, Sql, sql } from "../../table/sql/fragment.ts";
import { evaluate, orderedBy, over } from "../../table/table.ts";
import { tableStep } from "../step.ts";
import { sortKeys, sortTerms, WHOLE_ITEM } from "./sort-keys.ts";

export const arrange = tableStep({
  name: "arrange",
  summary: "Order the rows with the largest in the middle, or at both ends.",
  details:
    "The rows are ranked from the outside in and go to the left and right in turn, starting on the left. Ties keep " +
    "their order, and nulls come last.",
  options: z.strictObject({
    shape: z
      .enum(["peak", "valley"])
      .default("peak")
      .describe("`peak` has the largest in the middle; `valley` has them at both ends."),
    by: sortKeys.optional().describe("Sort keys, as for `sort`. Default: the whole item."),
  }),
  examples: [
    { options: "peak", input: [4, 1, 6, 2, 5, 3], output: [1, 3, 5, 6, 4, 2] },
    {
      options: { shape: "valley", by: "n" },
      input: [{ n: 1 }, { n: 2 }, { n: 3 }],
      output: [{ n: 3 }, { n: 1 }, { n: 2 }],
    },
  ],
  async run(table, { shape, by = WHOLE_ITEM }) {
    const terms = await sortTerms(table, by, "by");
    const values = terms.map((term) => term.sql);
    const [keyed, keys] = evaluate(table, values);
    const inward = terms.map(({ desc }, index) => ({ sql: keys[index] as Sql, desc: shape === "peak" ? desc : !desc }));
    const [ranked, ranks] = evaluate(keyed, [
      sql`rank() ${over([], inward)}`,
      sql`count(*) ${over([], inward)}`,
      sql`row_number() ${over([], [...inward, ...keyed.order])}`,
    ]);
    const [first, last, own] = ranks as [Name, Name, Name];
    // Odd ranks go left. Rows that tie share the ranks from `first` to `last`, and the earliest take the odd ones.
    const isLeft = sql`${own} - ${first} < (${last} + 1) // 2 - ${first} // 2`;
    const isNull = allOf(keys.map((key) => sql`${key} is null`));
    return orderedBy(ranked, [
      { sql: sql`case when ${isNull} then 2 when ${isLeft} then 0 else 1 end` },
      { sql: sql`case when ${isNull} or ${isLeft} then ${first} else -${first} end` },
    ]);
  },
});
