import fc from "fast-check";
import { expect, test } from "vitest";
import { parseJson } from "../../lib/values/json-parse.ts";
import { SluiceError } from "../../lib/values/errors.ts";
import { emptyShape, observe } from "../../lib/schema/shape.ts";
import { settingsFrom } from "../support/property.ts";
import { file, runFull, runItems, runText } from "../support/run.ts";
import { opened } from "../support/source.ts";

const setting = settingsFrom(8);
const collections = fc
  .array(fc.jsonValue({ maxDepth: 3, stringUnit: "grapheme" }), { maxLength: 6 })
  .map((items) => JSON.parse(JSON.stringify(items)));
const asLines = (items) => items.map((item) => `${JSON.stringify(item)}\n`).join("");

const read = (text, format, use) => opened(file("x", text), use, { format });

/** A reader may count too few words. */
const butWords = (shape) => ({
  ...shape,
  words: 0,
  element: shape.element && butWords(shape.element),
  fields: Array.from(shape.fields, ([name, field]) => [name, butWords(field)]),
});

test("the quick pass finds the items and the shape that parsing them does", () => {
  const property = fc.asyncProperty(collections, fc.constantFrom("ndjson", 0, 2), (items, layout) => {
    const shape = emptyShape();
    for (const item of items) observe(shape, parseJson(JSON.stringify(item)));
    const text = layout === "ndjson" ? asLines(items) : JSON.stringify(items, null, layout);
    return read(
      text,
      layout === "ndjson" ? layout : "json",
      (source) =>
        void expect([[...source.items()].length, butWords(source.layout().shape)]).toEqual([
          items.length,
          butWords(shape),
        ]),
    );
  });
  return fc.assert(property, setting(200));
}, 600_000);

test("any collection survives being taken apart into columns and put together", () => {
  const property = fc.asyncProperty(collections, async (items) => {
    const records = items.map((item, id) => ({ item, id }));
    expect(
      await runItems([{ drop: "id" }, "reverse", { map: "item" }, "reverse"], file("x.ndjson", asLines(records))),
    ).toEqual(items);
  });
  return fc.assert(property, setting(25));
}, 600_000);

test("mutated JSON gives what JSON.parse does, or a result or a clear error where that fails", () => {
  const sound = '[{"a":1.5,"b":[true,null,"x\\n\\u00e9"],"c":{"d":-2e3}},\n{"a":7,"b":[],"c":{}},"s"]';
  const edits = fc.array(fc.tuple(fc.nat(sound.length - 1), fc.constantFrom(..."{}[]\",:\\ \n01e-./a'", "")), {
    minLength: 1,
    maxLength: 3,
  });
  const property = fc.asyncProperty(edits, async (changes) => {
    const characters = [...sound];
    for (const [at, character] of changes) characters[at] = character;
    const text = characters.join("");
    const outcome = await read(text, "json", (source) => [...source.items()]).catch((error) => error);
    const strict = await Promise.resolve()
      .then(() => parseJson(text))
      .catch(() => undefined);
    if (Array.isArray(strict)) expect(outcome).toEqual(strict);
    else expect(Array.isArray(outcome) || outcome instanceof SluiceError).toBe(true);
  });
  return fc.assert(property, setting(600));
}, 600_000);

test("no cut of a document gives a shorter ok", async () => {
  const text = '[{"a":1},\n{"a":22},\n{"a":"x"}]';
  for (let length = 1; length < text.length; length++)
    expect((await runFull([], file("x.json", text.slice(0, length)))).report.status, text.slice(0, length)).not.toBe(
      "ok",
    );
  expect((await runFull([], file("x.ndjson", '{"a":1}\n{"a":2'))).rejects).toMatchObject([{ line: 2 }]);
});

test.each([
  [
    "as people type it",
    "[{a: 'x', /* c */ n: 12345678901234567890123,}, // d\n]",
    '{"a":"x","n":12345678901234567890123}\n',
    ["loose-json"],
  ],
  ["a repeated key", '{"a":1,"a":2}', '{"a":2}\n', ["repeated-key"]],
  ["half a character", '["\\ud800"]', '"\uFFFD"\n', ["lone-surrogate"]],
  ["printed values in a row", '{\n "a": 1\n}\n{\n "a": 2\n}', '{"a":1}\n{"a":2}\n', []],
  ["spaces, CRLF and blank lines", '{"a": 1}\r\n\r\n {"a": 2}\r\n', '{"a":1}\n{"a":2}\n', []],
])("JSON with %s", async (_, text, expected, warnings) => {
  const outcome = await runFull([{ filter: "true" }], file("x.json", text), { to: "ndjson" });
  expect([outcome.text, outcome.report.warnings.map(({ code }) => code)]).toEqual([expected, warnings]);
});

test("a path finds the items, and one that finds nothing or nesting past the limit is an error", async () => {
  const input = file("x.json", '{"data":{"rows":[{"a":1},{"a":2}]}}');
  expect(await runItems({ steps: [], input: { path: "$.data.rows" } }, input)).toEqual([{ a: 1 }, { a: 2 }]);
  await expect(runItems({ steps: [], input: { path: "$.rows" } }, input)).rejects.toThrow(/path/);
  await expect(runItems([], file("x.json", "[".repeat(100_000)))).rejects.toThrow(/nested too deeply/);
});

test("a Markdown table shows each cell as text", async () => {
  const [head, rule, row] = (await runText([], [{ a: "x|y\nz", b: "<i>" }], "markdown")).trimEnd().split("\n");
  expect([head, rule]).toEqual(["| a | b |", "| --- | --- |"]);
  expect(row).toMatch(/^\| x\\\|y<br>z \| (\\<|&lt;)i/);
});

test("a missing field points to the rows that a document wraps", async () => {
  const input = file("in.json", '{"n": 1, "the rows": [{"a": 1}]}');
  const { message } = (await runFull([{ select: "a" }], input)).report.error;
  expect(message).toMatch(/^step 1 \(select\): no field "a"\. The fields are "n", "the rows"\. The file is one item/);
  const path = message.split("input.path to ")[1];
  expect(await runItems({ input: { path }, steps: [{ select: "a" }] }, input)).toEqual([{ a: 1 }]);
});

test.each(["json", "ndjson"])("the words in %s are counted, so that no query has to look at them", async (format) => {
  const names = ["City 1", "North", "Mary", "Ødegaard", "NA", "May 5 2026", "12"];
  const lines = names.concat(names).map((name) => JSON.stringify({ name }));
  const content = format === "json" ? `[${lines}]` : lines.join("\n");
  await opened(file(`in.${format}`, content), (source) =>
    expect(source.layout().shape.fields.get("name").words).toBe(8),
  );
});
