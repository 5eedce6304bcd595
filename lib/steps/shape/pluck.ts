import * as z from "zod";
import { compileJsonPath } from "../../algorithms/json-path/compile.ts";
import { messageOf } from "../../values/errors.ts";
import { headerWithAnswer } from "../headers.ts";
import { field } from "../options.ts";
import { itemStep } from "../step.ts";
import { answered } from "./change-items.ts";

const jsonPath = z.string().superRefine((path, context) => {
  try {
    compileJsonPath(path);
  } catch (error) {
    const message = `is not a JSONPath such as $.items[*].name: ${messageOf(error)}`;
    context.addIssue({ code: "custom", message, isPredicate: true });
  }
});

export const pluck = itemStep({
  name: "pluck",
  summary: "Take every match of a JSONPath in every item.",
  details:
    "The path follows RFC 9535: `.name`, `['any name']`, `[0]`, `[-1]`, `[1:3]`, `[*]`, `..name` for any depth, and " +
    "filters such as `[?@.price < 10]` with the functions `length`, `count`, `value`, `match` and `search`. `$` is " +
    "one item, so it is an element, not the array, of a JSON file that holds an array. Names match exactly. A path " +
    "that matches nothing in any item gives a warning.",
  options: z.strictObject({
    path: jsonPath.describe("A JSONPath, starting with `$`."),
    as: field.optional().describe("Keep each item, with the list of its matches in this field."),
  }),
  examples: [
    {
      options: "$.places[*].name",
      input: [{ places: [{ name: "Oslo" }, { name: "Lima" }] }],
      output: ["Oslo", "Lima"],
    },
    {
      options: { path: "$.marks[?@ >= 50]", as: "passed" },
      input: [{ marks: [40, 72] }],
      output: [{ marks: [40, 72], passed: [72] }],
    },
  ],
  rowByRow: () => true,
  header: headerWithAnswer,
  *run(items, { path, as }, context) {
    const matchesIn = compileJsonPath(path, () => context.tick());
    let hasItems = false;
    let hasMatches = false;
    for (const item of items) {
      const matches = matchesIn(item);
      hasItems = true;
      hasMatches ||= matches.length > 0;
      if (as === undefined) yield* matches;
      else yield answered(item, as, matches);
    }
    if (hasItems && !hasMatches) context.warn("no-match", `${path} matches nothing; $ stands for each item in turn`);
  },
});
