// A column's formats are decided from its whole file, travel with it, and are reported with how they are known.
import { describe, expect, test } from "vitest";
import { csv, file, runFull } from "../support/run.ts";

const codesOf = ({ report }) => report.warnings.map(({ code }) => code);
const tsv = (text) => file("in.tsv", text);
const TIMES_ONE = { map: "x * 1" };

describe("the mark that a removed row proved still holds", () => {
  const rows = [
    { k: "a", x: "1.234 €" },
    { k: "b", x: "2,5 €" },
  ];
  const KEEP = { filter: "k = 'a'" };
  test.each([
    ["a filter", [KEEP]],
    ["text functions", [KEEP, { derive: { x: "replace(upper(trim(x)), ' €', '')" } }, { cast: { x: "number" } }]],
    ["coalesce", [KEEP, { derive: { x: "coalesce(trim(x), '0')" } }]],
    ["explode", [KEEP, { explode: { field: "x", split: "|" } }]],
    ["an element of a split", [KEEP, { derive: { x: "string_split(x, '|')[1]" } }]],
    ["item steps", [KEEP, { chunk: 1 }, "flat"]],
    ["an item step that renames it", [KEEP, { map: "{a: {b: x}}" }, "flatten", { rename: { "a.b": "x" } }]],
    ["stacking", [KEEP, { concat: { with: [{ k: "c" }] } }, KEEP]],
    ["group", [KEEP, { group: { by: "k", aggregate: { x: "first(x)" } } }]],
    ["sql", [{ sql: "select trim(x) as x from input where k = 'a'" }]],
  ])("after %s", async (_, steps) => {
    for (const input of [tsv("k\tx\na\t1.234 €\nb\t2,5 €\n"), rows]) {
      const outcome = await runFull([...steps, TIMES_ONE], input);
      expect([outcome.report.error, outcome.items, codesOf(outcome)]).toEqual([undefined, [1234], []]);
    }
  });
});

test("a column in which the scanner skipped text is inspected for its format", async () => {
  const junk = Array.from({ length: 500 }, (_, row) => `j\t${row} ${(row * 7919).toString(36)}qz road\n`).join("");
  const input = tsv(`k\tx\na\t1.234\n${junk}b\tEUR 2,50\n`);
  const outcome = await runFull([{ filter: "k = 'a'" }, TIMES_ONE], input);
  expect([outcome.items, codesOf(outcome)]).toEqual([[1234], []]);
});

describe("a guess", () => {
  const GUESSED = "k\tx\na\t1.234\nb\t56\n";
  test.each([
    ["arithmetic", [TIMES_ONE], "csv", true],
    ["a sort", [{ sort: "x" }], "csv", true],
    ["an item step", [{ chunk: 2 }], "csv", true],
    ["a result in JSON", [], "json", true],
    ["a result in Parquet", [], "parquet", true],
    ["a result that keeps its text", [{ sort: "k" }], "csv", false],
    ["a result without it", [{ select: "k" }], "json", false],
  ])("that meets %s is warned of or not", async (_, steps, to, isWarned) => {
    expect(codesOf(await runFull(steps, tsv(GUESSED), { to })).includes("guessed-format")).toBe(isWarned);
  });

  test.each([
    [tsv(GUESSED), TIMES_ONE, [1.234, 1234]],
    [csv("k,x\na,21/12/31\n"), { map: "x + 0" }, ["2031-12-21", "2021-12-31"]],
  ])("has fixes, each of which gives its own value and no warning", async (input, step, values) => {
    const [{ fixes }] = (await runFull([step], input)).report.warnings;
    const outcomes = [];
    for (const { set } of fixes) {
      const [[key, value]] = Object.entries(set);
      outcomes.push(await runFull({ input: { [key.replace("input.", "")]: value }, steps: [step] }, input));
    }
    expect(outcomes.map(({ items }) => items[0])).toEqual(values);
    expect(outcomes.flatMap(codesOf)).toEqual([]);
  });
});

test.each([
  [{ decimal: "," }, "k;x\na;1.125\nb;0.85\n", "x * 1"],
  [{ decimal: "," }, "k;x;y\na;1.125;10.85\n", "x * 1"],
  [{ dateFormat: "%d/%m/%Y" }, "k,x\na,03/04/2026\nb,04/25/2026\n", "try(x + 0)"],
])("%j is contradicted by %j", async (input, text, map) => {
  expect(codesOf(await runFull({ input, steps: [{ map: `try(${map})` }] }, csv(text)))).toContain(
    "format-contradicted",
  );
});

