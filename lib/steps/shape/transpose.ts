import * as z from "zod";
import { columnsOf } from "../../algorithms/nested-lists.ts";
import { anyItem } from "../options.ts";
import { itemStep } from "../step.ts";
import { heldRows } from "./read-items.ts";

export const transpose = itemStep({
  name: "transpose",
  summary: "Swap the rows and columns of a list of lists.",
  details: "To turn a table of records on its side, use `to-rows: { header: true }`, `transpose` and `from-rows`.",
  options: z.strictObject({ pad: anyItem.optional().describe("What fills the end of a short row. Default: null.") }),
  examples: [
    {
      input: [[1, 2, 3], [4]],
      output: [
        [1, 4],
        [2, null],
        [3, null],
      ],
    },
    {
      options: { pad: 0 },
      input: [[1], [2, 3]],
      output: [
        [1, 2],
        [0, 3],
      ],
    },
  ],
  run: (items, { pad = null }, context) => columnsOf(heldRows(items, context), pad),
});
