import * as z from "zod";
import { computed } from "../../table/column.ts";
import { pairKeysBy } from "../../table/equality.ts";
import { withAnswer } from "../../table/rows/bridge.ts";
import { distinctRows, joined, sideOf } from "../../table/rows/joins.ts";
import { list, literal, Sql, sql } from "../../table/sql/fragment.ts";
import { listType, TEXT } from "../../table/sql/types.ts";
import { loose } from "../keys.ts";
import { collection, field, fields, namedMap } from "../options.ts";
import { tableStep } from "../step.ts";

export const presence = tableStep({
  name: "presence",
  summary: "List, for each row, which of several collections hold it.",
  options: z.strictObject({
    in: namedMap(collection).describe("The collections, each under the name to list it by."),
    by: fields.optional().describe("The fields to compare; the whole item when left out."),
    as: field.optional().describe("The field for the list; without it the list replaces the item."),
    loose,
  }),
  examples: [
    {
      options: { in: { crm: ["a"], shop: ["a", "b"] } },
      input: ["a", "b", "c"],
      output: [["crm", "shop"], ["shop"], []],
    },
  ],
  run: async (input, { in: collections, by, as, loose }, context) => {
    let table = input;
    const names: Sql[] = [];
    for (const [name, source] of collections) {
      const other = await context.table(source);
      const [keys, theirKeys] = await pairKeysBy(input, other, by, loose);
      const side = sideOf(distinctRows(other, theirKeys), theirKeys, []);
      table = { ...joined(table, keys, "left", side, true), order: input.order };
      names.push(sql`case when ${side.sequence} is not null then ${literal(name)} end`);
    }
    const holders = sql`list_filter([${list(names)}]::varchar[], lambda name: name is not null)`;
    return withAnswer(table, as, computed("", { sql: holders, type: listType(TEXT) }));
  },
});
