import * as z from "zod";
import { permutationsOf } from "../../algorithms/combinatorics.ts";
import { itemStep } from "../step.ts";
import { LAZY, resultsFrom, sampleOption } from "./spaces.ts";

export const permutations = itemStep({
  name: "permutations",
  summary: "Make every ordering of the items, or of so many of them, in order of position.",
  details: LAZY,
  options: z.strictObject({
    size: z.int().nonnegative().optional().describe("How many items each ordering has; all when left out."),
    sample: sampleOption,
  }),
  examples: [
    {
      options: 2,
      input: [1, 2, 3],
      output: [
        [1, 2],
        [1, 3],
        [2, 1],
        [2, 3],
        [3, 1],
        [3, 2],
      ],
    },
  ],
  // No items give no rows, as elsewhere, and not one empty ordering.
  run: (items, { size, sample }, context) =>
    resultsFrom(items, (all) => permutationsOf(all, size ?? Math.max(all.length, 1)), sample, context),
});
