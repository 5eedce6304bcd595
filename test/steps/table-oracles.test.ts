// Table steps against plain loops.
import fc from "fast-check";
import { expect, test } from "vitest";
import { csv, runFull, runItems, runText } from "../support/run.ts";

const key = fc.constantFrom(1, 2, 3, 10, null);
const rowsOf = (name) =>
  fc.array(key, { minLength: 1, maxLength: 8 }).map((keys) => keys.map((k, index) => ({ k, [name]: index })));
const check = (...parts) => fc.assert(fc.asyncProperty(...parts), { seed: 11, numRuns: 15 });
const nullsLast = (a, b) => (a ?? Infinity) - (b ?? Infinity) || 0;

test("join", () =>
  check(rowsOf("a"), rowsOf("b"), fc.constantFrom("inner", "left", "right", "full"), async (left, right, how) => {
    const matches = (x, y) => x.k !== null && x.k === y.k;
    const paired = left.flatMap((x) => {
      const found = right.filter((y) => matches(x, y)).map((y) => ({ ...x, b: y.b }));
      return found.length === 0 && (how === "left" || how === "full") ? [{ ...x, b: null }] : found;
    });
    const alone = how === "right" || how === "full" ? right.filter((y) => !left.some((x) => matches(x, y))) : [];
    expect(await runItems([{ join: { with: right, on: "k", how } }], left)).toEqual([
      ...paired,
      ...alone.map((y) => ({ ...y, a: null })),
    ]);
  }));

test("sort is stable with nulls last", () =>
  check(rowsOf("a"), async (rows) => {
    expect(await runItems([{ sort: "k" }], rows)).toEqual(rows.toSorted((x, y) => nullsLast(x.k, y.k)));
  }));

test("rank against a leaderboard", () =>
  check(rowsOf("a"), rowsOf("b"), fc.constantFrom("dense", "competition"), async (rows, board, method) => {
    const places = rows.map(({ k }) => {
      const before = board.map((other) => other.k).filter((other) => nullsLast(other, k) < 0);
      return 1 + (method === "dense" ? new Set(before).size : before.length);
    });
    expect(await runItems([{ rank: { by: "k", against: board, method } }], rows)).toEqual(places);
  }));

test("slice is JavaScript's slice", () =>
  check(
    fc.integer({ min: -7, max: 7 }),
    fc.integer({ min: -7, max: 7 }),
    fc.integer({ min: 1, max: 3 }),
    async (start, end, step) => {
      const items = [0, 1, 2, 3, 4];
      expect(await runItems([{ slice: { start, end, step } }], items)).toEqual(
        items.slice(start, end).filter((_, index) => index % step === 0),
      );
    },
  ));

test("gaps cover exactly the absent numbers", () =>
  check(fc.array(fc.integer({ min: -3, max: 14 })), async (numbers) => {
    const runs = await runItems([{ gaps: { from: 0, to: 11 } }], numbers);
    const covered = runs.flatMap(({ start, length }) => Array.from({ length }, (_, offset) => start + offset));
    expect(covered).toEqual([...Array(12).keys()].filter((number) => !numbers.includes(number)));
    expect(runs.every((run, index) => index === 0 || run.start > runs[index - 1].end + 1)).toBe(true);
  }));

test("applying a diff to the older rows gives the newer", () =>
  check(rowsOf("a"), rowsOf("a"), async (newer, older) => {
    const rest = older.map((row) => JSON.stringify(row));
    for (const { before, after } of await runItems([{ diff: { with: older, by: "k" } }], newer)) {
      if (before) expect(rest.splice(rest.indexOf(JSON.stringify(before)), 1)).toEqual([JSON.stringify(before)]);
      if (after) rest.push(JSON.stringify(after));
    }
    expect(rest.sort()).toEqual(newer.map((row) => JSON.stringify(row)).sort());
  }));

test("pivot undoes unpivot", () =>
  check(
    fc.array(fc.record({ x: key, X: fc.constantFrom("a", 1.5, [1], null) }, { noNullPrototype: true }), {
      minLength: 1,
    }),
    async (cells) => {
      const wide = cells.map((row, id) => ({ id, ...row }));
      expect(
        await runItems([{ unpivot: "id" }, { pivot: { by: "id", names: "name", values: "value" } }], wide),
      ).toEqual(wide);
    },
  ));

test("decimal sums and products are those of big integers", () =>
  check(
    fc.array(fc.tuple(fc.bigInt({ min: -(10n ** 14n), max: 10n ** 14n }), fc.bigInt({ min: 0n, max: 10n ** 9n })), {
      minLength: 1,
    }),
    async (pairs) => {
      const decimal = (units, scale) =>
        `${units < 0 ? "-" : ""}${String(units < 0 ? -units : units)
          .padStart(scale + 1, "0")
          .replace(new RegExp(`(\\d{${scale}})$`), ".$1")}`;
      const input = csv(["a,b", ...pairs.map(([a, b]) => `${decimal(a, 2)},${decimal(b, 4)}`)].join("\n"));
      const total = pairs.reduce((sum, [a, b]) => sum + a * b, 0n);
      expect(await runText([{ group: { aggregate: { s: "sum(a * b)" } } }], input, "csv")).toBe(
        `s\n${decimal(total, 6).replace(/\.?0*$/, "")}\n`,
      );
    },
  ));

