import * as z from "zod";
import type { Column } from "../../table/column.ts";
import { columnsAt } from "../../table/json/access.ts";
import { whyUnmergeable } from "../../table/partitions/aggregates.ts";
import { groupedAcrossPartitions } from "../../table/partitions/grouping.ts";
import { compileAggregate, groupingOf } from "../../table/rows/grouping.ts";
import { warnOfKeyVariants } from "../../table/rows/key-warnings.ts";
import { loose } from "../keys.ts";
import { Expression, expression, fields, namedMap, textsOfExpressions } from "../options.ts";
import { tableStep } from "../step.ts";

const COUNT_ROWS: [string, Expression][] = [["count", new Expression("count(*)")]];

export const group = tableStep({
  name: "group",
  summary: "Make one row for each group, with SQL aggregates.",
  details: `Groups come in first-seen order. \`list\`, \`first\`, \`last\` and \`string_agg\` see the rows in their order. An
aggregate may use the keys and the aggregates before it.`,
  options: z.strictObject({
    by: fields.optional().describe("The fields to group by; without them all rows are one group."),
    aggregate: namedMap(expression)
      .optional()
      .describe("An aggregate under each new field's name; `count` when left out."),
    loose,
  }),
  examples: [
    {
      options: { by: "city", aggregate: { total: "sum(n)", ids: "list(id)" } },
      input: [
        { id: 1, city: "Oslo", n: 0.1 },
        { id: 2, city: "Lima", n: 5 },
        { id: 3, city: "Oslo", n: 0.2 },
      ],
      output: [
        { city: "Oslo", total: 0.3, ids: [1, 3] },
        { city: "Lima", total: 5, ids: [2] },
      ],
    },
  ],
  inParts: ({ aggregate = COUNT_ROWS }) => whyUnmergeable(textsOfExpressions(aggregate), "last stage") ?? "reduce",
  run: async (table, { by = [], aggregate = COUNT_ROWS, loose }) => {
    const keyColumns = columnsAt(table, by);
    const grouping = await groupingOf(table, keyColumns, loose);
    await warnOfKeyVariants([{ table: grouping.rows, columns: keyColumns, keys: grouping.keys }]);
    return groupedAcrossPartitions(grouping, async (groups) => {
      const columns: Column[] = [];
      for (const [name, { text }] of aggregate)
        columns.push({ ...(await compileAggregate(groups, text, columns)), name });
      return columns;
    });
  },
});
