import * as z from "zod";
import { type Decimal, decimalOf, numeralOfDecimal, weightedSum } from "../../algorithms/decimal.ts";
import { isNull, type Item, numeralOf } from "../../values/item.ts";
import { numberItem } from "../../values/numeral.ts";
import { fieldOf, withField } from "../../values/record.ts";
import { wrongShape } from "../expect.ts";
import { headerWithAnswer } from "../headers.ts";
import { exactNumber, field, namedMap } from "../options.ts";
import { itemStep } from "../step.ts";
import { numeralsIn } from "./amounts.ts";
import { cellsOf } from "./matrix.ts";

const exact = (number: Item | undefined): Decimal =>
  decimalOf(typeof number === "number" ? number : (numeralOf(number) ?? 0));

const weightsOption = z.union([
  z.array(exactNumber).transform((numbers) => ({ names: undefined, numbers })),
  namedMap(exactNumber).transform((pairs) => ({
    names: pairs.map(([name]) => name),
    numbers: pairs.map(([, number]) => number),
  })),
]);

export const dot = itemStep({
  name: "dot",
  summary: "Work out each row's weighted sum.",
  details: "The sum is exact. A row with a null gives null.",
  options: z.strictObject({
    weights: weightsOption.describe("A weight for each of a row's values in turn, or a map from fields to weights."),
    bias: exactNumber.default(0).describe("What is added to each sum."),
    as: field.optional().describe("The field for the sum; without it the sum replaces the item."),
  }),
  examples: [
    { options: { weights: [2, -1], bias: 1 }, input: [[3, 4]], output: [3] },
    {
      options: { weights: { exam: 0.7, essay: 0.3 }, as: "mark" },
      input: [{ exam: 61, essay: 72 }],
      output: [{ exam: 61, essay: 72, mark: 64.3 }],
    },
  ],
  rowByRow: () => true,
  header: headerWithAnswer,
  *run(items, { weights: { names, numbers }, bias, as }) {
    const weights = numbers.map(exact);
    const start = exact(bias);
    const wanted = names
      ? `a number in each of ${names.map((name) => JSON.stringify(name)).join(", ")}`
      : `a row of ${weights.length} numbers`;
    let position = 0;
    for (const item of items) {
      const cells = isNull(item)
        ? weights.map(() => null)
        : (names?.map((name) => fieldOf(item, name)) ?? cellsOf(item, position));
      const numerals = numeralsIn(cells);
      const isSound = cells.every(
        (cell, index) => cell !== undefined && (isNull(cell) || numerals[index] !== undefined),
      );
      if (!isSound || cells.length !== weights.length) throw wrongShape(item, position, wanted);
      const values = cells.some(isNull) ? undefined : numerals.map((numeral) => decimalOf(numeral ?? 0));
      const sum = values ? numberItem(numeralOfDecimal(weightedSum(values, weights, start))) : null;
      yield as === undefined ? sum : withField(item, as, sum);
      position++;
    }
  },
});
