import fc from "fast-check";
import { expect, test } from "vitest";
import { check, RecipeError } from "../../lib/index.ts";
import { parseRecipe } from "../../lib/recipe/parse.ts";
import { runFull, runText } from "../support/run.ts";

test.each([
  ["steps:\n  - reverse\n  - distnct: a", 'line 3: step 2: no step "distnct"; did you mean "distinct"?'],
  [
    "steps:\n  - join:\n      with: a.csv\n      how: lefft",
    /line 4: step 1 \(join\): how: expected one of .*found "lefft"; did you mean "left"\?/,
  ],
  [
    "steps:\n  - join:\n      with: a.csv\n      onn: k",
    'line 4: step 1 (join): no option "onn"; did you mean "on"? The options are "with", "on", "how"',
  ],
  ["steps: [uniq]", 'no step "uniq"; did you mean "distinct"?'],
  ["steps: [sql: drop table input]", '"drop table input" must be one SELECT'],
  ["steps:\n  - filter", "line 2: step 1 (filter): where is required"],
  ["steps:\n  - top: -1", "line 2: step 1 (top): n: expected at least 0, found -1"],
  ["steps:\n  - sort: [a, {field: b, as: natrual}]", /by\[1\]\.as: .*did you mean "natural"/],
  ["steps:\n  - cast: {a: integr}", /step 1 \(cast\): a: .*did you mean "integer"/],
  ["steps:\n  - select: {fields: {a: 1}}", /fields: expected text or a list, found the record/],
  ["steps:\n  - sort: a\n    filter: b", /line 2: step 1: expected a step's name, or a map with one key/],
  ["step: []", /no option "step"; did you mean "steps"/],
  ["steps: []\ninput:\n  delimeter: ';'", /line 3: input: no option "delimeter"; did you mean "delimiter"/],
  ["steps: []\nsteps: []", 'line 2: the key "steps" is given twice'],
  ["steps:\n  - sort: [a\n", /line \d: not valid YAML/],
  ["steps:\n  - reverse\n  - filter: a >", /line 3: step 2 \(filter\): cannot read "a >"/],
  ["steps: []\nversion: 2", /line 2: version/],
  ["", /a recipe is a map/],
])("%j", async (text, message) => {
  await expect(check(text)).rejects.toThrow(message);
});

test("every problem is listed at once", async () => {
  const error = await check("steps:\n  - nope\n  - chunk: 0\nmaxRejects: some").catch((thrown) => thrown);
  expect(error.problems.map(({ line }) => line).sort()).toEqual([2, 3, 4]);
});

test("inline values keep their spelling and their keys", async () => {
  const recipe =
    "steps:\n  - concat: [{zip: 00501, hex: 0x1F, big: 12345678901234567890, __proto__: 1, 2: no, 1.50: ~}]";
  expect(await runText(recipe, [], "ndjson")).toBe(
    '{"zip":"00501","hex":"0x1F","big":12345678901234567890,"__proto__":1,"2":"no","1.50":null}\n',
  );
});

const ACCENTED = "steps:\n  - map: \"'café €'\"\n";

test.each([
  ["a byte-order mark", Buffer.from(`\uFEFF${ACCENTED}`), []],
  ["UTF-16", Buffer.from(`\uFEFF${ACCENTED}`, "utf16le"), []],
  ["big-endian UTF-16 with no mark", Buffer.from(ACCENTED, "utf16le").swap16(), []],
  ["carriage returns", Buffer.from(ACCENTED.replaceAll("\n", "\r")), []],
  ["windows-1252", Buffer.from(ACCENTED.replace("€", "\x80"), "latin1"), ["recipe-encoding"]],
])("a recipe saved with %s", async (_, bytes, warnings) => {
  const { items, report } = await runFull(bytes, [1]);
  expect([items, report.warnings.map(({ code }) => code)]).toEqual([["café €"], warnings]);
});

test("aliases work, but cannot blow up", () => {
  expect(parseRecipe("steps:\n  - &s {sort: a}\n  - *s").steps).toHaveLength(2);
  const levels = Array.from({ length: 30 }, (_, level) => `l${level + 1}: &l${level + 1} [*l${level}, *l${level}]`);
  expect(() => parseRecipe(`l0: &l0 x\n${levels.join("\n")}`)).toThrow(/aliases/);
  expect(() => parseRecipe("steps: &a [*a]")).toThrow(RecipeError);
  expect(() => parseRecipe(`steps: ${"[".repeat(20_000)}`)).toThrow(RecipeError);
  expect(() => parseRecipe(`# ${"x".repeat(5 << 20)}`)).toThrow(/is over \d+ bytes/);
});

test("a mutated recipe parses or gives a RecipeError", () => {
  const sound = Buffer.from(
    "input: {delimiter: ';'}\nsteps:\n  - &f {filter: a > 1}\n  - sort: [-a, {field: b, order: [x]}]\n  - *f\n  - cast: {a: date}\n",
  );
  const edits = fc.array(
    fc.tuple(fc.nat(sound.length - 1), fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from("[]{}:,-*&!?\n ")))),
    { maxLength: 3 },
  );
  const property = fc.property(edits, (changes) => {
    const bytes = Buffer.from(sound);
    for (const [index, byte] of changes) bytes[index] = byte;
    let outcome;
    try {
      outcome = Array.isArray(parseRecipe(bytes).steps);
    } catch (error) {
      outcome = error instanceof RecipeError || error;
    }
    expect(outcome).toBe(true);
  });
  fc.assert(property, { seed: 5, numRuns: 600 });
});
