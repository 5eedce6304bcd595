import * as z from "zod";
import { farthestPair } from "../../algorithms/farthest.ts";
import { isRecord, type Item } from "../../values/item.ts";
import { computedNumber } from "../../values/numeral.ts";
import { fieldOf, fieldsOf } from "../../values/record.ts";
import { collection, fields } from "../options.ts";
import { itemStep } from "../step.ts";
import { inOther, numbersOf } from "./matrix.ts";

export const farthest = itemStep({
  name: "farthest",
  summary: "Find the pair of points that lie farthest apart, as `{from, to, distance}`.",
  details:
    "A point is a list or a record of numbers, in any number of dimensions. Of equally far pairs the earliest is given. No points give no pair.",
  options: z.strictObject({
    with: collection.optional().describe("The points that `to` is one of; the input's own when left out."),
    fields: fields.optional().describe("The fields that hold a record's coordinates; all when left out."),
  }),
  examples: [
    {
      options: {
        with: [
          [3, 4],
          [1, 1],
        ],
      },
      input: [
        [0, 0],
        [2, 2],
      ],
      output: [{ from: [0, 0], to: [3, 4], distance: 5 }],
    },
  ],
  run: (input, options, context) => {
    const items = [...input];
    const others = options.with ? [...context.items(options.with)] : items;
    const [model] = items;
    const names = options.fields ?? (isRecord(model) ? fieldsOf(model) : undefined);
    let dimensions: number | undefined;
    const pointOf = (item: Item, position: number): number[] => {
      const coordinates = names && isRecord(item) ? names.map((name) => fieldOf(item, name) ?? null) : item;
      const point = numbersOf(coordinates, position, dimensions);
      dimensions = point.length;
      return point;
    };
    const points = items.map(pointOf);
    const pair = farthestPair(points, options.with ? inOther(() => others.map(pointOf)) : points, context.tick);
    if (pair === undefined) return [];
    const distance = computedNumber(pair.distance);
    if (distance === null)
      context.warn("undefined-result", "the distance is too large for a number, and was made null");
    return [{ from: items[pair.from] ?? null, to: others[pair.to] ?? null, distance }];
  },
});
