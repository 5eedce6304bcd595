import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { csv, runFull, runItems, runText } from "../support/run.ts";

test.each([
  ["interleave", [1, 2], [1, 2], [[null, 1], [], [null]], [null, null, 1]],
  ["arrange", 1, [1], [null, 2, 1, null, 3], [1, 3, 2, null, null]],
  ["spread", 1, [1], [null, null, 1], [null, 1, null]],
  ["uniquify", 1, [1], [null, "a", null, "a"], [null, "a", null, "a(1)"]],
])("%s on no items, one item and nulls", async (step, one, ofOne, nulls, ofNulls) => {
  expect(await runItems([step], [])).toEqual([]);
  expect(await runItems([step], [one])).toEqual(ofOne);
  expect(await runItems([step], nulls)).toEqual(ofNulls);
});

test.each([
  ["interleave", [[1], 2], "(interleave): item 1: expected a list, found 2"],
  ["interleave", csv("a\n1\n"), "to-rows"],
  [{ interleave: { pad: null, random: true } }, [], "does not go with random"],
  [{ arrange: { by: "b" } }, [{ a: 1 }], '(arrange): no field "b"'],
  [{ arrange: { by: { as: "number" } } }, [1, "x"], '(arrange): item 1: "value" is "x", which is not a number'],
  [{ spread: "b" }, [{ a: 1 }], '(spread): no field "b"'],
  [{ spread: "value % 2" }, [1, "x"], '(spread): item 1: "value" is "x", which is not a number'],
  ["uniquify", ["a", ["a"]], '(uniquify): item 1: "value" is ["a"], which is not text'],
  ["uniquify", csv("a,b\n1,2\n"), "Name the field"],
])("%j refuses bad input %#", async (step, input, message) => {
  await expect(runItems([step], input)).rejects.toThrow(message);
});

test("a random interleave replays from the report's seed", async () => {
  const lists = [[..."abcdefghij"], [..."0123456789"]];
  const steps = [{ interleave: { random: true } }];
  const { items, report } = await runFull(steps, lists);
  expect(await runItems({ steps, seed: report.seed }, lists)).toEqual(items);
});

test("arrange deals sorted values left and right, and ties keep their order", async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.nat(5), { maxLength: 15, size: "max" }),
      fc.constantFrom("peak", "valley"),
      async (values, shape) => {
        const sorted = values.toSorted((a, b) => (shape === "peak" ? a - b : b - a));
        const side = (parity: number): number[] => sorted.filter((_, index) => index % 2 === parity);
        const rows = values.map((n, id) => ({ n, id }));
        const left = [...rows];
        const expected = [...side(0), ...side(1).reverse()].flatMap((n) =>
          left.splice(
            left.findIndex((row) => row.n === n),
            1,
          ),
        );
        expect(await runItems([{ arrange: { shape, by: "n" } }], rows)).toEqual(expected);
      },
    ),
    { seed: 1, numRuns: 20 },
  );
});

describe("spread", () => {
  test("warns, and has the fewest clashes, when one key is too common", async () => {
    const { items, report } = await runFull(["spread"], ["a", "a", "a", "a", "b"]);
    expect(items).toEqual(["a", "b", "a", "a", "a"]);
    expect(report.warnings).toMatchObject([
      { code: "cannot-spread", count: 2, message: expect.stringContaining("2 rows follow") },
    ]);
  });

  test("follows a sort, compares numbers by value, and keeps each cell's spelling", async () => {
    const text = await runText(
      [{ sort: "-id" }, { spread: '"Unit price"' }],
      csv("id,Unit price\n1,2\n2,1.50\n3,1.5\n"),
      "csv",
    );
    expect(text).toBe("id,Unit price\n3,1.5\n1,2\n2,1.50\n");
  });

  test("compares whole records deeply", async () => {
    const [x, same, y] = [
      { a: [1], b: 2 },
      { b: 2, a: [1] },
      { a: ["1"], b: 2 },
    ];
    expect(await runItems(["spread"], [x, same, y])).toEqual([x, y, same]);
  });
});

describe("uniquify", () => {
  test("changes only the repeats", async () => {
    expect(await runItems(["uniquify"], [7, 7, "", "", 'a"\n', 'a"\n'])).toEqual([
      7,
      "7(1)",
      "",
      "(1)",
      'a"\n',
      'a"\n(1)',
    ]);
    expect(await runItems([{ uniquify: "a" }], [{ a: "x" }, { b: 1 }, { a: "x" }])).toEqual([
      { a: "x" },
      { b: 1 },
      { a: "x(1)" },
    ]);
  });

  test("numbers in the rows' present order, into another field", async () => {
    const text = await runText(
      ["reverse", { uniquify: { field: "n", as: "u" } }],
      csv("id,n\n1,1.50\n2,1.50\n"),
      "csv",
    );
    expect(text).toBe("id,n,u\n2,1.50,1.50\n1,1.50,1.50(1)\n");
  });
});
