import * as z from "zod";
import { windowsOf } from "../../algorithms/runs.ts";
import { itemStep } from "../step.ts";
import { ticking } from "./read-items.ts";

export const window = itemStep({
  name: "window",
  summary: "Slide a window over the items, giving a list for each place.",
  details:
    "Only full windows count, so fewer than `size` items give nothing. For a moving sum or average, a window " +
    "function in `derive` is faster.",
  options: z.strictObject({
    size: z.int().positive().describe("How many items are in a window."),
    step: z.int().positive().default(1).describe("How far the window moves each time."),
  }),
  examples: [
    {
      options: 2,
      input: [1, 2, 3],
      output: [
        [1, 2],
        [2, 3],
      ],
    },
    {
      options: { size: 3, step: 2 },
      input: [1, 2, 3, 4, 5, 6],
      output: [
        [1, 2, 3],
        [3, 4, 5],
      ],
    },
  ],
  run: (items, { size, step }, context) => windowsOf(ticking(items, context), size, step),
});
