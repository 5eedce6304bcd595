import * as z from "zod";
import { chunksOf, padded } from "../../algorithms/runs.ts";
import { anyItem } from "../options.ts";
import { itemStep } from "../step.ts";
import { SLOT_BYTES, ticking } from "./read-items.ts";

export const chunk = itemStep({
  name: "chunk",
  summary: "Gather consecutive items into lists of one size.",
  details: "The last list may be shorter, unless `pad` is given. `flat` is the inverse.",
  options: z.strictObject({
    size: z.int().positive().describe("How many items go in each list."),
    pad: anyItem.optional().describe("Fill the last list up with this."),
  }),
  examples: [
    { options: 2, input: [1, 2, 3], output: [[1, 2], [3]] },
    {
      options: { size: 2, pad: null },
      input: [1, 2, 3],
      output: [
        [1, 2],
        [3, null],
      ],
    },
  ],
  *run(items, { size, pad }, context) {
    if (pad !== undefined) context.willHold(size * SLOT_BYTES, "Use a smaller size, or leave out pad.");
    for (const list of chunksOf(ticking(items, context), size))
      yield pad === undefined ? list : padded(list, size, pad);
  },
});
