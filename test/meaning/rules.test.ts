// The rules of docs/values.md, each on the smallest file that shows it, as CSV and after an item step.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { itemStep, z } from "../../lib/index.ts";
import { settingsFrom } from "../support/property.ts";
import { csv, file, runFull, runItems, runText } from "../support/run.ts";

const column = (...cells) => csv(`id,x\n${cells.map((cell, id) => `${id},"${cell}"\n`).join("")}`);
const total = (expression) => [{ group: { aggregate: { y: expression } } }, { map: "y" }];
const ids = (step) => [step, { map: "id" }];
const codes = ({ report }) => report.warnings.map(({ code }) => code);

describe.each([[[]], [["flatten"]]])("after %j", (before) => {
  test.each([
    [total("sum(x)"), ["1.200,50 €", "-5 €", "3,25- €", "EUR 2"], [1194.25]],
    [total("sum(x)"), ["Rs. 12,34,567", "₹(67.00)"], [1234500]],
    [total("max(x)"), ["1e-08", ".5", "+20", "−30"], [20]],
    [total("max(x)"), ["N/A", "None"], [null]],
    [total("max(x)"), ["02134", "10001", "94105"], ["94105"]],
    [total("max(x) filter (where id < 2)"), ["9", "100", "red", "blue", "green"], [100]],
    [[{ filter: "id < 2" }, ...total("max(x)")], ["9", "100", "red", "blue", "green"], [100]],
    [
      [{ filter: "id < 2" }, "flatten", ...ids({ sort: "x" })],
      ["01/05/2026", "03/04/2026", "25/04/2026", "soon"],
      [1, 0],
    ],
    [[{ filter: "id < 1" }, "flatten", { map: "x * 1" }], ["1.234", "2.500,50", "offen"], [1234]],
    [total("max(case when id < 2 then x end)"), ["25/01/2026", "14/03/2026", "red", "blue", "green"], ["14/03/2026"]],
    [ids({ filter: "x <> 'tbd' and x > 5" }), ["9", "tbd", "1"], [0]],
    [ids({ filter: "x = '#N/A'" }), ["9", "#N/A"], [1]],
    [ids({ filter: "x = '€5'" }), ["$5", "€5"], [1]],
    [ids({ filter: "x > '$1,000'" }), ["$950", "$1,200"], [1]],
    [ids({ filter: "x >= '2026-03'" }), ["2026-02-28", "2026-03-01"], [1]],
    [ids({ filter: "x = '2026-03-15T08:30Z'" }), ["2026-03-15 10:30 +02:00", "2026-03-15T10:30:00Z"], [0]],
    [ids({ distinct: "x" }), ["2026-03-15T10:30:00.1234567+02:00", "2026-03-15T08:30:00.1234567Z"], [0]],
    [
      [{ cast: { x: "date" } }, "flatten", { map: "hour(x at time zone 'Asia/Tokyo')" }],
      ["2026-03-15T10:30:00+02:00"],
      [17],
    ],
    [
      [{ filter: "id = 1" }, "flatten", { map: "hour(x at time zone 'Asia/Tokyo')" }],
      ["2026-03-15T10:30:00Z", "2026-03-15T01:00:00"],
      [10],
    ],
    [[{ map: "[x / 3 || '', x / 3 - 1.1, list_contains([x / 3], 1.1)]" }], ["3.30"], [["1.1", 0, true]]],
    [total("count(distinct x / (2 * id + 1))"), ["1.10", "3.30"], [1]],
    [[{ map: "printf('%.2f', x)" }], ["12345678901234567.895"], ["12345678901234567.90"]],
    [[{ filter: "id = 0" }, ...total("sum(x)")], ["$5", "€6"], [5]],
    [
      [{ group: { by: "id", aggregate: { y: "sum(x)" } } }, { map: "y" }],
      ["$5", "€6"],
      [5, 6],
    ],
    [[{ dot: { weights: { x: 2 } } }], ["$1,200.50", "9%"], [2401, 0.18]],
    [total("sum(x::integer)"), ["true", "FALSE", "true"], [2]],
  ])("%j of %j", async (steps, cells, expected) => {
    expect(await runItems([...before, ...steps], column(...cells))).toEqual(expected);
  });

  const doubled = { derive: { x: "x * 2" } };
  test.each([
    [total("min(x)"), ["soon", "9", "100"], /"soon", which is not a number/],
    [total("max(x)"), ["007", "12", "100"], /"007", which is not a number/],
    [[{ map: "greatest(x, 1)" }], ["9", "100", "?"], /"\?", which is not a number/],
    [
      [{ map: "rank() over (order by x)" }],
      ["2026-01-01", "2026-02-30", "2026-01-02"],
      /"2026-02-30", which is not a date/,
    ],
    [ids({ sort: "x" }), ["25/01/2026", "01/25/2026", "03/04/2026"], /could be day or month first/],
    [total("sum(x)"), ["1,234 €", "2,500 €"], /Set input.decimal/],
    [[{ map: "x + lag(x) over ()" }], ["$5", "€6"], /two currencies/],
    [total("list_sum(list(x))"), ["$5", "€6"], /two currencies/],
    [[{ fill: { fields: "x", method: "linear" } }], ["$5", "", "€6"], /two currencies/],
    [total("sum(x::double)"), ["$5", "€6"], /two currencies/],
    [[doubled, "flatten", ...total("sum(x)")], ["$5", "€6"], /two currencies/],
    [
      [doubled, { fill: { fields: "x", value: 0 } }, { concat: [{ x: 1 }] }, ...total("sum(x)")],
      ["$5", "€6"],
      /two currencies/,
    ],
    [[{ map: "upper(x) * 2" }], ["a"], /"upper\(x\)" is "A"/],
  ])("%j of %j fails", async (steps, cells, message) => {
    await expect(runItems([...before, ...steps], column(...cells))).rejects.toThrow(message);
  });

  test.each([
    ["sorted-as-text", ["25.12.19", "14.03.24"]],
    ["sorted-as-text", ["Thu, 05 Mar 2026 10:00:00 GMT", "Fri, 12 Sep 2025 10:00:00 GMT"]],
    ["sorted-as-text", ["March 2026", "September 2025"]],
    ["sorted-as-text", ["10:30", "11:00", "9:05"]],
    ["sorted-as-text", ["$1.2M", "$900K"]],
    ["two-currencies", ["$5", "€6"]],
    ["time-cut", ["2026-01-01T00:00:00.1234567891", "2026-01-01T00:00:00"]],
  ])("sorting warns with %s of %j", async (code, cells) => {
    expect(codes(await runFull([...before, { sort: "x" }], column(...cells)))).toEqual([code]);
  });
});

