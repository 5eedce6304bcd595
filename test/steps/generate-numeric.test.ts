import { describe, expect, test } from "vitest";
import { csv, runFull, runItems, runText } from "../support/run.ts";

const SOLVE = { solve: { expression: "x - value", between: [0, 9] } };
const KNAPSACK = { knapsack: { capacity: 5, weight: "value", value: "value" } };

/** The step, then pairs of an input and its output or error: no items, one item, nulls, the wrong shape. */
const EDGES = [
  [{ repeat: 2 }, [[], []], [[1], [1, 1]], [[null], [null, null]]],
  [
    "product",
    [[], []],
    [[[1]], [[1]]],
    [[[null], [1]], [[null, 1]]],
    [[[1], []], []],
    [[[1], 2], /item 1: expected a list/],
  ],
  [{ product: "-" }, [[[1], [null]], /item 1: expected a list of texts/]],
  [{ combinations: 1 }, [[], []], [[1], [[1]]], [[null], [[null]]]],
  [{ combinations: { size: 2, sample: 1 } }, [[], []], [[1], /cannot draw 1 .* only 0/]],
  ["permutations", [[], []], [[1], [[1]]], [[null], [[null]]]],
  ["shuffle", [[], []], [[1], [1]], [[null], [null]]],
  [{ sample: 1 }, [[], []], [[1], [1]], [[null], [null]]],
  [
    { sample: { n: 1, weight: "value" } },
    [[1, null], /item 1: expected a number/],
    [[1, -1], /item 1: .*not negative/],
    [[0], /from 0 rows with a weight/],
  ],
  [
    KNAPSACK,
    [[], []],
    [[5], [5]],
    [[6], []],
    [[1, null], /item 1: expected a number/],
    [[1, "a"], /item 1: "value" is "a"/],
  ],
  [
    SOLVE,
    [[], []],
    [[2], [2]],
    [
      [0, 1e-20, 9],
      [0, 1e-20, 9],
    ],
    [[null, 10], []],
    [[1, "a"], /item 1: "value" is "a"/],
  ],
  [{ solve: { expression: "1 / (x - value)", between: [0, 9] } }, [[0.7], []]],
  [
    { blend: [[1]] },
    [[], /has 0 rows and "with" has 1/],
    [[[2]], [[2]]],
    [[[null]], /item 0: expected a row of 1 numbers/],
    [[[256]], /item 0: .*0 to 255/],
  ],
  [{ blend: [[1], "x"] }, [[[1]], /in "with", item 1/]],
  [
    { dot: [0.1, 0.2] },
    [[], []],
    [[[1, 1]], [0.3]],
    [
      [[1, null], null],
      [null, null],
    ],
    [[[1, 1], [1]], /item 1: expected a row of 2 numbers/],
  ],
  [
    { neighbours: [0, 0] },
    [[], /outside the grid/],
    [[[1]], []],
    [[[1, null]], [{ row: 0, column: 1, value: null }]],
    [[[1], 2], /item 1: expected a list/],
  ],
  [
    { path: { from: [0, 0], to: [0, -1] } },
    [[], /outside the grid/],
    [[[1]], [[0, 0]]],
    [
      [[null, null]],
      [
        [0, 0],
        [0, 1],
      ],
    ],
    [[".#."], /no route/],
    [[[1], 2], /item 1/],
  ],
  [
    "farthest",
    [[], []],
    [[[1]], [{ from: [1], to: [1], distance: 0 }]],
    [[[1], [null]], /item 1: expected a row of 1 numbers/],
    [[[1], [1, 2]], /item 1/],
  ],
];

describe.each(EDGES.map(([step, ...pairs]) => [step, pairs]))("%j", (step, pairs) => {
  test.each(pairs)("on %j", async (input, expected) => {
    if (!(expected instanceof RegExp)) return expect(await runItems([step], input)).toEqual(expected);
    const name = typeof step === "string" ? step : Object.keys(step)[0];
    await expect(runItems([step], input)).rejects.toThrow(new RegExp(`^step 1 \\(${name}\\): .*${expected.source}`));
  });
});

test.each([
  [{ range: { from: 1, to: 0 } }, ""],
  [{ range: 0 }, "0"],
  [{ range: { from: 2n ** 53n, to: 2n ** 53n + 1n } }, "9007199254740992 9007199254740993"],
  [{ repeat: { times: 2, value: null } }, "null null"],
  [{ primes: 1 }, ""],
  [{ primes: 2 }, "2"],
])("a generator needs no input (%#)", async (step, expected) => {
  expect((await runText([step], undefined, "ndjson")).trim().replaceAll("\n", " ")).toBe(expected);
});

const DIGITS = [...Array(10).keys()];

test.each([
  ["product", Array(30).fill(DIGITS), /about 1\.00e\+30 items.*"sample"/],
  ["permutations", [...Array(5000).keys()], /more than 1e\+308 items/],
  [{ combinations: 20 }, [...Array(60).keys()], /4,191,844,505,805,495 items/],
  [{ range: 1e15 }, undefined, /slice/],
  [{ repeat: 1e12 }, [1], /1,000,000,000,000 items/],
  [{ primes: 1e14 }, undefined, /"count"/],
])("too much is refused at once, but a slice stops it (%#)", async (step, input, message) => {
  await expect(runItems([step], input)).rejects.toThrow(message);
  expect(await runItems([step, { slice: { start: 1, end: 3 } }], input)).toHaveLength(2);
});

test("the report's seed replays a run", async () => {
  const steps = ["shuffle", { sample: 6 }, { permutations: { sample: 3 } }];
  const { report, items } = await runFull(steps, DIGITS);
  expect(await runItems({ steps, seed: report.seed }, DIGITS)).toEqual(items);
  expect(await runItems({ steps, seed: report.seed + 1 }, DIGITS)).not.toEqual(items);
});

test("knapsack takes decimals and a huge capacity exactly, and keeps each cell", async () => {
  const input = csv("id,weight,value\n01,600000000000.10,7\n02,399999999999.91,6\n03,399999999999.90,5.50\n");
  expect(await runText([{ knapsack: 1e12 }], input, "csv")).toBe(
    "id,weight,value\n01,600000000000.10,7\n03,399999999999.90,5.50\n",
  );
});

test("knapsack says so when it has no proof in time", async () => {
  const rows = Array.from({ length: 200 }, (_, index) =>
    Math.floor(1e12 * (1 + ((Math.sin(index) * 1e4) % 1) / 2)),
  ).map((weight) => ({ weight, value: weight }));
  const { report, items } = await runFull([{ knapsack: 5e13 }], rows, { deadline: Date.now() + 1500, memoryMb: 200 });
  expect([items, report.status]).toEqual([undefined, "failed"]);
  expect(report.error.message).toContain("no choice was proven optimal");
});

test("rows of numbers may come from CSV", async () => {
  const points = csv("x,y\n0,0\n3.0,4\n");
  expect(await runItems([{ dot: [1, 1] }], points)).toEqual([0, 7]);
  expect(await runItems(["farthest", { map: "distance" }], points)).toEqual([5]);
});
