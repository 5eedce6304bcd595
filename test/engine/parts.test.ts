// Several files, run in parts, give the bytes of one run over all their rows.
import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { fileOf, inTempFolder } from "../../lib/engine/in-memory.ts";
import { partTask, runParts, runTask, surveyTask } from "../../lib/engine/batch/parts.ts";
import { mergeSurveys } from "../../lib/engine/batch/survey.ts";
import { encodingOfName } from "../../lib/formats/media.ts";
import { parseRecipe } from "../../lib/recipe/parse.ts";
import { MARK } from "../../lib/values/wire.ts";
import { csv, file, runText } from "../support/run.ts";

const stored = (value) => JSON.parse(JSON.stringify(value));

const inParts = (steps, files, to) =>
  inTempFolder(async (folder) => {
    const recipe = parseRecipe({ steps });
    const [surveys, paths] = [[], []];
    const requests = await Promise.all(files.map(async (each) => ({ folder, input: await fileOf(each, folder) })));
    for (const request of requests) surveys.push(stored((await runTask(surveyTask(recipe), request)).made.survey));
    const agreed = stored(surveys.reduce(mergeSurveys));
    for (const request of requests) {
      const { report, made } = await runTask(partTask(recipe, agreed), request);
      expect(report.error?.message).toBeUndefined();
      // As if another process had written it.
      writeFileSync(made.path, readFileSync(made.path, "utf8").replaceAll(MARK, "\uFDD0other:"));
      paths.push(made.path);
    }
    const { report, result } = await runParts(recipe, { folder, to: encodingOfName(to) }, agreed, paths);
    expect(report.error?.message).toBeUndefined();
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

test("a file that takes its decimal mark from one with another delimiter is warned of", () =>
  inTempFolder(async (folder) => {
    const recipe = parseRecipe({ steps: [] });
    const requests = [];
    for (const text of ["item,amt\na,4.95\n", "item;amt\nc;1.200\nd;950\n"])
      requests.push({ folder, input: await fileOf(csv(text), folder) });
    const surveys = [];
    for (const request of requests) surveys.push((await runTask(surveyTask(recipe), request)).made.survey);
    const { report } = await runTask(partTask(recipe, surveys.reduce(mergeSurveys)), requests[1]);
    expect(report.warnings.map(({ message }) => message).join()).toContain(
      '"1.200" was read with the decimal mark "."',
    );
  }));
