// A day with no rows fails no recipe that works on a full file.
import { expect, test } from "vitest";
import { stepsByName } from "../../lib/steps/catalogue.ts";
import { csv, runFull } from "../support/run.ts";

const isRecord = (item) => item?.constructor === Object;

/** `assert` is there to fail, and the others ask for a place in a grid or a list, which an empty one lacks. */
const EXEMPT = ["assert", "blend", "neighbours", "path"];

/** Each step's first example that has an input. */
const EXAMPLES = [...stepsByName().values()].flatMap(({ step }) => {
  const example = step.examples.find(({ input }) => input?.length > 0);
  return example && !EXEMPT.includes(step.name) ? [[step.name, example]] : [];
});

test.each(EXAMPLES)("%s takes no rows", async (name, { options = null, input }) => {
  const fields = input.every(isRecord) ? [...new Set(input.flatMap(Object.keys))] : [];
  const none = fields.length > 0 ? csv(`${fields.map((field) => JSON.stringify(field))}\n`) : [];
  const { report } = await runFull([{ [name]: options }], none);
  expect(report.error).toBeUndefined();
});
