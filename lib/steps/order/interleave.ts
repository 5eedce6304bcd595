import * as z from "zod";
import { inTurn, randomMerge } from "../../algorithms/interleave.ts";
import { columnsOf, longestOf } from "../../algorithms/nested-lists.ts";
import { sameHeader } from "../headers.ts";
import { anyItem } from "../options.ts";
import { heldRows } from "../shape/read-items.ts";
import { itemStep } from "../step.ts";

export const interleave = itemStep({
  name: "interleave",
  summary: "Merge a list of lists by taking one element from each in turn.",
  details:
    "A list that has run out is skipped, unless `pad` is given. To keep records that share a key apart, use `spread`.",
  options: z
    .strictObject({
      pad: anyItem.optional().describe("What a list that has run out gives, such as null."),
      random: z.boolean().default(false).describe("Keep each list's order, but make every merge equally likely."),
    })
    .refine(({ pad, random }) => !random || pad === undefined, { message: "does not go with random", path: ["pad"] }),
  examples: [
    { input: [[1, 2], [3], [4, 5, 6]], output: [1, 3, 4, 2, 5, 6] },
    { options: { pad: null }, input: [["a"], ["b", "c"]], output: ["a", "b", null, "c"] },
    {
      options: { random: true },
      seed: 5,
      input: [
        [1, 2, 3],
        ["a", "b"],
      ],
      output: [1, "a", 2, "b", 3],
    },
  ],
  header: sameHeader,
  *run(items, { pad, random }, context) {
    const lists = heldRows(items, context);
    if (pad === undefined) yield* random ? randomMerge(lists, context.random()) : inTurn(lists);
    else {
      context.willMake(lists.length * longestOf(lists), "Leave out pad.");
      for (const round of columnsOf(lists, pad)) yield* round;
    }
  },
});
