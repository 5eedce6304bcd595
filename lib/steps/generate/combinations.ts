import * as z from "zod";
import { combinationsOf } from "../../algorithms/combinatorics.ts";
import { itemStep } from "../step.ts";
import { LAZY, resultsFrom, sampleOption } from "./spaces.ts";

export const combinations = itemStep({
  name: "combinations",
  summary: "Make every choice of so many items, in order of position.",
  details: LAZY,
  options: z.strictObject({
    size: z.int().nonnegative().describe("How many items each choice has."),
    sample: sampleOption,
  }),
  examples: [
    {
      options: 2,
      input: ["a", "b", "c"],
      output: [
        ["a", "b"],
        ["a", "c"],
        ["b", "c"],
      ],
    },
  ],
  run: (items, { size, sample }, context) => resultsFrom(items, (all) => combinationsOf(all, size), sample, context),
});
