import Ajv from "ajv/dist/2020.js";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { recipeJsonSchema } from "../../lib/recipe/json-schema.ts";
import { describeSteps } from "../../lib/steps/catalogue.ts";
import { runFull } from "../support/run.ts";

const steps = describeSteps();
const fitsSchema = new Ajv({ strict: false }).compile(recipeJsonSchema());

describe.each(steps.map((step) => [step.name, step]))("%s", (name, { examples, options }) => {
  test("has an example, and a description of each option", () => {
    expect(examples.length).toBeGreaterThan(0);
    expect(Object.keys(options.properties ?? {}).filter((option) => !options.properties[option].description)).toEqual(
      [],
    );
  });

  test.each(examples.map((example, index) => [index + 1, example]))("example %i", async (_, example) => {
    const recipe = { steps: [example.options === undefined ? name : { [name]: example.options }], seed: example.seed };
    const { report, items } = await runFull(recipe, example.input);
    expect(report.error?.message).toBeUndefined();
    expect(items).toEqual(example.output);
    expect(report.rows.rejected).toBe(example.rejected ?? 0);
    expect(fitsSchema(recipe)).toBe(true);
  });
});

test("the catalogue has 78 steps", () => {
  expect(steps).toHaveLength(78);
});

test("the recipe schema takes every sound acceptance recipe, and refuses misspelt ones", () => {
  const cases = JSON.parse(readFileSync(new URL("../cases.json", import.meta.url), "utf8"));
  expect(cases.filter(({ recipe, exit }) => exit !== 2 && !fitsSchema(recipe)).map(({ name }) => name)).toEqual([]);
  for (const step of ["distnct", { sort: { bye: "a" } }, { chunk: "two" }, "filter", { cast: { a: "int" } }]) {
    expect(fitsSchema({ steps: [step] }), JSON.stringify(step)).toBe(false);
  }
});
