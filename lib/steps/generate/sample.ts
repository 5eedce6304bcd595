import * as z from "zod";
import { drawPositions, drawWeighted, weightedDrawer } from "../../algorithms/draws.ts";
import { countRows, pickOrMark } from "../../table/rows/bridge.ts";
import { hold } from "../../table/rows/store.ts";
import { SluiceError } from "../../values/errors.ts";
import { numberOf } from "../../values/item.ts";
import { fix } from "../../values/problems/problem.ts";
import { amountsOf } from "../amounts.ts";
import { field } from "../options.ts";
import { type StepContext, tableStep } from "../step.ts";

function* repeatedly(times: number, draw: () => number, context: StepContext): Generator<number> {
  for (let drawn = 0; drawn < times; drawn++) {
    context.tick();
    yield draw();
  }
}

export const sample = tableStep({
  name: "sample",
  summary: "Draw rows at random.",
  details:
    "The drawn rows keep their order; with `replace` they come in the order drawn. A row of weight 0 is never drawn.",
  options: z.strictObject({
    n: z.int().nonnegative().describe("How many rows to draw."),
    weight: field.optional().describe("A field that each row's chance is in proportion to."),
    replace: z.boolean().default(false).describe("Let a row be drawn again."),
    as: field.optional().describe("Keep every row, and set this field to whether it was drawn."),
  }),
  examples: [
    { options: 2, seed: 1, input: ["a", "b", "c", "d"], output: ["a", "c"] },
    {
      options: { n: 1, weight: "w", as: "won" },
      input: [{ w: 0 }, { w: 5 }],
      output: [
        { w: 0, won: false },
        { w: 5, won: true },
      ],
    },
  ],
  run: async (input, { n, weight, replace, as }, context) => {
    context.willMake(n, 'Lower "n".');
    const table = await hold(input);
    const rowCount = await countRows(table);
    if (rowCount === 0 && n > 0) context.warn("too-few", `there are no rows to draw ${n} from`);
    const wanted = rowCount === 0 ? 0 : n;
    const random = context.random();
    const weights =
      weight === undefined
        ? undefined
        : Float64Array.from(await amountsOf(table, weight, 0, context), (amount) => numberOf(amount) ?? 0);
    const count = weights ? weights.reduce((above, each) => above + Number(each > 0), 0) : rowCount;
    if (wanted > count && !(replace && count > 0)) {
      const advice = count > 0 ? ' Lower "n", or set "replace".' : "";
      const message = `cannot draw ${n} from ${count} rows${weights ? " with a weight above 0" : ""}.${advice}`;
      const fixes = [fix("Draw with replacement", "step.replace", true), fix(`Draw ${count}`, "step.n", count)];
      throw new SluiceError("too-few", message, { count, fixes: count > 0 ? fixes : undefined });
    }
    let drawn: Iterable<number>;
    if (replace && wanted > 0)
      drawn = repeatedly(n, weights ? weightedDrawer(weights, random) : () => random.below(count), context);
    else drawn = weights ? drawWeighted(weights, wanted, random) : drawPositions(count, wanted, random);
    return pickOrMark(table, drawn, as);
  },
});
