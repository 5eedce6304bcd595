import { tableStep } from "../step.ts";
import { distinctMembers, SET_DETAILS, setOptions } from "./membership.ts";

export const intersect = tableStep({
  name: "intersect",
  summary: "Keep the items that another collection has too.",
  details: SET_DETAILS,
  options: setOptions,
  examples: [{ options: { with: ["d", "b"] }, input: ["a", "b", "a", "d"], output: ["b", "d"] }],
  run: async (table, { with: other, ...keys }, context) =>
    distinctMembers(table, "semi", await context.table(other), keys),
});
