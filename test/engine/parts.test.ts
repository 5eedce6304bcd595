// Several files, run in parts, give the bytes of one run over all their rows.
import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { fileOf, inTempFolder } from "../../lib/engine/in-memory.ts";
import { partTask, runParts, runTask, statsTask } from "../../lib/engine/batch/parts.ts";
import { mergeBatchStats } from "../../lib/engine/batch/stats.ts";
import { outputFormatOfName } from "../../lib/formats/media.ts";
import { parseRecipe } from "../../lib/recipe/parse.ts";
import { MARK } from "../../lib/values/wire.ts";
import { csv, file, runText } from "../support/run.ts";

const stored = (value) => JSON.parse(JSON.stringify(value));

const inParts = (steps, files, to, warnings = []) =>
  inTempFolder(async (folder) => {
    const recipe = parseRecipe({ steps });
    const [surveys, paths] = [[], []];
    const requests = await Promise.all(files.map(async (each) => ({ folder, input: await fileOf(each, folder) })));
    for (const request of requests) surveys.push(stored((await runTask(statsTask(recipe), request)).made.survey));
    const agreed = stored(surveys.reduce(mergeBatchStats));
    for (const request of requests) {
      const { report, made } = await runTask(partTask(recipe, agreed), request);
      expect(report.error?.message).toBeUndefined();
      warnings.push(...report.warnings);
      // As if another process had written it.
      writeFileSync(made.path, readFileSync(made.path, "utf8").replaceAll(MARK, "\uFDD0other:"));
      paths.push(made.path);
    }
    const { report, result } = await runParts(recipe, { folder, to: outputFormatOfName(to) }, agreed, paths);
    if (report.error) throw new Error(`${report.error.code}: ${report.error.message}`);
    warnings.push(...report.warnings.filter(({ code }) => code === "guessed-format"));
    return readFileSync(result.path, "utf8");
  });

// Alone, the first file has numeric zips, doubtful dates and no stray text.
const TABLES = [
  "zip,n,day,iso,x\n10001,2,02/03/2026,2026-01-05,1\n",
  "zip,n,day,iso,x\n",
  "N,zip,day,iso,x,late\n1.50,00501,25/02/2026,2026-01-01,odd,y\nNA,7,01/01/2026,,3,\n",
];
const WHOLE =
  "zip,n,day,iso,x,late\n10001,2,02/03/2026,2026-01-05,1,\n00501,1.50,25/02/2026,2026-01-01,odd,y\n7,NA,01/01/2026,,3,\n";

test.each([
  [[]],
  [
    [
      { derive: { third: "n / 3", next: "day + 1", tag: "late || zip" } },
      { sort: "day" },
      { derive: { a: "third * 0.777", b: "next - iso" } },
    ],
  ],
  [[{ filter: "x <> 'odd'" }, { group: { aggregate: { total: "sum(x)", last: "max(iso) + 1" } } }]],
  [[{ cast: { zip: "integer", n: "number" } }, { sort: "zip" }, { derive: { more: "zip * n" } }]],
  [[{ filter: "false" }, { sort: "n" }]],
  [[{ template: { text: "{zip}/{n}", as: "t" } }, "reverse"]],
])("tables: %j", async (steps) => {
  for (const to of ["csv", "json"])
    expect(await inParts(steps, TABLES.map(csv), to)).toBe(await runText(steps, csv(WHOLE), to));
});

test("JSON files may each lack a field that another has", async () => {
  const texts = ['{"a":1,"o":{"p":1}}\n', '{"b":12345678901234567890123,"o":{"q":2.5}}\n{"a":null}\n'];
  const steps = [{ derive: { c: "coalesce(o.q, b, a)" } }, { sort: "-c" }];
  expect(
    await inParts(
      steps,
      texts.map((text) => file("x.ndjson", text)),
      "ndjson",
    ),
  ).toBe(await runText(steps, file("x.ndjson", texts.join("")), "ndjson"));
});

const COMMAS = ["id,x\n1,1.50\n2,2.25\n", "id;x\n3;1,50\n4;9,75\n"];
const ORDERS = ["id,x\n1,25/04/2026\n2,03/04/2026\n", "id,x\n3,04/25/2026\n4,03/04/2026\n"];
const SUM = [{ group: { aggregate: { x: "sum(x)" } } }];
const IDS = { select: "id" };

test.each([
  [COMMAS, [{ filter: "x = 1.5" }, IDS], "id\n1\n3\n", []],
  [COMMAS, [{ distinct: "x" }, { top: { n: 9, by: "-x" } }, IDS], "id\n4\n2\n1\n", []],
  [COMMAS, SUM, "x\n15\n", []],
  [ORDERS, [{ distinct: "x" }, IDS], "id\n1\n2\n4\n", ["mixed-date-order"]],
  [ORDERS, [{ filter: "month(x + 1) = 3" }, IDS], "id\n4\n", ["mixed-date-order"]],
  [["id,x\n1,4.5\n", "id;x\n3;1.200\n4;2.500\n"], SUM, "x\n3704.5\n", ["guessed-format"]],
  [["id,x\n1,4.5\n", "id,x\n3,1.200\n"], SUM, "x\n5.7\n", []],
  [["id,x\n1,1\n", "ID,amount\n3,5\n"], SUM, "x\n1\n", ["columns-differ"]],
])("each file keeps the spelling that it proves: %j %j", async (texts, steps, expected, codes) => {
  const warnings = [];
  expect(await inParts(steps, texts.map(csv), "csv", warnings)).toBe(expected);
  expect([...new Set(warnings.map(({ code }) => code))]).toEqual(codes);
});

test.each([[[]], [[{ template: { text: "{id}", as: "tag" } }]], [["reverse"]]])(
  "amounts that were computed from two currencies are not added: %j",
  async (between) => {
    const steps = [{ derive: { x: "v * 2" } }, ...between, ...SUM];
    const files = ["id,v\n1,$10\n", "id,v\n2,€5\n"].map(csv);
    await expect(inParts(steps, files, "csv")).rejects.toThrow(/currenc/);
  },
);
