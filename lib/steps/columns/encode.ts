import * as z from "zod";
import { computed } from "../../table/column.ts";
import { columnKey } from "../../table/equality.ts";
import { jsonElement } from "../../table/json/access.ts";
import { constantColumn, present } from "../../table/json/encode.ts";
import { subjectOf, withAnswer } from "../../table/rows/bridge.ts";
import { sql } from "../../table/sql/fragment.ts";
import { COUNT } from "../../table/sql/types.ts";
import { evaluateOne, over, sequenced } from "../../table/table.ts";
import { anyItem, field } from "../options.ts";
import { tableStep } from "../step.ts";
import { fix } from "../../values/problems/problem.ts";

export const encode = tableStep({
  name: "encode",
  summary: "Give the n-th distinct value the n-th entry of a palette, or the number n.",
  details:
    "Values are counted from 0 in first-seen order. Null stays null. Running out of palette is an error, unless `cycle` is set.",
  options: z.strictObject({
    field: field.optional().describe("The field to encode; the whole item when left out."),
    palette: z.array(anyItem).min(1).optional().describe("The codes, in order."),
    as: field.optional().describe("The field for the code; without it the code replaces the item."),
    cycle: z.boolean().default(false).describe("Start the palette again when it runs out."),
  }),
  examples: [
    { input: ["b", "a", "b"], output: [0, 1, 0] },
    {
      options: { field: "n", palette: ["red", "blue"], as: "colour" },
      input: [{ n: 7 }, { n: 3 }],
      output: [
        { n: 7, colour: "red" },
        { n: 3, colour: "blue" },
      ],
    },
  ],
  run: async (input, { field: name, palette, as, cycle }) => {
    const [rows, sequence] = sequenced(input);
    const [keyed, key] = evaluateOne(rows, await columnKey(input, subjectOf(input, name)));
    const [seen, first] = evaluateOne(
      keyed,
      sql`case when ${key} is not null then min(${sequence}) ${over([key], [])} end`,
    );
    const rank = sql`dense_rank() ${over([], [{ sql: first }])}`;
    const [table, code] = evaluateOne(seen, sql`case when ${first} is not null then ${rank} - 1 end`);
    if (palette === undefined) return withAnswer(table, as, computed("", { sql: code, type: COUNT }));
    const message = `there are more distinct values than the palette's ${palette.length}. Add entries, or set cycle.`;
    const beyond = cycle
      ? sql`${code} % ${palette.length}`
      : table.db.failure("palette-too-short", [], () => message, {
          fixes: [fix("Use the palette again", "step.cycle", true)],
        });
    const index = sql`1 + case when ${code} >= ${palette.length} then ${beyond} else ${code} end`;
    return withAnswer(table, as, present(jsonElement(constantColumn("", palette), index)));
  },
});