test.each([
  ["(x * 0.5)::varchar::double", 1.125],
  ["format('{:.3f}', x / 2)::double", 1.125],
  ["replace(y, ',', '.')::double", 1.125],
  ["replace(y, '.', '')::double", 1.125],
  ["translate(y, ',.', '.,')::double", 1.125],
  ["(y || ' EUR') * 1", 1.125],
  ["strftime(d, '%m/%d/%Y') + 0", "2026-04-03"],
])("under a decimal comma and day-first dates, %s is %s", async (map, value) => {
  const recipe = { input: { decimal: ",", dateFormat: "%d/%m/%Y" }, steps: [{ map }] };
  const outcome = await runFull(recipe, csv("x;y;d\n2,25;1,125;03/04/2026\n"));
  expect([outcome.items, codesOf(outcome)]).toEqual([[value], []]);
});

describe("text that a recipe makes is not read with the file's decimal comma", () => {
  const input = csv("sku;kg;g;pos;price\nA;1;125;1.125 13.405;2,50\n");
  test.each([
    ["joined with a point", [{ derive: { x: "kg || '.' || g" } }], []],
    ["printed with a point", [{ derive: { x: "printf('%d.%03d', kg, g)" } }], []],
    ["cut from other text", [{ derive: { x: "split_part(pos, ' ', 1)" } }], ["guessed-format"]],
    ["from a template", [{ template: { text: "{kg}.{g}", as: "x" } }], ["guessed-format"]],
    [
      "translated",
      [{ translate: { fields: "sku", map: { A: "1.125" } } }, { rename: { sku: "x" } }],
      ["guessed-format"],
    ],
    ["from a query", [{ sql: "select printf('%.3f', price * 0.45) as x from input" }], ["guessed-format"]],
  ])("when it is %s", async (_, steps, codes) => {
    const outcome = await runFull([...steps, { cast: { x: "number" } }, { map: "x" }], input);
    expect([outcome.items, codesOf(outcome)]).toEqual([[1.125], codes]);
  });
});

const COMMAS = 'a;b;n;none;j\n1.234;2,5;2,25;;"{""v"":1.125}"\n7;1,125;1;4;"{}"\n';
test.each([
  ["a", "split_part(a || ' pcs.', ' ', 1)", 1234, []],
  ["a", "split_part(a || ' ' || (n / 2), ' ', 1)", 1.234, ["guessed-format"]],
  ["a", "split_part(printf('%s %.1f', a::varchar, n), ' ', 1)", 1.234, ["guessed-format"]],
  ["a", "split_part(format('{:s} {:.1f}', a::varchar, n), ' ', 1)", 1.234, ["guessed-format"]],
  ["a", "split_part(a || ' ' || b || ' ' || (n / 2), ' ', 1)", 1.234, ["guessed-format"]],
  ["a", "format('{:,}', a::integer)", 1234, []],
  ["a", "'1.' || (a::integer // 10)", 1.123, ["guessed-format"]],
  ["a", "j->>'v'", 1.125, ["guessed-format"]],
  ["a", "trim(coalesce(none, n / 2))", 1.125, ["guessed-format"]],
  ["a", "coalesce(none, '1.125')", 1.125, []],
  ["a", "regexp_replace(a, '^.*$', '1.125')", 1.125, ["guessed-format"]],
  ["b", "array_to_string(string_split(b, ','), '.')", 1.125, ["guessed-format"]],
  ["b", "replace(b, ',', chr(46))", 1.125, ["guessed-format"]],
])("in a file with decimal commas, row %s of %s is %s, with %j", async (row, x, value, codes) => {
  const steps = [{ filter: row === "a" ? "n > 2" : "n = 1" }, { map: `(${x})::double` }];
  const outcome = await runFull(steps, csv(COMMAS));
  expect([outcome.report.error, outcome.items, codesOf(outcome)]).toEqual([undefined, [value], codes]);
});

test.each([
  ["coalesce(a, '1.125')", 1234],
  ["if(n > 2, a, 'true')", 1234],
  ["trim(coalesce(a, n / 2))", "ambiguous-number"],
])("%s does not turn a cell's thousands into decimals", async (x, expected) => {
  const { report, items } = await runFull([{ filter: "n > 2" }, { map: `(${x})::double` }], csv(COMMAS));
  expect(report.error?.code ?? items[0]).toBe(expected);
});

