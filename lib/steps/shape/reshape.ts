import * as z from "zod";
import { reshapeLists } from "../../algorithms/nested-lists.ts";
import { isRecord, type Item } from "../../values/item.ts";
import { wrongShape } from "../expect.ts";
import { itemStep } from "../step.ts";
import { readEach } from "./read-items.ts";
import { predicate } from "../option-errors.ts";

const MOST_DIMENSIONS = 64;

const size = z.int().refine((size) => size > 0 || size === -1, predicate("must be at least 1, or -1"));

function leafOrList(item: Item, position: number): Item {
  if (!isRecord(item)) return item;
  throw wrongShape(item, position, "a list or a scalar (put to-rows first for its cells, or use chunk for records)");
}

export const reshape = itemStep({
  name: "reshape",
  summary: "Lay all the values out again, row by row, in lists of the given dimensions.",
  details: "Lists are opened to any depth. The first dimension is the number of items. The values must fit exactly.",
  options: z.strictObject({
    shape: z
      .union([size, z.array(size).min(1).max(MOST_DIMENSIONS)])
      .transform((sizes) => [sizes].flat())
      .refine((sizes) => sizes.indexOf(-1) === sizes.lastIndexOf(-1), "may hold only one -1")
      .describe("The size of each dimension, outermost first. One may be -1, for whatever fits."),
  }),
  examples: [
    {
      options: [-1, 2],
      input: [
        [1, 2, 3],
        [4, 5, 6],
      ],
      output: [
        [1, 2],
        [3, 4],
        [5, 6],
      ],
    },
    { options: [2, 1, -1], input: [1, 2, 3, 4], output: [[[1, 2]], [[3, 4]]] },
  ],
  run: (items, { shape }, context) => reshapeLists<Item>(readEach(items, context, leafOrList), shape),
});
