import * as z from "zod";
import { type Amount, solveKnapsack } from "../../algorithms/knapsack.ts";
import { pickOrMark } from "../../table/rows/bridge.ts";
import { hold } from "../../table/rows/store.ts";
import { within } from "../../values/errors.ts";
import { type Item, numberOf, numeralOf } from "../../values/item.ts";
import { amountsOf } from "../amounts.ts";
import { exactNumber, field } from "../options.ts";
import { tableStep } from "../step.ts";
import { predicate } from "../option-errors.ts";

const exact = (amount: Item): Amount => (typeof amount === "number" ? amount : (numeralOf(amount) ?? 0));

export const knapsack = tableStep({
  name: "knapsack",
  summary: "Keep the rows of greatest total value whose total weight is within a capacity.",
  details: `Each row is taken once or not at all, and rows keep their order. Decimals are exact, and the cost does not depend
on the capacity. The answer is a proven optimum: when the proof does not fit the time or the memory, the run fails.`,
  options: z.strictObject({
    capacity: exactNumber
      .refine((capacity) => (numberOf(capacity) ?? 0) >= 0, predicate("must not be negative"))
      .describe("The most total weight."),
    weight: field.default("weight").describe("The field with each row's weight."),
    value: field.default("value").describe("The field with each row's value."),
    as: field.optional().describe("Keep every row, and set this field to whether it was chosen."),
  }),
  examples: [
    {
      options: { capacity: 10, weight: "w", value: "v" },
      input: [
        { w: 6, v: 13 },
        { w: 5, v: 10 },
        { w: 5, v: 9 },
      ],
      output: [
        { w: 5, v: 10 },
        { w: 5, v: 9 },
      ],
    },
  ],
  run: async (input, { capacity, weight, value, as }, context) => {
    const table = await hold(input);
    const weights = (await amountsOf(table, weight, 0, context)).map(exact);
    const values = (await amountsOf(table, value, -Infinity, context)).map(exact);
    let chosen: number[];
    try {
      chosen = solveKnapsack({ capacity: exact(capacity), weights, values }, context.tick);
    } catch (error) {
      throw within("no choice was proven optimal (rounder weights make the proof shorter)").error(error);
    }
    return pickOrMark(table, chosen, as);
  },
});
