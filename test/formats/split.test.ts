import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import ExcelJS from "exceljs";
import fc from "fast-check";
import { unzipSync } from "fflate";
import { expect, onTestFinished, test } from "vitest";
import { safeNames } from "../../lib/formats/output/safe-names.ts";
import { run, runToFile } from "../../lib/index.ts";
import { scratch } from "../support/cli.ts";
import { csv, runFull } from "../support/run.ts";

const SALES = "area;n\nnorth;1,5\nsouth;2\nnorth;3\n";
const recipe = (output = {}, steps = []) => ({ steps, output: { split: "area", ...output } });

async function split(given, input, to = "csv") {
  const { bytes, report } = await runFull(given, input, { to });
  const files = Object.entries(bytes ? unzipSync(bytes) : {}).map(([name, content]) => [
    name,
    Buffer.from(content).toString(),
  ]);
  return { files: Object.fromEntries(files), report };
}

test("each file has its rows in order, and all have one decimal mark", async () => {
  const { files, report } = await split(
    recipe({ delimiter: ";" }, [{ derive: { x: "n / 4" } }, "reverse"]),
    csv(SALES),
  );
  expect(files).toEqual({
    "north.csv": "area;n;x\nnorth;3;0,75\nnorth;1,5;0,375\n",
    "south.csv": "area;n;x\nsouth;2;0,5\n",
  });
  expect(report.rows.out).toBe(3);
  const items = [{ area: 1, b: [1] }, { area: "1" }, {}];
  expect((await split(recipe(), items, "ndjson")).files).toEqual({
    "1.ndjson": '{"area":1,"b":[1]}\n',
    "1_2.ndjson": '{"area":"1"}\n',
    "_empty.ndjson": "{}\n",
  });
});

test("names are safe and distinct, and do not depend on the order of the values", () => {
  const values = ["../x", "", "north", "North", "north_2", "a/b", "a_b", "CON", ".", "x".repeat(300)];
  const names = ["___x", "_empty", "north_3", "North", "north_2", "a_b_2", "a_b", "CON_", "_", "x".repeat(120)];
  expect(safeNames(values)).toEqual(names);
  const text = fc.string({ unit: fc.constantFrom(..."aA/\\._ ~:\0é2ßİ\u202e", "e\u0301", "nul"), maxLength: 4 });
  const property = fc.property(fc.uniqueArray(text), (given) => {
    const safe = safeNames(given);
    expect(new Set(safe.map((name) => name.normalize().toLowerCase())).size).toBe(given.length);
    for (const name of safe) expect(name).toMatch(/^(?![.~ ]|nul(\.|$))[^/\\:\p{C}]+(?<![. ])$/u);
    expect(safeNames(given.toReversed())).toEqual(safe.toReversed());
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("no rows, too many values and an unknown field are told", async () => {
  expect((await split(recipe(), csv("area,n\n"))).report.warnings[0].code).toBe("split-empty");
  const many = Array.from({ length: 1001 }, (_, area) => ({ area }));
  expect((await split(recipe(), many)).report.error.message).toMatch(/too many values; the limit is 1,000/);
  expect((await split(recipe(), csv("arae\nx\n"))).report.error.message).toMatch(/^output.split: no field "area"/);
});

test("a workbook has a sheet for each value", async () => {
  const { bytes } = await runFull(recipe({ places: { n: 2 } }), csv(SALES), { to: "xlsx" });
  const { worksheets } = await new ExcelJS.Workbook().xlsx.load(bytes);
  const numbers = (sheet) => sheet.getColumn(2).values.slice(2);
  expect(worksheets.map((sheet) => [sheet.name, numbers(sheet)])).toEqual([
    ["north", [1.5, 3]],
    ["south", [2]],
  ]);
});

test("the library writes a folder, or gives the items whole", async () => {
  const folder = mkdtempSync(`${tmpdir()}/split-`);
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const { files } = await runToFile(recipe({ format: "tsv" }), { content: SALES }, `${folder}/out/`);
  expect([files, readdirSync(`${folder}/out`)]).toEqual([
    ["north.tsv", "south.tsv"],
    ["north.tsv", "south.tsv"],
  ]);
  expect(readFileSync(`${folder}/out/south.tsv`, "utf8")).toBe("area\tn\nsouth\t2\n");
  expect((await run(recipe(), { content: SALES })).result).toHaveLength(3);
  await expect(runToFile({ steps: [] }, { content: SALES }, `${folder}/out/`)).rejects.toThrow("output.split");
});

test("the command line writes a folder, and says what else is in it", () => {
  const { sh } = scratch({ "in.csv": SALES, "r.yaml": "steps: []\n" });
  const done = sh(
    "mkdir out && touch out/west.csv && sluice run r.yaml in.csv --set output.split=area -o out && ls out",
  );
  expect(done).toMatchObject({
    stdout: "north.csv\nsouth.csv\nwest.csv\n",
    stderr: expect.stringContaining('also holds "west.csv"'),
  });
  expect(sh("sluice run r.yaml in.csv -o out/")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("output.split"),
  });
});
