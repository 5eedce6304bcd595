import * as z from "zod";
import { shuffledPositions } from "../../algorithms/draws.ts";
import { countRows, pick } from "../../table/rows/bridge.ts";
import { hold } from "../../table/rows/store.ts";
import { tableStep } from "../step.ts";

export const shuffle = tableStep({
  name: "shuffle",
  summary: "Put the rows in a random order, each equally likely.",
  details: "The recipe's `seed`, or the one in the report, gives the same order again.",
  options: z.strictObject({}),
  examples: [{ seed: 1, input: [1, 2, 3, 4], output: [3, 4, 2, 1] }],
  run: async (input, _, context) => {
    const table = await hold(input);
    return pick(table, shuffledPositions(await countRows(table), context.random()));
  },
});
