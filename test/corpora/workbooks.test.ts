// The expected cells are those of LibreOffice 7.4's conversion of each file to xlsx.
import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { runFull, runItems } from "../support/run.ts";

const folder = "../shared/corpora/old-workbooks";
const withCorpus = test.skipIf(!existsSync(folder));

if (!existsSync(folder)) test.skip("the corpus of old workbooks is absent", () => undefined);

const DATES = [
  ["2021-01-01", 15],
  ["2021-01-02", 16],
  ["255:10:10", 17],
];
const TYPES = [[1], [1.5], ["ab"], [false], ["test"], ["2016-10-20"]];
const EXPECTED = {
  "date.xls": DATES,
  "date.xlsb": DATES,
  "date_1904.xls": DATES,
  "date_1904.xlsb": DATES,
  "date.ods": [
    ["2021-01-01", 15],
    ["2021-01-01T10:10:10", 16],
    ["10:10:10", 17],
    ["10:10:10.123", 18],
  ],
  "issues.xls": TYPES,
  "issues.xlsb": TYPES,
  "issues.ods": TYPES,
  "merge_cells.xls": [
    ["Row Merge", null, "Not Merged"],
    ["Column Merge", "Chunk Merged", null],
  ],
  "merged_cells.ods": [
    ["A", "B", "C"],
    ["A", "B", "C"],
    ["A", null, "C"],
  ],
};

withCorpus.each(Object.entries(EXPECTED))("%s", async (name, rows) => {
  const items = await runItems({ steps: [], input: { header: false } }, { path: `${folder}/${name}` });
  expect(items.map(Object.values)).toEqual(rows);
});

withCorpus.each(["pass_protected.ods", "pass_protected.xlsb"])("%s is called encrypted", async (name) => {
  expect((await runFull([], { path: `${folder}/${name}` })).report.error.code).toBe("encrypted");
});
