// Warnings and errors as data: their codes, their details, their fixes and `onWarning`.
import { globSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { withSettings } from "../../cli/settings.ts";
import { itemStep, run, SluiceError, z } from "../../lib/index.ts";
import { parseRecipe } from "../../lib/recipe/parse.ts";
import { sql } from "../../lib/table/sql/fragment.ts";
import { tableStep } from "../../lib/steps/step.ts";
import { ERRORS, WARNINGS } from "../../lib/values/problems/codes.ts";
import { ROOT } from "../../local/service.ts";
import { csv, file, runFull } from "../support/run.ts";

const TITLED = csv("Stock list\n\nitem,qty\ntea,3\nrye,5\n");
const problemsIn = ({ error, warnings }) => (error ? [error, ...warnings] : warnings);

describe("the catalogue", () => {
  const source = globSync("{lib,cli,local}/**/*.ts", { cwd: ROOT })
    .filter((path) => !path.endsWith("problems/codes.ts"))
    .map((path) => readFileSync(`${ROOT}/${path}`, "utf8"))
    .join("\n");
  const codesAfter = (start) =>
    [...source.matchAll(new RegExp(`(?:${start})\\s*"([a-z-]+)"`, "g"))].map(([, code]) => code);

  test.each([
    ["warning", String.raw`(?<!telemetry\.)\bwarn(?:ing)?\(|warningIn\(\w+,`, WARNINGS],
    ["error", String.raw`new SluiceError\(|\.failure\(|new Refusal\(\w+,`, ERRORS],
    ["other problem", String.raw`\bcode:`, { ...WARNINGS, ...ERRORS, custom: "Zod's" }],
  ])("has the code of every %s in the source", (_, start, catalogue) => {
    const codes = codesAfter(start);
    expect(codes.length).toBeGreaterThan(10);
    expect(codes.filter((code) => !(code in catalogue))).toEqual([]);
  });

  test("has no code that nothing gives", () => {
    const composed = ["xlsx", "xls", "xlsb", "ods"].map((kind) => `bad-${kind}`);
    const unused = Object.keys({ ...WARNINGS, ...ERRORS }).filter((code) => !source.includes(`"${code}"`));
    expect(unused.filter((code) => !composed.includes(code))).toEqual([]);
  });
});

describe("a problem", () => {
  test("has its step, field and count", async () => {
    const steps = [{ filter: "k > 0" }, { join: { with: [{ k: 1 }], on: "k" } }];
    const { report } = await runFull(steps, csv("k,v\n1,a\n2,b\n3,c\n"));
    expect(report.warnings).toEqual([
      {
        code: "unmatched-rows",
        message: expect.stringMatching(/^step 2 \(join\): 2 rows had no match/),
        step: "step 2 (join)",
        field: "k",
        count: 2,
        fixes: [{ label: expect.any(String), set: { "steps.1.join.how": "left" } }],
      },
    ]);
  });

  test("is on the library's error", async () => {
    const steps = [{ join: { with: [{ k: 1 }], on: "k", unmatched: "fail" } }];
    const error = await run({ steps }, csv("k,v\n1,a\n2,b\n")).catch((thrown) => thrown);
    const details = { code: "unmatched-rows", step: "step 1 (join)", line: 3, count: 1 };
    expect(error).toMatchObject({ ...details, message: error.report.error.message, report: { error: details } });
  });

  test("of one file among several names it, and has no fix that would misread the others", async () => {
    const { report } = await run({ steps: [] }, { files: [TITLED, file("b.csv", "item,qty\noat,1\n")] });
    expect(report.warnings).toEqual([
      { code: "title-skipped", message: expect.stringMatching(/^in.csv: the/), line: 3 },
    ]);
  });

  test("quotes a cell as it is", async () => {
    for (const cell of ["/var/log/app", "_12"]) {
      const { report } = await runFull([{ map: "x::integer" }], csv(`x,k\n${cell},a\n`));
      expect(report.error.message).toContain(cell);
    }
  });

  test("keeps the cause that it was given", () => {
    const cause = new Error("why");
    expect(new SluiceError("mine", "words", { cause })).toMatchObject({ code: "mine", message: "words", cause });
  });
});

test("a reject names the fields of its first fault", async () => {
  const positive = tableStep({
    name: "positive",
    summary: "Rejects rows with a negative number.",
    options: z.strictObject({}),
    examples: [],
    run: (table, _, context) =>
      context.rejectWhere(
        table,
        table.columns.map((column) => ({
          fields: [column.name],
          reason: sql`case when (${column})::integer < 0 then 'is below 0' end`,
        })),
      ),
  });
  const { rejects } = await runFull(["positive"], csv("a,b\n1,-1\n2,2\n-3,-3\n"), { steps: [positive] });
  expect(rejects).toMatchObject([
    { line: 2, reason: "is below 0", fields: ["b"] },
    { line: 4, reason: "is below 0", fields: ["a"] },
  ]);
});

describe("every fix settles its problem", () => {
  const KEYS = csv("k,v\n1,a\n2,b\n");
  const ONE_KEY = { collections: { "b.csv": csv("k,w\n1,x\n") } };
  const TITLED_KEYS = { collections: { "b.csv": csv("Key list\n\nk,w\n1,x\n2,y\n") } };
  const table = (rows) => `<table>${rows.map((row) => `<tr><td>${row.join("</td><td>")}</td></tr>`).join("")}</table>`;
  const workbook = async () => {
    const recipe = { steps: [], output: { split: "v" } };
    return file("in.xlsx", (await runFull(recipe, KEYS, { to: "xlsx" })).bytes);
  };
  const names = [{ name: "Acme Ltd" }, { name: "Acme Ltd." }];

  test.each([
    ["title-skipped", [], TITLED],
    ["title-skipped", [{ join: { with: "b.csv", on: "k" } }], KEYS, TITLED_KEYS],
    ["title-skipped", [{ join: { with: { file: "b.csv" }, on: "k" } }], KEYS, TITLED_KEYS],
    ["title-skipped", [{ join: "b.csv" }], KEYS, TITLED_KEYS],
    ["header-doubt", [], csv("1,2.5\n2,3.5\n3,4.5\n")],
    ["header-doubt", [], csv("name,weight,height\n,kg,cm\nAl,70,180\nBo,60,170\nCy,65,175\n")],
    ["stray-quote", [], csv('a,b,c\n1,"x,2\n3,y,4\n5,z",6\n7,w,8\n')],
    ["total-row", [], csv("item,qty\ntea,3\nrye,5\noat,2\nTotal,10\n")],
    ["encoding-guessed", [], csv(Buffer.from("name,city\nRené,Orléans\nZoé,Besançon\n", "latin1"))],
    ["bad-encoding", { steps: [], output: { encoding: "windows-1252" } }, csv("a,b\nж,1\n"), { to: "csv" }],
    [
      "widths-guessed",
      { steps: [], input: { format: "fixed" } },
      file("in.txt", "first last   n\nAl    Smith  1\nBetty Jones  2\n"),
    ],
    [
      "xml-items",
      [],
      file("in.xml", "<r><a><x>1</x></a><a><x>2</x></a><a><x>3</x></a><b><y>1</y></b><b><y>2</y></b></r>"),
    ],
    ["xml-items", [], file("in.xml", "<r><a>1</a><b>2</b></r>")],
    ["xml-items", [], file("in.xml", '<r a="1"/>')],
    ["other-sheets", [], workbook],
    [
      "other-sheets",
      [],
      file(
        "in.html",
        table([
          ["a", "b"],
          [1, 2],
          [3, 4],
        ]) +
          table([
            ["c", "d"],
            [1, 2],
            [3, 4],
            [5, 6],
          ]),
      ),
    ],
    ["unknown-field", [{ sort: "k" }], file("in.json", '{"data": [{"k": 1}, {"k": 2}]}')],
    ["unmatched-rows", [{ join: "b.csv" }], KEYS, ONE_KEY],
    ["unmatched-rows", [{ join: { with: "b.csv", unmatched: "fail" } }], KEYS, ONE_KEY],
    ["unmatched-rows", [{ match: { with: [{ name: "Zebra" }], on: "name", how: "inner" } }], names],
    ["match-taken", [{ match: { with: [{ name: "Acme Ltd" }], on: "name" } }], names],
    ["too-few", [{ sample: 5 }], KEYS],
    ["wrong-size", ["zip"], [[1, 2], [3]]],
    ["palette-too-short", [{ encode: { field: "v", palette: ["red"] } }], KEYS],
  ])("%s, case %#", async (code, given, made, options) => {
    const recipe = Array.isArray(given) ? { steps: given } : given;
    const input = typeof made === "function" ? await made() : made;
    const { report } = await runFull(recipe, input, options);
    const { fixes = [] } = problemsIn(report).find((problem) => problem.code === code) ?? {};
    expect(fixes, JSON.stringify(report)).not.toEqual([]);
    for (const { set } of fixes) {
      const settings = Object.entries(set).map(([key, value]) => `${key}=${JSON.stringify(value)}`);
      const fixed = await runFull(withSettings(recipe, settings), input, options);
      expect(fixed.report.error, `${settings}`).toBeUndefined();
      expect(fixed.report.rows.out, `${settings}`).toBeGreaterThan(0);
      expect(
        fixed.report.warnings.filter((warning) => warning.code === code),
        `${settings}`,
      ).toEqual([]);
    }
  });
});

describe("onWarning", () => {
  const noisy = itemStep({
    name: "noisy",
    summary: "Warns of each item, and then of the end.",
    options: z.strictObject({}),
    examples: [],
    *run(items, _, context) {
      for (const item of items) yield (context.warn("an-item", `saw ${item}`), item);
      context.warn("no-matches", "that was all");
    },
  });

  test.each([
    ["warn", "ok", 1],
    ["fail", "failed", 1],
    [{ "title-skipped": "fail" }, "failed", 1],
    [{ "short-rows": "fail", "a-code-of-mine": "fail" }, "ok", 1],
    [{ default: "fail", "title-skipped": "warn" }, "ok", 1],
    [{ default: "fail", "title-skipped": "ignore" }, "ok", 0],
    [{ default: "ignore" }, "ok", 0],
  ])("%j gives %s", async (onWarning, status, warnings) => {
    const { report, items } = await runFull({ onWarning, steps: [] }, TITLED);
    expect([report.status, report.warnings.length, items?.length]).toEqual([
      status,
      warnings,
      status === "ok" ? 2 : undefined,
    ]);
  });

  test("the error names the warning, and has its fixes", async () => {
    await expect(run({ onWarning: "fail", steps: [] }, TITLED)).rejects.toMatchObject({
      code: "warning",
      message: expect.stringContaining("title-skipped"),
      fixes: [{ set: { "input.skip": 2 } }],
      report: { rows: { in: 2, out: 0 } },
    });
  });

  test("a warning that SQL raises while the result is written fails the run", async () => {
    const { report, bytes } = await runFull({ onWarning: "fail", steps: [{ map: "1 / n" }] }, [{ n: 0 }]);
    expect([report.error.code, report.error.step, bytes]).toEqual(["warning", "step 1 (map)", undefined]);
  });

  test("a code fails the run even after more warnings than a report holds", async () => {
    const recipe = { onWarning: { "no-matches": "fail", "unknown-code": "ignore" }, steps: ["noisy"] };
    const { report } = await runFull(recipe, [...Array(300).keys()], { steps: [noisy] });
    expect(report.error).toMatchObject({ code: "warning", message: expect.stringContaining("no-matches") });
  });

  test("a code that is nearly a built-in one is an error, or a warning where a user's step may give it", () => {
    const onWarning = { "title-skiped": "ignore" };
    expect(() => parseRecipe({ onWarning, steps: [] })).toThrow('did you mean "title-skipped"?');
    expect(parseRecipe({ onWarning, steps: ["noisy"] }, { steps: [noisy] }).warnings).toMatchObject([
      { code: "unknown-code" },
    ]);
  });
});