test("a value that fill puts beside decimal commas keeps its point", async () => {
  const outcome = await runFull([{ fill: { fields: "x", value: "1.125" } }, TIMES_ONE], csv("k;x\na;\nb;4,5\n"));
  expect([outcome.items, codesOf(outcome)]).toEqual([[1.125, 4.5], []]);
});

test.each(["concat_ws(',', a, b)", "a || ',' || b"])("the comma in %s is no decimal mark", async (joined) => {
  const steps = [{ derive: { x: `split_part(${joined}, ',', 1)` } }, { cast: { x: "number" } }, { map: "x" }];
  const outcome = await runFull(steps, csv("a,b\n1.234,5.5\n"));
  expect([outcome.items, codesOf(outcome)]).toEqual([[1.234], []]);
});

test.each([
  ["time;x\n10.30;1.234 €\n", 1.234],
  ["eur;x\n2,50 €;$1.125\n", 1125],
])("other columns make only a guess of an amount that is unusual for its currency: %j", async (text, value) => {
  const outcome = await runFull([TIMES_ONE], csv(text));
  expect([outcome.items, codesOf(outcome)]).toEqual([[value], ["guessed-format"]]);
});

test("no option of the input is offered for text that the recipe made", async () => {
  const steps = [{ derive: { y: "p * 1" } }, { template: { text: "{y} €", as: "x" } }, TIMES_ONE];
  const { error } = (await runFull(steps, csv("q;p\n2,5;1,125\n"))).report;
  expect([error.code, error.fixes]).toEqual(["ambiguous-number", undefined]);
});

test.each(["Kč", "zł", "kr", "Rs.", "US$", "CHF"])("an amount may start with %s", async (sign) => {
  for (const recipe of [{ steps: [TIMES_ONE] }, { columns: { x: "number" }, steps: [TIMES_ONE] }])
    expect((await runFull(recipe, csv(`x\n${sign} 1250.75\n`))).items).toEqual([1250.75]);
});

test("the bounds of a declared date are read in input.dateFormat", async () => {
  const columns = { d: { type: "date", min: "01.02.2026" } };
  const recipe = { input: { dateFormat: "%m.%d.%Y" }, columns, steps: [{ map: "d + 0" }] };
  expect((await runFull(recipe, csv("d\n01.15.2026\n01.01.2026\n"))).items).toEqual(["2026-01-15"]);
});

test("the warning for a column of codes cites the cell that shows it", async () => {
  const { warnings } = (await runFull([{ sort: "x" }], csv("x\n10.5\n9.5\n100.25\n1.2.3\n"))).report;
  expect(warnings).toMatchObject([{ code: "sorted-as-text", line: 5 }]);
});

test.each([
  [{ derive: { x: "substr(d, 4, 2) || '.' || left(d, 2) || '.' || right(d, 4)" } }],
  [{ sql: "select strftime(d, '%d.%m.%Y') as x from input" }],
])("a date that %j rearranges does not keep its file's order", async (step) => {
  const steps = [{ filter: "id = 1" }, step, { cast: { x: "date" } }, { map: "x" }];
  expect((await runFull(steps, csv("id,d\n1,03/04/2026\n2,04/25/2026\n"))).items).toEqual(["2026-03-04"]);
});

test("text in two formats is not read in either, and no fix is offered", async () => {
  const steps = [{ filter: "id = 1" }, { map: "coalesce(strftime(d, '%m/%d/%Y'), d) + 0" }];
  const { error } = (await runFull(steps, csv("id,d\n1,03/04/2026\n2,25/04/2026\n"))).report;
  expect([error.code, error.fixes]).toEqual(["ambiguous-date", undefined]);
});

test("a comma that is swapped by hand beside a point between thousands is warned of", async () => {
  const input = csv("k;x\na;2,5\nb;1.234\n");
  expect(codesOf(await runFull([{ map: "replace(x, ',', '.')::double" }], input))).toEqual(["guessed-format"]);
  const outcome = await runFull([{ map: "replace(replace(x, '.', ''), ',', '.')::double" }], input);
  expect([outcome.items, codesOf(outcome)]).toEqual([[2.5, 1234], []]);
});

test.each(["08.30\n14.15", "09.2026\n10.2026"])(
  "a column of times or months proves no decimal point: %j",
  async (cells) => {
    const input = csv(`at;x\n${cells.replace(/$/gm, ";1.234")}\n`);
    expect((await runFull([TIMES_ONE], input)).report.error).toMatchObject({ code: "ambiguous-number" });
  },
);

