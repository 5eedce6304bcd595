import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { csv, file, runFull, runItems, runText } from "../support/run.ts";

/** The step, its answer to no items, one item and its answer, items with nulls and their answer. */
const EDGES: [step: unknown, empty: unknown[], one: unknown, ofOne: unknown[], nulls: unknown[], ofNulls: unknown[]][] =
  [
    ["flatten", [], { a: [1] }, [{ "a[0]": 1 }], [null, { a: { b: null } }], [null, { "a.b": null }]],
    ["unflatten", [], { "a[0]": 1 }, [{ a: [1] }], [null, { "a.b": null }], [null, { a: { b: null } }]],
    ["parse-json", [], "[1]", [[1]], [null, "null", "[null]"], [null, "null", [null]]],
    [{ pluck: "$.a" }, [], { a: 1 }, [1], [null, { a: null }, {}], [null]],
    ["tree", [], "a", [{ name: "a", children: [] }], [null, [null, "a"]], [{ name: "a", children: [] }]],
    [
      "links",
      [],
      [1, 1],
      [{ id: 1, incoming: [1], outgoing: [1] }],
      [[null, null], { to: 1 }],
      [{ id: 1, incoming: [], outgoing: [] }],
    ],
    ["from-rows", [], ["a"], [], [["a"], [null], []], [{ a: null }, { a: null }]],
    [{ "to-rows": true }, [], { a: 1 }, [["a"], [1]], [{ a: null }, {}], [["a"], [null], [null]]],
    ["to-columns", [{}], { a: 1 }, [{ a: [1] }], [{}, { a: null }], [{ a: [null, null] }]],
    ["zip", [], [1, 2], [[1], [2]], [[null], [1]], [[null, 1]]],
    [{ transpose: 0 }, [], [1, 2], [[1], [2]], [[null], []], [[null, 0]]],
    [{ reshape: [-1, 1] }, [], 1, [[1]], [null, [null]], [[null], [null]]],
    [{ densify: { fill: 0 } }, [], [0, 0, 5], [[5]], [[0, 1, null]], [[0, null]]],
    [{ chunk: 2 }, [], 1, [[1]], [null, null, null], [[null, null], [null]]],
    [{ window: 2 }, [], 1, [], [null, 1], [[null, 1]]],
    [{ split: 2 }, [[], []], 1, [[1], []], [null, null], [[null], [null]]],
    ["flat", [], [1], [1], [null, [null], []], [null, null]],
  ];

test.each(EDGES)("%j on no items, one item and nulls", async (step, empty, one, ofOne, nulls, ofNulls) => {
  expect(await runItems([step], [])).toEqual(empty);
  expect(await runItems([step], [one])).toEqual(ofOne);
  expect(await runItems([step], nulls)).toEqual(ofNulls);
});

test.each([
  [{ flatten: true }, [{}, { a: { x: 1 }, x: 2 }], '(flatten): item 1: two values would be named "x"'],
  ["unflatten", [{}, { a: 1, "a.b": 2 }], '(unflatten): item 1: "a" and "a.b" claim the same place'],
  [{ "parse-json": "bdy" }, [{ body: "[]" }], '(parse-json): no field "bdy"; did you mean "body"?'],
  ["tree", [["a"], ["a", { b: 1 }]], "(tree): item 1: expected text or a number"],
  [{ tree: "pth" }, [{ path: "a" }], '(tree): no field "pth"'],
  [{ tree: { split: "/" } }, ["a/".repeat(600)], "(tree): item 0: the path has 600 levels"],
  ["links", [[1, 2], 3], "(links): item 1: expected a record, or a list of [from, to], found 3"],
  ["links", [{ from: 1, target: 2 }], '(links): no field "to"'],
  ["from-rows", [["a"], null], "(from-rows): item 1: expected a list, found null"],
  ["from-rows", [["a"], [1, 2]], "(from-rows): item 1: expected no more values than the 1 named"],
  ["from-rows", [["a", "a"]], '(from-rows): item 0: the header has "a" twice'],
  ["from-rows", [["a", null]], "(from-rows): item 0: expected a name in each cell"],
  ["to-rows", [{}, [1]], "(to-rows): item 1: expected a record"],
  [{ "to-rows": { fields: "b" } }, [{ a: 1 }], '(to-rows): no field "b"'],
  ["to-columns", [{}, 1], "(to-columns): item 1: expected a record"],
  ["zip", [[1], "x"], "(zip): item 1: expected a list"],
  ["zip", [[1], [1, 2]], "(zip): item 1 has length 2, but item 0 has 1"],
  ["zip", [{ a: [1], b: [] }], '(zip): "b" has length 0, but "a" has 1'],
  [{ zip: ["a"] }, [[1], [2]], "(zip): give a name for each list"],
  [{ zip: { with: [1] } }, [1, 2], "(zip): item 1 has no partner"],
  [{ zip: { with: [1, 2] } }, [1], "(zip): with has more items"],
  ["transpose", [[1], 2], "(transpose): item 1: expected a list"],
  [{ reshape: [2, 2] }, [1, 2, 3], "(reshape): the shape [2, 2] takes 4 values, but there are 3"],
  [{ reshape: -1 }, [1, {}], "(reshape): item 1: expected a list or a scalar"],
  [
    "densify",
    [
      [0, 0, 1],
      [0.5, 0, 1],
    ],
    '(densify): item 1: expected a whole number from 0 as "row", found 0.5',
  ],
  [{ densify: { shape: [1, 1] } }, [[0, 1, 1]], '(densify): item 0: expected a whole number from 0 to 0 as "column"'],
  [
    "densify",
    [
      [0, 0, 1],
      [0, 0, 2],
    ],
    "(densify): item 1: row 0, column 0 is given by item 0 too",
  ],
  ["densify", [[1e6, 1e6, 1]], "The matrix is 1000001 by 1000001"],
  [{ split: 1e12 }, [1], "(split): this would make 1,000,000,000,000 items"],
  [{ chunk: { size: 1e12, pad: 0 } }, [1], "(chunk): this would hold"],
])("%j refuses bad input %#", async (step, input, message) => {
  await expect(runItems([step], input)).rejects.toThrow(message);
});

