import { tableStep } from "../step.ts";
import { distinctMembers, SET_DETAILS, setOptions } from "./membership.ts";

export const except = tableStep({
  name: "except",
  summary: "Keep the items that another collection lacks.",
  details: SET_DETAILS,
  options: setOptions,
  examples: [{ options: { with: ["d", "b"] }, input: ["a", "b", "a", "d"], output: ["a"] }],
  run: async (table, { with: other, ...keys }, context) =>
    distinctMembers(table, "anti", await context.table(other), keys),
});
