import { expect, test } from "vitest";
import { headerKey } from "../../lib/columns/headers.ts";
import { parseRecipe } from "../../lib/recipe/parse.ts";
import { csv, file, runFull, runItems, runText } from "../support/run.ts";

const declaring = (columns, steps = [], more = {}) => ({ columns, steps, ...more });
const reasons = ({ rejects }) => rejects.map(({ reason }) => reason);
const errorOf = async (...given) => (await runFull(...given)).report.error;
const column = (...cells) => csv(`v,k\n${cells.map((cell, index) => `"${cell}",${index}\n`).join("")}`);
const values = (v, input) => runFull(declaring({ v }, [{ map: "v" }], { otherColumns: "drop" }), input);

test("headers match whatever their case, accents and punctuation, but signs and digits count", () => {
  const same = [
    ["Art.-Nr.", "art nr"],
    ["Größe", "GROSSE"],
    ["Łódź", "lodz"],
    ["valid_from", "Valid\u00a0From:"],
  ];
  const other = [
    ["Margin %", "margin"],
    ["1-2", "12"],
    ["Price $", "price"],
    ["कम", "काम"],
  ];
  for (const [a, b] of same) expect(headerKey(a)).toBe(headerKey(b));
  for (const [a, b] of other) expect(headerKey(a)).not.toBe(headerKey(b));
});

test("a column that is missing or there twice fails the run", async () => {
  const recipe = declaring({ sku: "text", price: "number" });
  expect(await errorOf(recipe, csv("sku,prise\n"))).toMatchObject({ code: "missing-column", message: /"prise"/ });
  expect((await errorOf(recipe, csv(""))).code).toBe("missing-column");
  expect((await errorOf(recipe, csv("sku,price,price\na,1,2\n"))).code).toBe("repeated-column");
  expect(await runText(recipe, [], "csv")).toBe("sku,price\n");
});

test("each cell shows its own decimal mark, and one that cannot is rejected", async () => {
  const outcome = await values("number", column("1,50", "2.5", "1.234,5", "$1,200", "9%", "007", "N/A", "1,234", "x"));
  expect(outcome.items).toEqual([1.5, 2.5, 1234.5, 1200, 0.09, 7, null]);
  expect(reasons(outcome)).toEqual([expect.stringContaining("1,234 could have"), "v: x is not a number"]);
  expect((await values("number", csv("v;k\n1.234;a\n1,5;b\n"))).items).toEqual([1.5]);
  const mixed = await values("number", column("1.234", "1,5"));
  expect(mixed.report.warnings.map(({ code }) => code)).toEqual(["guessed-format"]);
  expect((await values({ type: "number", decimal: "," }, [{ v: "1.234" }, { v: 1.234 }])).items).toEqual([1234, 1.234]);
});

test("bounds are exact past a double's digits, and a day covers its times", async () => {
  const long = await values(
    { type: "integer", max: "9007199254740992" },
    column("9007199254740992", "9007199254740993"),
  );
  expect(long.rejects.map(({ line }) => line)).toEqual([3]);
  const days = await values(
    { type: "date", max: "2026-03-31" },
    column("2026-03-31T23:00", "1 Apr 2026", "13/03/2026"),
  );
  expect(days.items).toEqual(["2026-03-31T23:00"]);
  expect(reasons(days)).toEqual([expect.stringContaining("above the max"), expect.stringContaining("has a format")]);
});

test("a reject names every bad field, and cells keep their spelling", async () => {
  const columns = {
    n: { type: "number", aliases: "Menge", missing: "-1" },
    s: { type: "text", oneOf: ["S"], missing: "?" },
  };
  const { text, rejects } = await runFull(declaring(columns), csv("s,Menge\n?,-1\nS,$1.50\nXL,x\n"), { to: "csv" });
  expect(text).toBe("n,s\n-1,?\n$1.50,S\n");
  const reason = 'n: x is not a number; s: "XL" is not one of S';
  expect(rejects).toEqual([
    { line: 4, step: "columns", reason, fields: ["Menge", "s"], item: { s: "XL", Menge: "x" } },
  ]);
});

test("declared text is still text after an item step", async () => {
  const steps = [{ chunk: 2 }, "flat", { sort: "v" }, { map: "v" }];
  const sorted = await runItems(declaring({ v: "text" }, steps), csv("v\n$9\n$10\n$100\n"));
  expect(sorted).toEqual(["$10", "$100", "$9"]);
});

