import * as z from "zod";
import { columnsNamed } from "../../table/table.ts";
import { expandPatterns } from "../field-patterns.ts";
import { fields } from "../options.ts";
import { tableStep } from "../step.ts";

export const drop = tableStep({
  name: "drop",
  summary: "Remove fields.",
  options: z.strictObject({ fields: fields.describe("The fields to remove. `*` stands for any characters.") }),
  examples: [{ options: "b", input: [{ a: 1, b: 2 }], output: [{ a: 1 }] }],
  rowByRow: () => true,
  run: (table, options) => {
    const dropped = new Set(columnsNamed(table, expandPatterns(table, options.fields)));
    return { ...table, columns: table.columns.filter((column) => !dropped.has(column)) };
  },
});