test("a quoted literal is read with input.decimal", async () => {
  const recipe = { input: { decimal: "," }, steps: ids({ filter: "x > '1.000'" }) };
  expect(await runItems(recipe, column("1.234", "2,5"))).toEqual([0]);
});

test("input.dateFormat settles dates in JSON, also those with a time", async () => {
  const recipe = { input: { dateFormat: "%m/%d/%Y" }, steps: ["sort"] };
  expect(await runItems(recipe, ["03/01/2026 10:00", "02/04/2026 09:00"])).toEqual([
    "02/04/2026 09:00",
    "03/01/2026 10:00",
  ]);
});

test("JSON strings of digits stay text, and say so when that changes their order", async () => {
  const outcome = await runFull(["sort"], ["9", "100"]);
  expect([outcome.items, codes(outcome)]).toEqual([["100", "9"], ["sorted-as-text"]]);
  expect(codes(await runFull(["sort"], ["10001", "02134"]))).toEqual([]);
});

test("a query that orders amounts as text warns", async () => {
  expect(codes(await runFull([{ sql: "select max(x) from input" }], column("$950", "$1,200")))).toEqual([
    "sorted-as-text",
  ]);
});

test("stacked JSON files keep their own order of day and month", async () => {
  const collections = { other: file("b.json", '[{"d":"03/04/2026"},{"d":"04/25/2026"}]') };
  const steps = [{ concat: { with: "other" } }, { map: "month(d)" }];
  const outcome = await runFull(steps, [{ d: "03/04/2026" }, { d: "25/04/2026" }], { collections });
  expect([outcome.items, codes(outcome)]).toEqual([[4, 4, 3, 4], ["mixed-date-order"]]);
});

test("a cell is one key beside the same string from JSON, also after an item step", async () => {
  const steps = [{ concat: [{ x: "10001" }, { x: "02134" }] }, "flatten", { group: "x" }];
  expect(await runText(steps, csv("x\n10001\n"), "csv")).toBe("x,count\n10001,2\n02134,1\n");
});

test("a user's own step gets text and ISO dates as strings", async () => {
  const types = itemStep({
    name: "types",
    summary: "",
    options: z.strictObject({}),
    examples: [],
    run: (items) => Array.from(items, ({ x, t }) => [typeof x, typeof t]),
  });
  const input = csv("x,t\n10001,2026-03-15T10:30:00Z\n02134,2026-03-15T10:30:00Z\n");
  const [first] = await runItems([{ cast: { t: "date" } }, "types"], input, { steps: [types] });
  expect(first).toEqual(["string", "string"]);
});

test("any amount has the value that it was written from", () => {
  const dresses = [
    (figure) => [figure, 1],
    (figure) => [`$${figure}`, 1],
    (figure) => [`${figure} USD`, 1],
    (figure) => [`($${figure})`, -1],
    (figure) => [`${figure}-`, -1],
    (figure) => [`$-${figure}`, -1],
    (figure) => [`+${figure}`, 1],
    (figure) => [`${figure} %`, 0.01],
  ];
  const amount = fc.record({
    cents: fc.integer({ min: 0, max: 2e9 }),
    isGrouped: fc.boolean(),
    dress: fc.constantFrom(...dresses),
  });
  const styles = fc.constantFrom("en-US", "de-DE", "fr-FR", "de-CH", "en-IN");
  const property = fc.asyncProperty(
    fc.array(amount, { minLength: 1, maxLength: 30 }),
    styles,
    async (amounts, locale) => {
      const written = amounts.map(({ cents, isGrouped, dress }) =>
        dress((cents / 100).toLocaleString(locale, { minimumFractionDigits: 2, useGrouping: isGrouped })),
      );
      const found = await runItems([{ map: "x * 10000" }], column(...written.map(([text]) => text)));
      expect(found).toEqual(amounts.map(({ cents }, index) => Math.round(cents * 100 * written[index][1]) + 0));
    },
  );
  return fc.assert(property, { ...settingsFrom(3)(15), endOnFailure: true });
});
