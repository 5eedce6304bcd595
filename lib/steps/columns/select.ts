import * as z from "zod";
import { columnsAt } from "../../table/json/access.ts";
import { expandPatterns } from "../field-patterns.ts";
import { fields } from "../options.ts";
import { tableStep } from "../step.ts";

export const select = tableStep({
  name: "select",
  summary: "Keep only some fields, in the order given.",
  options: z.strictObject({ fields: fields.describe("The fields to keep. `*` stands for any characters.") }),
  examples: [
    { options: ["c", "a"], input: [{ a: 1, b: 2, c: 3 }], output: [{ c: 3, a: 1 }] },
    { options: "q_*", input: [{ q_1: 4, id: 7, q_2: 5 }], output: [{ q_1: 4, q_2: 5 }] },
  ],
  rowByRow: () => true,
  run: (table, options) => {
    const names = expandPatterns(table, options.fields);
    const byName = new Map(columnsAt(table, names).map((column) => [column.name, column]));
    return { ...table, columns: [...byName.values()], open: false };
  },
});
