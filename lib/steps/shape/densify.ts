import * as z from "zod";
import { SluiceError } from "../../values/errors.ts";
import { type Item, numberOf } from "../../values/item.ts";
import { text } from "../../values/problems/text.ts";
import { wrongShape } from "../expect.ts";
import { anyItem, field } from "../options.ts";
import { itemStep } from "../step.ts";
import { SLOT_BYTES } from "./read-items.ts";
import { heldTuples } from "./tuples.ts";

function indexOf(value: Item | undefined, name: string, size: number | undefined, position: number): number {
  const index = numberOf(value) ?? NaN;
  if (Number.isSafeInteger(index) && index >= 0 && index < (size ?? Infinity)) return index;
  const range = size === undefined ? "from 0" : `from 0 to ${size - 1}`;
  throw wrongShape(value, position, `a whole number ${range} as ${JSON.stringify(name)}`);
}

export const densify = itemStep({
  name: "densify",
  summary: "Turn sparse cells into a full matrix, a list for each row.",
  details:
    "A cell is a record, or a list of row, column and value. Rows and columns count from 0. A cell that is given " +
    "twice is an error. For rows and columns that have names, use `pivot`.",
  options: z.strictObject({
    row: field.default("row").describe("The field that holds a cell's row."),
    column: field.default("column").describe("The field that holds its column."),
    value: field.default("value").describe("The field that holds its value."),
    fill: anyItem.optional().describe("The value of the other cells. Default: null."),
    shape: z
      .tuple([z.int().positive(), z.int().positive()])
      .optional()
      .describe("`[rows, columns]`. Default: just enough for the cells."),
  }),
  examples: [
    {
      options: { row: "r", column: "c", value: "v" },
      input: [
        { r: 0, c: 1, v: "a" },
        { r: 2, c: 0, v: "b" },
      ],
      output: [
        [null, "a"],
        [null, null],
        ["b", null],
      ],
    },
    {
      options: { fill: 0, shape: [2, 3] },
      input: [[0, 1, 7]],
      output: [
        [0, 7, 0],
        [0, 0, 0],
      ],
    },
  ],
  *run(items, { row, column, value, fill = null, shape }, context) {
    const cells = heldTuples(items, [row, column, value], context);
    const positionsByRow = new Map<number, Map<number, number>>();
    let [height, width] = shape ?? [0, 0];
    cells.forEach((cell, position) => {
      context.tick();
      const y = indexOf(cell[0], row, shape?.[0], position);
      const x = indexOf(cell[1], column, shape?.[1], position);
      const positions = positionsByRow.get(y) ?? new Map<number, number>();
      if (positions.has(x)) {
        const clash = text`${{ item: position }}: row ${y}, column ${x} is given by ${{ item: positions.get(x) as number }} too`;
        throw new SluiceError("repeated-cell", text`${clash}; put group or distinct first`);
      }
      positionsByRow.set(y, positions.set(x, position));
      [height, width] = [Math.max(height, y + 1), Math.max(width, x + 1)];
    });

    const wayOut = `The matrix is ${height} by ${width}; pivot keeps only the rows and columns that are used.`;
    context.willMake(BigInt(height) * BigInt(width), wayOut);
    context.willHold(BigInt(width) * BigInt(SLOT_BYTES), wayOut);
    for (let y = 0; y < height; y++) {
      const line = new Array<Item>(width).fill(fill);
      for (const [x, position] of positionsByRow.get(y) ?? []) line[x] = cells[position]?.[2] ?? null;
      yield line;
    }
  },
});
