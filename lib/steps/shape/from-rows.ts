import * as z from "zod";
import { SluiceError } from "../../values/errors.ts";
import { type Item, textOrMarkerOf } from "../../values/item.ts";
import { wrongShape } from "../expect.ts";
import { itemStep } from "../step.ts";
import { named, newNames, repeatedName } from "./names.ts";
import { expectRow } from "./read-items.ts";

function headerOf(row: readonly Item[]): string[] {
  const names = row.map((cell) => {
    const name = textOrMarkerOf(cell);
    if (name === undefined) throw wrongShape(cell, 0, "a name in each cell of the header (or give names)");
    return name;
  });
  const repeated = repeatedName(names);
  if (repeated === undefined) return names;
  throw new SluiceError("name-clash", `item 0: the header has ${JSON.stringify(repeated)} twice; give names instead`);
}

export const fromRows = itemStep({
  name: "from-rows",
  summary: "Turn lists into records.",
  details: "Without `names` the first list is the header. A short list is padded with null; a long one is an error.",
  options: z.strictObject({ names: newNames.optional().describe("The field for each position.") }),
  examples: [
    {
      input: [
        ["name", "phone"],
        ["Ada", "01234"],
      ],
      output: [{ name: "Ada", phone: "01234" }],
    },
    {
      options: ["x", "y"],
      input: [[1, 2], [3]],
      output: [
        { x: 1, y: 2 },
        { x: 3, y: null },
      ],
    },
  ],
  rowByRow: ({ names }) => names !== undefined,
  *run(items, { names }) {
    let position = 0;
    for (const item of items) {
      const row = expectRow(item, position);
      if (names === undefined) names = headerOf(row);
      else if (row.length <= names.length) yield named(names, row);
      else throw wrongShape(item, position, `no more values than the ${names.length} named`);
      position++;
    }
  },
});
