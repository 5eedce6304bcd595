// The warnings of a file in ranges are those of the whole file, to the last detail, and are judged as those are.
import { expect, test } from "vitest";
import { outcomeOf } from "../../lib/engine/partitions/result.ts";
import { finishRanges, nextRangeState, planRanges, workOnRange } from "../../lib/engine/ranges/state.ts";
import { resultTask } from "../../lib/engine/ranges/task.ts";
import { appendFileSync } from "node:fs";
import { fetch, inFolder, runInRanges, runWhole, throughPasses } from "./support.ts";

const PART_BYTES = 4000;
const linesOf = (lineAt) => Array.from({ length: 1500 }, (_, index) => `${lineAt(index)}\n`).join("");
const ndjson = (lineAt) => ({ name: "in.ndjson", content: linesOf(lineAt) });

const SHORT_ROW = { content: `id,name,note\n${linesOf((n) => (n === 1200 ? `${n},x` : `${n},x,y`))}` };
const REPEATED_KEY = ndjson((n) => (n === 1200 ? '{"id":1,"id":2}' : `{"id":${n}}`));
const INVALID_JSON = ndjson((n) => JSON.stringify({ body: n >= 1200 ? "[1," : "[1]" }));

test.each([
  ["short-rows", SHORT_ROW, [], { line: 1202 }],
  ["repeated-key", REPEATED_KEY, [], { line: 1201 }],
  ["invalid-json", INVALID_JSON, [{ "parse-json": "body" }], { message: expect.stringMatching(/item 1200$/) }],
])("%s in a late range cites its true row, and may fail the run", async (code, file, steps, cited) => {
  const whole = await runWhole({ ...file, recipe: { steps } });
  const { report } = await runInRanges({ ...file, recipe: { steps } }, PART_BYTES);
  expect(report).toMatchObject({ status: "ok", warnings: [{ code, ...cited }] });
  expect(report.parts).toBeGreaterThan(2);
  expect(report.warnings).toEqual(whole.report.warnings);

  const strict = await runInRanges({ ...file, recipe: { steps, onWarning: "fail" } }, PART_BYTES);
  expect(strict.report).toMatchObject({ status: "failed", error: { code: "warning", ...cited }, rows: { out: 0 } });
  expect(strict.result).toBeUndefined();
});

test("a warning that holds for some ranges and not for the file fails nothing", async () => {
  const recipe = { onWarning: "fail", steps: [{ pluck: "$.rare" }] };
  const file = ndjson((n) => JSON.stringify(n === 1200 ? { rare: n } : { id: n }));
  const { report } = await runInRanges({ ...file, recipe }, PART_BYTES);
  expect(report).toMatchObject({ status: "ok", warnings: [] });
  expect(report.parts).toBeGreaterThan(2);
});

test("a job goes on from notes that have their warnings only as messages, as 4b47801 wrote them", async () => {
  const append = async (path, from, to) => appendFileSync(path, SHORT_ROW.content.slice(from, to));
  const { report } = await inFolder(
    { recipe: { steps: [{ filter: "1 / id > 0" }] }, files: {} },
    async (recipe, setting) => {
      const job = {
        task: resultTask(recipe),
        setting,
        file: { name: "in.csv", bytes: SHORT_ROW.content.length, append },
      };
      const work = async (state, index) => {
        const { note, files } = await workOnRange(job, state, index);
        const warnings = note.report.warnings.map(({ code, message }) => ({ code, message }));
        return {
          note: { ...note, warnings: undefined, cites: undefined, report: { ...note.report, warnings } },
          files,
        };
      };
      const first = (await planRanges(job, PART_BYTES)).state;
      const { state, parts } = await throughPasses(first, work, (...pass) => nextRangeState(job, ...pass));
      return outcomeOf(await finishRanges(job, state, parts, fetch), parts);
    },
  );
  expect(report).toMatchObject({ status: "ok", rows: { in: 1500, out: 1499 } });
  expect(report.warnings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/line 1202$/),
    expect.stringMatching(/^step 1 \(filter\): [^:]*$/),
  ]);
});
