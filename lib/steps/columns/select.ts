import * as z from "zod";
import { columnsAt } from "../../table/json/access.ts";
import { fields } from "../options.ts";
import { tableStep } from "../step.ts";

export const select = tableStep({
  name: "select",
  summary: "Keep only some fields, in the order given.",
  options: z.strictObject({ fields: fields.describe("The fields to keep.") }),
  examples: [{ options: ["c", "a"], input: [{ a: 1, b: 2, c: 3 }], output: [{ c: 3, a: 1 }] }],
  rowByRow: () => true,
  run: (table, options) => {
    const byName = new Map(columnsAt(table, options.fields).map((column) => [column.name, column]));
    return { ...table, columns: [...byName.values()], open: false };
  },
});
