import * as z from "zod";
import { flatLists } from "../../algorithms/nested-lists.ts";
import type { Item } from "../../values/item.ts";
import { sameHeader } from "../headers.ts";
import { itemStep } from "../step.ts";

export const flat = itemStep({
  name: "flat",
  summary: "Replace each item that is a list with its elements.",
  details:
    "Any other item stays as it is. For a list in a record's field use `explode`; for nested records, `flatten`.",
  options: z.strictObject({
    depth: z
      .union([z.int().nonnegative(), z.literal("all")])
      .default(1)
      .describe("How many levels of lists to open, or `all`."),
  }),
  examples: [
    { input: [[1, [2]], 3], output: [1, [2], 3] },
    { options: "all", input: [[1, [2, [3]]]], output: [1, 2, 3] },
  ],
  rowByRow: () => true,
  header: sameHeader,
  run: (items, { depth }) => flatLists<Item>(items, depth === "all" ? Infinity : depth),
});
