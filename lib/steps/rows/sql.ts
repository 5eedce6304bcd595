import * as z from "zod";
import { runQuery } from "../../table/rows/query.ts";
import type { Table } from "../../table/table.ts";
import { collection, namedMap, query } from "../options.ts";
import { tableStep } from "../step.ts";

export const sql = tableStep({
  name: "sql",
  summary: "Run one SELECT over the collection, which is called `input`.",
  details: `This is DuckDB's SQL with DuckDB's rules: without an \`order by\` the order is not promised, and a missing field
is null. Columns have their inferred types; records and values of mixed types are JSON, so write \`o->>'k'\`. A field that is selected as it is keeps its spelling, except where one
value is spelled in two ways (\`1.5\` and \`1.50\`). A query cannot read files.`,
  options: z.strictObject({
    query: query.describe("One SELECT."),
    with: namedMap(collection)
      .refine(
        (pairs) => pairs.every(([name]) => name.toLowerCase() !== "input"),
        'cannot have a collection called "input"',
      )
      .optional()
      .describe("Further collections, each under the name that the query knows it by."),
  }),
  examples: [
    {
      options: "select k, sum(v) over (order by k) as run from input order by k",
      input: [
        { k: 2, v: 5 },
        { k: 1, v: 3 },
      ],
      output: [
        { k: 1, run: 3 },
        { k: 2, run: 8 },
      ],
    },
  ],
  run: async (input, options, context) => {
    const tables = new Map<string, Table>([["input", input]]);
    for (const [name, source] of options.with ?? []) tables.set(name, await context.table(source));
    return runQuery(context.db, options.query.text, tables);
  },
});
