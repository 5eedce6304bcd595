// A file with `_line` and `_reason` may be corrected rejects, or may have those columns of its own.
import { expect, test } from "vitest";
import { csv, runFull } from "../support/run.ts";

const INPUT = csv("k,_line,_reason\na,3,late\n");
const WHOLE = { k: "a", _line: 3, _reason: "late" };

test.each([
  ["dropped with a warning", {}, { k: "a" }, ["reject-columns"]],
  ["dropped under columns", { columns: { k: "text" } }, { k: "a" }, []],
  ["dropped under output.rejects", { output: { rejects: "csv" } }, { k: "a" }, []],
  ["kept when a step names one", { steps: [{ filter: "_reason = 'late'" }] }, WHOLE, []],
  ["kept when they are selected", { steps: [{ select: ["k", "_line", "_reason"] }] }, WHOLE, []],
  ["kept when they are declared", { columns: { k: "text", _line: "integer", _reason: "text" } }, WHOLE, []],
  ["not kept for a longer name", { steps: [{ rename: { k: "k_line" } }] }, { k_line: "a" }, ["reject-columns"]],
])("_line and _reason are %s", async (_, recipe, item, codes) => {
  const { items, report } = await runFull({ steps: [], ...recipe }, INPUT);
  expect([items, report.warnings.map(({ code }) => code)]).toEqual([[item], codes]);
});

test("the warning names a second collection that has them", async () => {
  const { items, report } = await runFull([{ concat: "b.csv" }], csv("k\nb\n"), { collections: { "b.csv": INPUT } });
  expect(items).toEqual([{ k: "b" }, { k: "a" }]);
  expect(report.warnings).toMatchObject([
    { code: "reject-columns", message: expect.stringMatching(/b\.csv.*_reason/) },
  ]);
});
