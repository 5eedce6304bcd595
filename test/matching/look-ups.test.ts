import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { looseText } from "../../lib/algorithms/matching/fold.ts";
import { settingsFrom } from "../support/property.ts";
import { csv, runFull, runItems, runText } from "../support/run.ts";

const settings = settingsFrom(14);
const withFile = (text) => ({ collections: { "b.csv": csv(text) } });
const messages = ({ report }) => report.warnings.map(({ message }) => message).join("\n");

describe("joins by order agree with a nested loop", () => {
  const value = fc.option(
    fc.integer({ min: -4, max: 12 }).map((half) => half / 2),
    { freq: 6 },
  );
  const key = fc.constantFrom("a", "a", "b", null);
  const rowsOf = (fields, id) =>
    fc
      .array(fc.record({ k: key, ...fields }), { minLength: 1, maxLength: 14, size: "max" })
      .map((rows) => rows.map((row, index) => ({ [id]: index, ...row })));
  const input = rowsOf({ x: value, y: value }, "i");
  const other = rowsOf({ low: value, high: value, from: value, to: value }, "j");
  const how = fc.constantFrom("inner", "left", "right", "full", "semi", "anti");

  function nestedLoop(ours, theirs, kind, matchesOf) {
    if (kind === "semi" || kind === "anti")
      return ours.filter((row) => matchesOf(row).length > 0 === (kind === "semi")).map(({ i }) => [i, null]);
    const kept = kind === "left" || kind === "full" ? [{ j: null }] : [];
    const pairs = ours.flatMap((row) => (matchesOf(row).length > 0 ? matchesOf(row) : kept).map(({ j }) => [row.i, j]));
    const rest = theirs.filter(({ j }) => !pairs.some((pair) => pair[1] === j)).map(({ j }) => [null, j]);
    return kind === "right" || kind === "full" ? [...pairs, ...rest] : pairs;
  }

  function check(options, choose) {
    const property = fc.asyncProperty(input, other, how, fc.boolean(), async (ours, theirs, kind, isKeyed) => {
      const join = { with: theirs, how: kind, ...(isKeyed && { on: "k" }), ...options };
      const rows = await runItems([{ join }], ours);
      const candidates = (row) => theirs.filter(({ k }) => !isKeyed || (k !== null && k === row.k));
      const expected = nestedLoop(ours, theirs, kind, (row) => choose(row, candidates(row)));
      expect(rows.map(({ i, j = null }) => [i, j])).toEqual(expected);
    });
    return fc.assert(property, { ...settings(7), endOnFailure: true });
  }

  const holds = (x, low, high) => x !== null && (low ?? x) <= x && x <= (high ?? x);

  test("asOf", () =>
    check({ asOf: { x: "from" } }, ({ x }, rows) =>
      rows
        .filter(({ from }) => x !== null && from !== null && from <= x)
        .sort((a, b) => a.from - b.from)
        .slice(-1),
    ));

  test("between", () =>
    check({ between: { x: ["low", "high"] } }, ({ x }, rows) => rows.filter(({ low, high }) => holds(x, low, high))));

  test("between, on two fields", () =>
    check({ between: { x: ["low", "high"], y: ["from", "to"] } }, ({ x, y }, rows) =>
      rows.filter(({ low, high, from, to }) => holds(x, low, high) && holds(y, from, to)),
    ));
});

describe("join", () => {
  const tiers = withFile("low,high,tier\n0,10,S\n10,,L\n");
  const between = { with: "b.csv", between: { kg: ["low", "high"] } };

  test("overlapping ranges warn, and fail under unique", async () => {
    const weights = csv("kg\n10\n3\n");
    expect(messages(await runFull([{ join: between }], weights, tiers))).toMatch(/1 row lay in several ranges.* 10$/);
    await expect(runItems([{ join: { ...between, unique: true } }], weights, tiers)).rejects.toThrow(/several ranges/);
  });

  test("a type mismatch among the values fails the run, by its line", async () => {
    await expect(runItems([{ join: between }], csv("kg\n1\n2\nheavy\n"), tiers)).rejects.toThrow(/line 4.*heavy/);
  });

  test("unmatched rows are rejected as they came, or fail the run", async () => {
    const weights = csv("id,kg\na,-1\nb,3\nc,\n");
    const { items, rejects } = await runFull([{ join: { ...between, unmatched: "reject" } }], weights, tiers);
    expect(items).toEqual([{ id: "b", kg: 3, low: 0, high: 10, tier: "S" }]);
    expect(rejects).toMatchObject([
      { line: 2, step: "join", reason: "no match for -1", item: { id: "a", kg: -1 } },
      { line: 4, item: { id: "c", kg: null } },
    ]);
    const failing = runItems([{ join: { ...between, unmatched: "fail" } }], weights, tiers);
    await expect(failing).rejects.toThrow("2 rows had no match; the first is line 2, with the key -1");
  });

  test("a row that matches twice is kept twice beside rejects", async () => {
    const join = { with: "b.csv", on: "k", unmatched: "reject" };
    expect(await runText([{ join }], csv("k\nx\ny\n"), "csv", withFile("k,n\nx,1\nx,2\n"))).toBe("k,n\nx,1\nx,2\n");
  });

  test("times that meet plain days warn", async () => {
    const months = withFile("low,high\n2026-03-01,2026-03-31\n");
    const outcome = await runFull([{ join: between }], csv("kg\n2026-03-31T10:00:00+02:00\n"), months);
    expect(messages(outcome)).toMatch(/met plain days in UTC[^]*a range ends as its last day begins/);
  });

  test("two prices from one day warn", async () => {
    const prices = withFile("since,price\n2026-01-01,1\n2026-01-01,2\n");
    const outcome = await runFull(
      [{ join: { with: "b.csv", asOf: { day: "since" } } }],
      csv("day\n2026-02-02\n"),
      prices,
    );
    expect(outcome.items[0].price).toBe(2);
    expect(messages(outcome)).toMatch(/2 rows for "2026-01-01"/);
  });
});