test("an amount with a comma does not overrule the point of a comma-separated file", async () => {
  const outcome = await runFull([TIMES_ONE], csv('fee,x\n"2,50 €",1.125\n'));
  expect([outcome.items, codesOf(outcome)]).toEqual([[1.125], ["guessed-format"]]);
});

test.each([[[{ map: "o.p * 1" }]], [["flatten", { map: '"o.p" * 1' }]]])(
  "a field inside a record keeps its format: %j",
  async (steps) => {
    const items = [
      { id: 1, o: { p: "1.234 €" } },
      { id: 2, o: { p: "2,50 €" } },
    ];
    const outcome = await runFull([{ filter: "id = 1" }, ...steps], items);
    expect([outcome.items, codesOf(outcome)]).toEqual([[1234], []]);
  },
);

describe("report.schema", () => {
  const schemaOf = async (input, recipe = {}) => (await runFull({ ...recipe, steps: [] }, input)).report.schema;

  test("of a CSV", async () => {
    expect(await schemaOf(csv("k;n;x;d;iso;open;none\na;1;2,5 €;25/04/2026;2026-04-25;03/04/2026;\n"))).toEqual([
      { name: "k", type: "text", source: "proven" },
      { name: "n", type: "integer", source: "proven" },
      { name: "x", type: "number", decimal: ",", source: "proven" },
      { name: "d", type: "date", format: "%d/%m/%Y", source: "proven" },
      { name: "iso", type: "date", source: "proven" },
      { name: "open", type: "date", source: "guessed" },
      { name: "none", type: "any", source: "guessed" },
    ]);
  });

  test("of declared columns", async () => {
    const columns = { zip: { type: "text", aliases: "PLZ" }, x: { type: "number", decimal: "," } };
    expect(await schemaOf(csv("PLZ;x\n10115;1,5\n"), { columns })).toEqual([
      { name: "zip", type: "text", source: "declared" },
      { name: "x", type: "number", decimal: ",", source: "declared" },
    ]);
  });

  test("of JSON, whose strings are judged by a sample", async () => {
    const item = { n: 1.5, digits: "12", d: "25/04/2026", ok: true, tags: ["a"] };
    expect(await schemaOf([item])).toEqual([
      { name: "n", type: "number", source: "proven" },
      { name: "digits", type: "text", source: "proven" },
      { name: "d", type: "date", format: "%d/%m/%Y", source: "proven" },
      { name: "ok", type: "boolean", source: "proven" },
      { name: "tags", type: "any", source: "proven" },
    ]);
    expect((await schemaOf(Array(1001).fill(item)))[2]).toMatchObject({ type: "date", source: "guessed" });
  });
});

test.each([
  ["(m, k) between (90, 'a') and (100, 'z')", ["b"]],
  ["(m, d) = (1200, '2026-04-25')", ["a"]],
  ["(m, k) in ((95, 'b'), (1, 'a'))", ["b"]],
  ["row_number() over (order by (d, k)) = 1", ["a"]],
])("the members of a tuple have their values in %s", async (filter, expected) => {
  const input = csv('k,m,d\na,"$1,200.00",25/04/2026\nb,$95.00,01/05/2026\n');
  expect((await runFull([{ filter }, { map: "k" }], input)).items).toEqual(expected);
});

test("the sql step takes a time as filter does, and prints it so", async () => {
  const where = "t >= '2026-07-01T11:00:00+02:00'";
  for (const times of [
    "2026-07-01T12:00:00+02:00\n2026-07-01T10:00:00+02:00",
    "2026-07-01T10:00:00\n2026-07-01T08:00:00",
  ]) {
    const input = csv(`t\n${times}\n`);
    const expected = [{ t: times.split("\n")[0], u: "2026-07-01T11:00:00" }];
    const query = `select t, t + interval 1 hour as u from input where ${where}`;
    expect((await runFull([{ sql: query }], input)).items).toEqual(expected);
    expect((await runFull([{ filter: where }, { derive: { u: "t + interval 1 hour" } }], input)).items).toEqual(
      expected,
    );
  }
});

test("quoted bounds compare as text only where that gives the numbers' order", async () => {
  const { report } = await runFull([{ filter: "zip between '10000' and '19999'" }], csv("zip\n10001\n150\nK1A 0B1\n"));
  expect(report.error).toMatchObject({ code: "wrong-type", line: 4 });
});
