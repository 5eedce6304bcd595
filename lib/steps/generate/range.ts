import * as z from "zod";
import { decimalOf, finestScale, numeralOfDecimal, unitsAt } from "../../algorithms/decimal.ts";
import { numberOf, numeralOf } from "../../values/item.ts";
import { numberItem } from "../../values/numeral.ts";
import { exactNumber } from "../options.ts";
import { itemStep } from "../step.ts";
import { predicate } from "../option-errors.ts";

export const range = itemStep({
  name: "range",
  summary: "Count from one number to another, both included.",
  details: "A decimal step is exact. To count down, give a negative step.",
  options: z.strictObject({
    to: exactNumber.describe("The last number, if the steps land on it."),
    from: exactNumber.default(0).describe("The first number."),
    step: exactNumber
      .refine((step) => numberOf(step) !== 0, predicate("must not be 0"))
      .default(1)
      .describe("What is added each time."),
  }),
  examples: [
    { options: 3, output: [0, 1, 2, 3] },
    { options: { from: 0.3, to: 0, step: -0.1 }, output: [0.3, 0.2, 0.1, 0] },
  ],
  generates: () => true,
  *run(_, options, context) {
    const decimals = [options.from, options.to, options.step].map((number) => decimalOf(numeralOf(number) ?? 0));
    const scale = finestScale(decimals);
    const [from, to, step] = decimals.map((decimal) => unitsAt(decimal, scale)) as [bigint, bigint, bigint];
    if ((to - from) * step < 0n)
      return context.warn("empty-range", '"step" leads away from "to", so there are no numbers');
    const count = (to - from) / step + 1n;
    context.willMake(count, "Narrow the range, or follow it with a slice that has an end.");
    if (scale === 0 && [from, to, to - from].every((units) => Number.isSafeInteger(Number(units)))) {
      for (let index = 0, total = Number(count); index < total; index++) yield Number(from) + index * Number(step);
    } else
      for (let index = 0n; index < count; index++)
        yield numberItem(numeralOfDecimal({ units: from + index * step, scale }));
  },
});
