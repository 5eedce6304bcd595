import { stack } from "../../table/rows/stack.ts";
import { hold } from "../../table/rows/store.ts";
import { tableStep } from "../step.ts";
import { distinctMembers, firstOfEachKey, SET_DETAILS, setOptions } from "./membership.ts";

export const union = tableStep({
  name: "union",
  summary: "Add the items of another collection that are not there yet.",
  details: SET_DETAILS,
  options: setOptions,
  examples: [{ options: { with: [2, 3, 4] }, input: [1, 2, 1], output: [1, 2, 3, 4] }],
  run: async (input, { with: other, ...keys }, context) => {
    const table = await hold(input);
    return stack([
      await firstOfEachKey(table, keys),
      await distinctMembers(await context.table(other), "anti", table, keys),
    ]);
  },
});