describe("loose keys", () => {
  const texts = [
    " Café  Rouge",
    "CAFE ROUGE",
    "cafe\u00a0rouge\t",
    "Cafe\u0301 Rouge",
    "STRASSE",
    "Straße",
    "007",
    "7",
  ];
  const more = ["A-007", "a-7", "1.05", "1.5", "000", "0", "é 01", "É 1", "x  y", "x y ", "e 01"];

  test.each(
    [["case"], ["spaces"], ["accents"], ["zeros"], ["case", "spaces", "accents", "zeros"]].map((each) => [each]),
  )("ignoring %j, SQL and JavaScript agree", async (loose) => {
    const all = [...texts, ...more];
    const keys = all.map((text) => looseText(text, loose));
    const expected = all.filter((_, index) => keys.indexOf(keys[index]) === index);
    expect(expected.length).toBeLessThan(all.length);
    expect(await runItems([{ distinct: { loose } }], all)).toEqual(expected);
  });

  test("true ignores case, spaces and accents, but not zeros", async () => {
    expect(await runItems([{ distinct: { loose: true } }], texts)).toEqual([" Café  Rouge", "STRASSE", "007", "7"]);
  });

  test.each([
    ["union", [{ k: "A" }, { k: "b" }]],
    ["intersect", [{ k: "A" }]],
    ["except", [{ k: "b" }]],
    ["merge", [{ k: "A", n: 1 }, { k: "b" }]],
  ])("%s takes them", async (step, expected) => {
    const options = { with: [{ k: "a ", n: 1 }], by: "k", loose: true };
    expect(await runItems([{ [step]: options }], [{ k: "A" }, { k: "b" }])).toEqual(expected);
  });

  test("they reach into lists, and a position is a key", async () => {
    const items = [
      ["A", 1],
      ["a ", 1],
      ["a", 2],
    ];
    expect(await runItems([{ distinct: { loose: true } }], items)).toEqual([items[0], items[2]]);
    expect(await runItems([{ group: { by: -1 } }], items)).toEqual([
      { "-1": 1, count: 2 },
      { "-1": 2, count: 1 },
    ]);
    expect(
      await runItems(
        [
          {
            merge: {
              with: [
                ["a", 9],
                ["z", 0],
              ],
              by: 0,
            },
          },
        ],
        items.slice(2),
      ),
    ).toEqual([
      ["a", 9],
      ["z", 0],
    ]);
  });
});

test("diff by cell lists what a loop over the cells finds", async () => {
  const cell = fc.constantFrom(1, 2, "x", null);
  const version = fc.uniqueArray(fc.record({ id: fc.nat(6), a: cell, b: cell, seen: cell }), {
    selector: ({ id }) => id,
    size: "max",
    maxLength: 6,
  });
  const property = fc.asyncProperty(version, version, async (now, then) => {
    const inOther = (rows, { id }) => rows.find((row) => row.id === id);
    const whole = (change, rows, others) =>
      rows
        .filter((row) => !inOther(others, row))
        .map(({ id }) => ({ change, id, field: null, before: null, after: null }));
    const changed = now.flatMap((row) =>
      ["a", "b"]
        .map((field) => ({
          change: "changed",
          id: row.id,
          field,
          before: inOther(then, row)?.[field],
          after: row[field],
        }))
        .filter(({ before, after }) => before !== undefined && before !== after),
    );
    const rows = await runItems([{ diff: { with: then, by: "id", ignore: "s*", cells: true } }], now);
    expect(rows).toEqual([...whole("added", now, then), ...changed, ...whole("removed", then, now)]);
  });
  await fc.assert(property, { ...settings(7), endOnFailure: true, examples: [[[], []]] });
});

test("a locale has its own alphabet, and an unknown one is refused", async () => {
  const names = ["Öl", null, "Zug", "apa"];
  expect(await runItems([{ sort: [{ locale: "sv", desc: true }] }], names)).toEqual(["Öl", "Zug", "apa", null]);
  await expect(runItems([{ sort: [{ as: "locale", locale: "xx" }] }], names)).rejects.toThrow(/no known language/);
});

test("a star is a pattern only where no field has that very name, and must fit a field", async () => {
  const input = csv("a*,ab,Q1,q2\n1,2,,4\n");
  expect(await runText([{ drop: "a*" }, { fill: { fields: "q*", value: 0 } }], input, "csv")).toBe("ab,Q1,q2\n2,0,4\n");
  expect(await runText([{ unpivot: { keep: ["*b", "q*"] } }], input, "csv")).toBe("ab,Q1,q2,name,value\n2,,4,a*,1\n");
  await expect(runItems([{ select: "z*" }], input)).rejects.toThrow('no field "z*"');
  const flat = await runFull([{ flatten: { fields: ["a*", "z"] } }], [{ ab: { x: 1 }, c: { y: 2 } }]);
  expect(flat.items).toEqual([{ "ab.x": 1, c: { y: 2 } }]);
  expect(messages(flat)).toMatch(/no item has a field "z"/);
});
