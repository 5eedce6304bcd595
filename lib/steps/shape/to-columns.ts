import * as z from "zod";
import { columnsOf } from "../../algorithms/nested-lists.ts";
import { itemStep } from "../step.ts";
import { alignedRows } from "./aligned.ts";
import { named } from "./names.ts";
import { SLOT_BYTES } from "./read-items.ts";

export const toColumns = itemStep({
  name: "to-columns",
  summary: "Turn records into one record of lists, a list for each field.",
  details: "The lists are equally long, with null where a record lacks the field. `zip` is the inverse.",
  options: z.strictObject({}),
  examples: [{ input: [{ x: 1, y: 2 }, { x: 3 }], output: [{ x: [1, 3], y: [2, null] }] }],
  run(items, _, context) {
    const { names, rows } = alignedRows(items, context);
    context.willHold(names.length * rows.length * SLOT_BYTES, "Select fewer fields or rows first.");
    return [named(names, Array.from(columnsOf(rows, null)))];
  },
});
