import * as z from "zod";
import { stack } from "../../table/rows/stack.ts";
import { collection } from "../options.ts";
import { tableStep } from "../step.ts";

export const concat = tableStep({
  name: "concat",
  summary: "Append the items of another collection.",
  details: "Fields are lined up by name.",
  options: z.strictObject({ with: collection.describe("The items to append.") }),
  examples: [{ options: { with: [2, 3] }, input: [1, 2], output: [1, 2, 2, 3] }],
  run: async (table, options, context) => stack([table, await context.table(options.with)]),
});
