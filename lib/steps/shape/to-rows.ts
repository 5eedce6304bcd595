import * as z from "zod";
import { padded } from "../../algorithms/runs.ts";
import { fieldOf } from "../../values/record.ts";
import { fields } from "../options.ts";
import { itemStep } from "../step.ts";
import { alignedRows } from "./aligned.ts";
import { expectNamedRow, readEach, requiring } from "./read-items.ts";

export const toRows = itemStep({
  name: "to-rows",
  summary: "Turn records into lists of their values.",
  details:
    "Every list has a place for every field, in first-seen order, with null where a record lacks it. Finding the " +
    "fields holds the whole input in memory; with `fields` the rows stream.",
  options: z.strictObject({
    header: z.boolean().default(false).describe("Start with a list of the fields' names."),
    fields: fields.optional().describe("Only these fields, in this order."),
  }),
  examples: [
    {
      options: { header: true },
      input: [{ x: 1 }, { y: 2, x: 3 }],
      output: [
        ["x", "y"],
        [1, null],
        [3, 2],
      ],
    },
    { options: { fields: ["y", "x"] }, input: [{ x: 1, y: 2, z: 3 }], output: [[2, 1]] },
  ],
  rowByRow: ({ header, fields }) => !header && fields !== undefined,
  *run(items, { header, fields }, context) {
    if (fields === undefined) {
      const { names, rows } = alignedRows(items, context);
      if (header && rows.length > 0) yield names;
      for (const row of rows) yield padded(row, names.length, null);
      return;
    }
    if (header) yield fields;
    yield* readEach(requiring(items, fields), context, (item, position) => {
      const record = expectNamedRow(item, position);
      return fields.map((name) => fieldOf(record, name) ?? null);
    });
  },
});
