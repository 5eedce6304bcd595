import * as z from "zod";
import { blender } from "../../algorithms/blend.ts";
import { SluiceError } from "../../values/errors.ts";
import { isRecord, type Item } from "../../values/item.ts";
import { fieldsOf, recordOf } from "../../values/record.ts";
import { text } from "../../values/problems/text.ts";
import { wrongShape } from "../expect.ts";
import { collection } from "../options.ts";
import { itemStep } from "../step.ts";
import { inOther, numbersOf } from "./matrix.ts";

function bytesOf(item: Item, position: number, length?: number): Uint8Array {
  const numbers = numbersOf(item, position, length);
  if (numbers.some((number) => number !== (number & 255)))
    throw wrongShape(item, position, "whole numbers from 0 to 255");
  return Uint8Array.from(numbers);
}

export const blend = itemStep({
  name: "blend",
  summary: "Mix two matrices of bytes: `input × alpha + with × (1 − alpha)`, rounded.",
  details: "The two must have the same shape. A half is rounded up.",
  options: z.strictObject({
    with: collection.describe("The other matrix."),
    alpha: z.number().min(0).max(1).default(0.5).describe("The input's share."),
  }),
  examples: [{ options: { with: [[100, 0]], alpha: 0.25 }, input: [[200, 40]], output: [[125, 10]] }],
  *run(items, options, context) {
    const mix = blender(options.alpha);
    const others = inOther(() => Array.from(context.items(options.with), (row, position) => bytesOf(row, position)));
    let position = 0;
    for (const item of items) {
      const other = others[position];
      if (other === undefined)
        throw new SluiceError("wrong-shape", text`${{ item: position }}: "with" has only ${position} rows`);
      const mixed = Array.from(mix(bytesOf(item, position++, other.length), other));
      yield isRecord(item) ? recordOf(fieldsOf(item).map((name, index) => [name, mixed[index] as number])) : mixed;
    }
    if (position < others.length)
      throw new SluiceError("wrong-shape", `the input has ${position} rows and "with" has ${others.length}`);
  },
});