test.each([
  [{ pluck: "places" }, "is not a JSONPath"],
  [{ reshape: [-1, -1] }, "only one -1"],
  [{ "from-rows": ["a", "a"] }, "must not repeat a name"],
  [{ zip: { as: "a" } }, "needs with"],
  [{ zip: { with: [], names: "a" } }, "must be two names"],
])("%j is a bad recipe", async (step, message) => {
  await expect(runItems([step], [])).rejects.toThrow(message);
});

describe("rows from CSV", () => {
  const text = "zip,2024,price,day\n00501,9007199254740993,1.50,03/04/2026\n10001,2,N/A,05/06/2026\n";

  test.each([
    [["flatten", "unflatten"]],
    [["parse-json"]],
    [[{ pluck: "$" }]],
    [[{ chunk: 5 }, "flat"]],
    [["to-columns", "zip"]],
    [[{ "to-rows": true }, "transpose", "transpose", { reshape: [-1, 4] }, "from-rows"]],
  ])("keep their spelling through %j", async (steps) => {
    expect(await runText(steps, csv(text), "csv")).toBe(text);
  });

  test.each(["transpose", "zip", "from-rows", { reshape: -1 }])("make %j ask for to-rows", async (step) => {
    await expect(runItems([step], csv(text))).rejects.toThrow(/item 0: .*to-rows/);
  });

  test("are paths for tree", async () => {
    const lines = await runItems([{ tree: { outline: true, indent: "-" } }], csv("a,b\nx,1.50\nx,\ny,2\n"));
    expect(lines).toEqual(["x", "-1.50", "y", "-2"]);
  });

  test("link a column of numbers to one of text", async () => {
    const nodes = await runItems(["links"], csv("from,to\n1,2\n2,end\n"));
    expect(nodes[1]).toEqual({ id: "2", incoming: [1], outgoing: ["end"] });
  });

  test("compare as numbers in a JSONPath filter", async () => {
    expect(await runItems([{ chunk: 9 }, { pluck: "$[?@.price < 2].zip" }], csv(text))).toEqual(["00501"]);
  });
});

test("from-rows undoes to-rows", async () => {
  const cell = fc.constantFrom("null", "1", '"x"', "[1]", '{"k":2}');
  const record = fc.tuple(cell, cell, cell).map(([a, b, c]) => `{"b":${a},"7":${b},"__proto__":${c}}`);
  await fc.assert(
    fc.asyncProperty(fc.array(record), async (records) => {
      const lines = records.map((line) => `${line}\n`).join("");
      const input = file("in.json", `[${records.join()}]`);
      expect(await runText([{ "to-rows": true }, "from-rows"], input, "ndjson")).toBe(lines);
    }),
    { seed: 1, numRuns: 20 },
  );
});

test("zip pads either side", async () => {
  expect(await runItems([{ zip: { with: [7, 8], pad: 0, names: ["a", "b"] } }], [1])).toEqual([
    { a: 1, b: 7 },
    { a: 0, b: 8 },
  ]);
  expect(await runItems([{ zip: { pad: null } }], [[1], []])).toEqual([[1, null]]);
});

test("parse-json keeps long numbers, and warns of broken JSON in a named field", async () => {
  const { text, report } = await runFull([{ "parse-json": "A" }], [{ a: "[9007199254740993]" }, { a: "{cut" }], {
    to: "ndjson",
  });
  expect(text).toBe('{"a":[9007199254740993]}\n{"a":"{cut"}\n');
  expect(report.warnings).toEqual([
    { code: "invalid-json", step: "step 1 (parse-json)", message: expect.stringContaining("item 1") },
  ]);
});

test("pluck warns when nothing matches", async () => {
  const { items, report } = await runFull([{ pluck: "$[*].a" }], [{ a: 1 }]);
  expect([items, report.warnings[0].code]).toEqual([[], "no-match"]);
});
