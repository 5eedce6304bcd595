import * as z from "zod";
import { computed, isNullColumn, nullColumn } from "../../table/column.ts";
import { present } from "../../table/json/encode.ts";
import { isNullSql } from "../../table/types/nulls.ts";
import { typedFor } from "../../table/types/typed.ts";
import { withoutAbsent } from "../../table/rows/bridge.ts";
import { oneOf } from "../../table/rows/stack.ts";
import { FALSE, list, literal, NULL_SQL, sql } from "../../table/sql/fragment.ts";
import { TEXT } from "../../table/sql/types.ts";
import { columnsNamed, unnested, where, withDistinctNames } from "../../table/table.ts";
import { SluiceError } from "../../values/errors.ts";
import { expandPatterns } from "../field-patterns.ts";
import { field, fields } from "../options.ts";
import { tableStep } from "../step.ts";

export const unpivot = tableStep({
  name: "unpivot",
  summary: "Turn wide rows into long ones, with a row for each field.",
  options: z.strictObject({
    keep: fields
      .optional()
      .describe("The fields to repeat in each long row; all the others become rows. `*` stands for any characters."),
    names: field.default("name").describe("The new field for the old fields' names."),
    values: field.default("value").describe("The new field for their values."),
    dropNulls: z.boolean().default(false).describe("Make no row for a null or missing value."),
  }),
  examples: [
    {
      options: { keep: "shop", names: "month", values: "sales" },
      input: [{ shop: "a", jan: 1, feb: 2 }],
      output: [
        { shop: "a", month: "jan", sales: 1 },
        { shop: "a", month: "feb", sales: 2 },
      ],
    },
  ],
  run: async (given, { keep = [], names, values, dropNulls }) => {
    const kept = columnsNamed(given, expandPatterns(given, keep));
    const others = given.columns.filter((column) => !kept.includes(column));
    const input = await withoutAbsent(given, others);
    const melted = input.columns.filter((column) => !kept.includes(column));
    if (input.open && input.columns.length === 0) return input;
    if (melted.length === 0 && !input.open)
      throw new SluiceError("no-fields", 'every field is in "keep", so none is left to turn into rows');
    const lists = await oneOf(input, melted, (each) => sql`[${list(each)}]`);
    const isNull = isNullColumn(lists);
    const [table, element, index] = unnested(input, isNull ? sql`[${list(melted.map(() => NULL_SQL))}]` : lists.sql);
    const value = isNull ? nullColumn(values) : present({ ...lists, name: values, sql: element });
    const labels = list(melted.map((column) => literal(column.name)));
    const name = computed(names, { sql: sql`([${labels}]::varchar[])[${index}]`, type: TEXT });
    const columns = withDistinctNames([...kept, name, value], 'Choose other "names" and "values".');
    const long = { ...table, columns, base: undefined, bare: FALSE };
    return dropNulls ? where(long, sql`not ${isNullSql(await typedFor(long, value, "nulls"))}`) : long;
  },
});