test("an item that is no record is rejected", async () => {
  const { items, rejects } = await runFull(declaring({ a: "integer" }), [{ a: 1 }, 7]);
  expect(items).toEqual([{ a: 1 }]);
  expect(rejects).toMatchObject([{ position: 1, reason: "it is not a record", item: 7 }]);
});

test("a Table Schema's keys hold, and what is not checked is said", async () => {
  const schema = {
    fields: [
      { name: "a", type: "integer" },
      { name: "b", format: "email" },
      { name: "ok", type: "boolean", trueValues: ["ja"] },
    ],
    primaryKey: ["a", "b"],
    missingValues: ["", "?"],
  };
  const collections = { "s.json": file("s.json", JSON.stringify(schema)) };
  const outcome = await runFull(declaring("s.json"), csv("a,b,ok\n1,x,ja\n1,y,?\n01,x,no\n?,z,no\n"), { collections });
  expect(outcome.items).toEqual([
    { a: 1, b: "x", ok: true },
    { a: 1, b: "y", ok: null },
  ]);
  expect(outcome.rejects.map(({ line }) => line)).toEqual([5, 4]);
  expect(outcome.report).toMatchObject({ collections: ["s.json"], warnings: [{ code: "schema-unchecked" }] });
});

test("a Table Schema's bareNumber is reported as not checked", async () => {
  const schema = { fields: [{ name: "share", type: "number", bareNumber: false }] };
  const collections = { "s.json": file("s.json", JSON.stringify(schema)) };
  const { report } = await runFull(declaring("s.json"), csv("share\n95%\n"), { collections });
  expect(report.warnings).toMatchObject([{ code: "schema-unchecked" }]);
});

test("a share of rejects is exact, and assert shows what it found", async () => {
  const rows = csv("n\n1\n2\n3\nx\n");
  expect(await errorOf(declaring({ n: "integer" }, [], { maxRejects: "25%" }), rows)).toBeUndefined();
  expect((await errorOf(declaring({ n: "integer" }, [], { maxRejects: "24.99%" }), rows)).message).toContain("1 of 4");
  const rules = { a: "sum(n) filter (where n > 1) = max(n)", b: "count(*) = 3", c: "min(n) > 1" };
  const { message } = await errorOf(declaring({ n: "integer" }, [{ assert: { rules } }]), rows);
  expect(message).toMatch(
    /rule a .*: sum\(n\) filter \(where n > 1\) is 5, max\(n\) is 3; the rule c .*min\(n\) is 1$/,
  );
});

test.each([
  [{ a: "interger" }, 'did you mean "integer"'],
  [{ a: { type: "text", min: 1 } }, "min is only for"],
  [{ a: { type: "date", min: "soon" } }, "expected a date"],
  [{ a: { type: "text", pattern: "(?=a)" } }, "look ahead"],
  [{ a: "text", b: { type: "text", aliases: "a" } }, "would mean both"],
])("%j is a bad recipe", (columns, words) => {
  expect(() => parseRecipe(declaring(columns))).toThrow(words);
});

test("declared text stays text beside a literal, and beside the cells of a file that is not declared", async () => {
  const steps = [{ derive: { v: "coalesce(v, '0')" } }, { concat: { with: "b.csv" } }, { sort: "v" }, { map: "v" }];
  const sorted = await runItems(declaring({ v: "text" }, steps), csv("v\n9\n10\n"), {
    collections: { "b.csv": csv("v\n2\n") },
  });
  expect(sorted).toEqual(["10", "2", "9"]);
});

test("a point that may part thousands is never read as a decimal point unasked", async () => {
  expect((await values("number", column("1.234 €", "$1.234"))).items).toEqual([1.234]);
  expect((await values("integer", column("1.000", "2.0"))).items).toEqual([2]);
  const schema = file("s.json", '{"fields": [{"name": "n", "type": "integer", "groupChar": "."}]}');
  expect(await runItems(declaring("s.json"), csv("n\n1.000\n"), { collections: { "s.json": schema } })).toEqual([
    { n: 1000 },
  ]);
  const commas = declaring({ n: { type: "number", decimal: "," } }, [], { output: { delimiter: ";" } });
  expect(await runText(commas, [{ n: 1.234 }, { n: "1.234" }], "csv")).toBe("n\n1,234\n1.234\n");
});

test("a missing number goes by its value, and numbers too wide to be exact are reported", async () => {
  expect((await values({ type: "number", missing: -999 }, column("-999", "-999.0", "1"))).items).toEqual([
    null,
    null,
    1,
  ]);
  const { report } = await values("number", column("1234567890123456.78", "1e-30"));
  expect(report.warnings).toMatchObject([{ code: "wide-numbers" }]);
});
