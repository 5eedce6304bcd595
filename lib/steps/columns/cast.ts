import * as z from "zod";
import { type Column, computed, type NativeColumn } from "../../table/column.ts";
import { CONVERSIONS } from "../../table/types/convert.ts";
import { asWritten } from "../../table/types/as-written.ts";
import { literal, sql, Sql } from "../../table/sql/fragment.ts";
import { columnNamed, evaluate, withColumns } from "../../table/table.ts";
import { namedMap } from "../options.ts";
import { tableStep } from "../step.ts";
import { mapSequentially } from "../../table/sequential.ts";

const type = z.enum(["integer", "number", "boolean", "date", "text"]);

const target = z.union([
  type.transform((name) => ({ type: name, format: undefined })),
  z
    .strictObject({ type, format: z.string().optional().describe("How dates are spelled, such as %d/%m/%Y.") })
    .refine((given) => given.format === undefined || given.type === "date", "only a date has a format"),
]);

export const cast = tableStep({
  name: "cast",
  summary: "Change the type of fields, setting aside the rows whose value would change.",
  details: `Each field gets \`integer\`, \`number\`, \`boolean\`, \`date\` or \`text\`, or \`{type: date, format}\`.
Nothing is rounded: \`1.5\` is not an integer. Amounts such as \`$1,200\` and \`9%\` become their numbers. Null, empty
text and, for a number or date, markers such as \`N/A\` become null. Booleans are \`true\`, \`yes\`, \`y\`,
\`t\` and \`1\` and their opposites, in any letter case. A date is written as ISO 8601, and keeps its time of day.`,
  options: namedMap(target),
  examples: [
    {
      options: { n: "integer" },
      input: [{ n: "4" }, { n: "1.5" }, { n: null }],
      output: [{ n: 4 }, { n: null }],
      rejected: 1,
    },
    {
      options: { day: { type: "date", format: "%d%m%Y" } },
      input: [{ day: "07112025" }],
      output: [{ day: "2025-11-07" }],
    },
  ],
  rowByRow: () => true,
  run: async (input, targets, context) => {
    const conversions = await mapSequentially(targets, ([name, to]) =>
      CONVERSIONS[to.type](input, columnNamed(input, name), to.format),
    );
    const expressions = conversions.map(({ converted }) => converted.sql);
    const [rows, values] = evaluate(input, expressions);
    const given = targets.map(([name]) => columnNamed(input, name));
    const faults = conversions.flatMap(({ fails, wanted }, index) => {
      const column = given[index] as Column;
      const reason = sql`concat(${literal(`${column.name}: `)}, ${asWritten(input, column)}, ${literal(` is not ${wanted}`)})`;
      return fails
        ? [{ reason: sql`case when ${fails(values[index] as Sql)} then ${reason} end`, fields: [column.name] }]
        : [];
    });
    const carried = conversions.map(({ converted }, index) =>
      computed("", { ...converted, sql: values[index] as Sql }),
    );
    const kept =
      faults.length === 0
        ? { ...rows, columns: [...rows.columns, ...carried] }
        : await context.rejectWhere(rows, faults, carried);
    const table = { ...kept, columns: kept.columns.slice(0, rows.columns.length) };
    const columns: Column[] = [];
    for (const [index, { finish }] of conversions.entries()) {
      const converted = kept.columns[rows.columns.length + index] as NativeColumn;
      columns.push({ ...(await finish(table, converted)), name: given[index]?.name as string });
    }
    return withColumns(table, columns);
  },
});
