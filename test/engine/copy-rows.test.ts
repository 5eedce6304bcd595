// A result whose rows are copied as bytes is the one that DuckDB writes when it has been made to hold every cell.
import { expect, test } from "vitest";
import { csv, file, runText } from "../support/run.ts";

const CSV =
  'id;note;k;price\r\n1;"a;b";x;1,50\r\n2;"say ""é""\nagain";y;2\r\n\r\n3;c,d;x;\r\n4;;z\r\n5;e;x;7;8\r\n6;"f";y;0,5';
const LINES =
  '{"id": 1, "k": "x", "n": {"a": [1, 2]}}\r\n{"id":2,"k":"y"}\n{"k":"x","id":3,"n":"é"}\n{"id":4,"k":null}';
const OTHER = [
  { k: "x", v: 'one, "two"' },
  { k: "y", v: "" },
];

const RECIPES = [
  [{ filter: "id > 1" }],
  [{ sort: ["k", "-id"] }],
  ["reverse", { derive: { twice: "2 * id" } }],
  [{ distinct: "k" }],
  [{ derive: { k: "upper(k)", last: "id + 1" } }],
  [{ select: ["k", "id"] }],
  ...["inner", "left", "right"].map((how) => [{ join: { with: OTHER, on: "k", how } }]),
  [{ join: { with: [...OTHER, ...OTHER], on: "k" } }],
];

/** Rows that have been through an item step are no file's any more. */
const THROUGH_ITEMS = [{ chunk: 1 }, "flat"];

test.each(RECIPES.map((steps) => [steps]))("%j", async (steps) => {
  for (const [input, to] of [
    [csv(CSV), "tsv"],
    [file("in.ndjson", LINES), "ndjson"],
    [file("in.ndjson", LINES), "json"],
  ]) {
    expect(await runText(steps, input, to)).toBe(await runText([...steps, ...THROUGH_ITEMS], input, to));
  }
});

test("no row leaves the header", async () => {
  expect(await runText([{ filter: "id > 9" }], csv(CSV), "tsv")).toBe("id\tnote\tk\tprice\n");
});

test("a key that is laid out bare is equal to the same key with an escape, and is not the empty text or null", async () => {
  const keys = ['"é"', '"\\u00e9"', '":"', '""', "null", '"null"', '"a\\"b"', '":"'];
  const input = file("in.ndjson", [...keys.map((key) => `{"k":${key}}`), "{}"].join("\n"));
  const text = await runText([{ group: { by: "k", aggregate: { n: "count(*)" } } }], input, "ndjson");
  const groups = text
    .trim()
    .split("\n")
    .map((line) => Object.values(JSON.parse(line)));
  expect(groups).toEqual([
    ["é", 2],
    [":", 2],
    ["", 1],
    [null, 2],
    ["null", 1],
    ['a"b', 1],
  ]);
});
