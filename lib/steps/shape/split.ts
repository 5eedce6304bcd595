import * as z from "zod";
import { evenParts } from "../../algorithms/runs.ts";
import { itemStep } from "../step.ts";
import { ticking } from "./read-items.ts";

export const split = itemStep({
  name: "split",
  summary: "Divide the items into a number of consecutive lists of nearly equal length.",
  details:
    "The longer lists come first. There are always `parts` lists, so some are empty when there are fewer items. To " +
    "cut up text, see `explode`.",
  options: z.strictObject({ parts: z.int().positive().describe("How many lists to make.") }),
  examples: [
    {
      options: 3,
      input: [1, 2, 3, 4, 5, 6, 7],
      output: [
        [1, 2, 3],
        [4, 5],
        [6, 7],
      ],
    },
  ],
  run(items, { parts }, context) {
    context.willMake(parts, "Ask for fewer parts.");
    return evenParts(ticking(items, context), parts);
  },
});