test("values of several types sort by type, then by value", async () => {
  const sorted = [false, true, -10, -2.5, -2, 0, 9, 10, "", "10", "9", [], [1], [1, 0], [2], {}, { a: 1 }, null];
  expect(
    await runItems(
      [{ map: "[value]" }, "reverse", { sort: "value" }, { map: "value[1]" }],
      sorted.filter((item) => item?.constructor !== Object),
    ),
  ).toEqual(sorted.filter((item) => item?.constructor !== Object));
  expect(
    await runItems(
      [{ sort: "v" }, { map: "v" }],
      sorted.toReversed().map((v) => ({ v })),
    ),
  ).toEqual(sorted);
});

test.each([
  [
    "integer",
    ["007", " 4 ", "1e3", "2.0", "-0", 5, "", "9007199254740993", "1,000", "NaN"],
    "7 4 1000 2 0 5 null 9007199254740993 1000 null",
    ["1.5", "0x1F", "1_000", true, [1]],
  ],
  [
    "number",
    ["1.50", ".5", "1e-7", "+3", `0.${"1".repeat(40)}`, "$5"],
    `1.5 0.5 1e-7 3 0.${"1".repeat(40)} 5`,
    ["inf", "1.2.3", "$"],
  ],
  ["boolean", ["Yes", "f", 1, false], "true false true false", ["maybe", 2]],
  ["date", ["2026-02-28", " 2026-03-01 "], '"2026-02-28" "2026-03-01"', ["2026-02-30", "02/03/2026", "epoch", 5]],
  ["date", ["2026-02-28T23:30:00-02:00"], '"2026-03-01T01:30:00"', []],
  ["text", [1.5, true, [1]], '"1.5" "true" "[1]"', []],
])("cast to %s", async (type, good, written, bad) => {
  const { text, rejects } = await runFull([{ cast: { value: type } }], [...good, ...bad], { to: "ndjson" });
  expect(text.trim().replaceAll("\n", " ")).toBe(written);
  expect(rejects.map(({ item }) => item)).toEqual(bad);
});

test("a rule rejects a value of the wrong type, and names every rule that it breaks", async () => {
  const { items, rejects } = await runFull(
    [{ validate: { rules: { positive: "x > 0", small: "x < 9" } } }],
    csv("x\n1\nlots\n-1\n"),
  );
  expect(items).toEqual([{ x: "1" }]);
  expect(rejects.map(({ line, reason }) => [line, reason])).toEqual([
    [3, "positive, small"],
    [4, "positive"],
  ]);
});

test("the same file can be joined twice, and clashing names never collide", async () => {
  const join = { join: { with: "other.csv", on: "k" } };
  const collections = { "other.csv": csv("K,v\n1.0,01\n") };
  expect(await runText([join, join], csv("k,v\n1,a\n"), "csv", { collections })).toBe(
    "k,v,v_right,v_right_right\n1,a,01,01\n",
  );
});

test("a repeated cell stops a pivot, unless it is aggregated", async () => {
  const rows = [
    { r: 1, c: "x", v: 1 },
    { r: 1, c: "x", v: 2 },
    { r: 2, c: "y", v: 4 },
  ];
  await expect(runItems([{ pivot: { names: "c", values: "v" } }], rows)).rejects.toThrow(
    /step 1 \(pivot\).*\{"r":1,"c":"x"\}.*aggregate/,
  );
  expect(await runItems([{ pivot: { names: "c", values: "v", aggregate: "sum", fill: 0 } }], rows)).toEqual([
    { r: 1, x: 3, y: 0 },
    { r: 2, x: 0, y: 4 },
  ]);
});

test("renaming onto a field that stays is an error", async () => {
  await expect(runItems([{ rename: { a: "b" } }], [{ a: 1, b: 2 }])).rejects.toThrow(/two fields would be called "b"/);
  expect(await runItems([{ rename: { a: "b", b: "a" } }], [{ a: 1, b: 2 }])).toEqual([{ b: 1, a: 2 }]);
});

test("fill keeps to its groups and leaves filled cells as they are", async () => {
  const input = csv("g,x\na,1.0\nb,\na,\nb,4.50\na,3.0\n");
  expect(await runText([{ fill: { fields: "x", method: "linear", per: "g" } }], input, "csv")).toBe(
    "g,x\na,1.0\nb,\na,2\nb,4.50\na,3.0\n",
  );
  expect(await runText([{ fill: { fields: "x", method: "up", per: "g" } }], input, "csv")).toBe(
    "g,x\na,1.0\nb,4.50\na,3.0\nb,4.50\na,3.0\n",
  );
});
