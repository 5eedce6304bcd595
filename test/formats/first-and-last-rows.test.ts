import { expect, test } from "vitest";
import { csv, runFull } from "../support/run.ts";
import { read, sheetOf } from "./workbook/books.ts";

test.each([
  ["2026-03-01,Shop A,,33.87\n2026-03-02,Shop B,,23.55\n2026-03-03,Shop C,10.00,\n", ["header-names", "header-doubt"]],
  ["2026-03-01,Shop A,2000\n2026-03-02,Shop B,23\n", ["header-doubt"]],
  ["2026-03-01,Shop A,N/A\n2026-03-02,Shop B,23\n", ["header-doubt"]],
  ["Version,Start,Sender\n5,2022-06-01,Firm\nCountry,Product,Sold\nIT,P,8\nGB,P,4\n", ["header-doubt"]],
  ["shop,2025,2026\nA,1,2\nB,3,4\n", []],
])("the header of %j gives %j", async (text, codes) => {
  expect((await read(csv(text))).codes.toSorted()).toEqual(codes.toSorted());
});

test.each([
  ["Rows:,2", ["total-row"], 2],
  ["Record count:,0000002", ["total-row"], 2],
  ["EOF,2", ["total-row"], 3],
  ["Records:,700", ["total-row"], 3],
  ["Count,2", ["total-row"], 3],
  ["TRAILER,4", ["total-row"], 3],
  ["T,2", ["total-row"], 3],
  ["Rows: 2,", [], 2],
  ["Trailer,950", [], 3],
  ["Records,40", [], 3],
])("the last row %s gives %j, and %d rows without totals", async (last, codes, rows) => {
  const input = csv(`k,x\nD,5\nD,6\n${last}\n`);
  expect((await read(input)).codes).toEqual(codes);
  expect((await read(input, { totals: "skip" })).items).toHaveLength(rows);
});

test("a trailer is found below many rows, and not in a list of labels", async () => {
  const rows = [["k", "x"], ...Array.from({ length: 30_000 }, (_, n) => [`key ${n}`, n]), ["Count", 30_000]];
  expect((await read(csv(rows.join("\n")))).codes).toEqual(["total-row"]);
  expect((await read(sheetOf(rows))).codes).toEqual(["total-row"]);
  expect((await read(csv("k,x\nColumns:,5\nRows:,70\n"))).codes).toEqual([]);
});

test("translate says when its dictionary's header may be a pair", async () => {
  const codesWith = async (text) => {
    const collections = { "map.csv": csv(text) };
    const { report } = await runFull([{ translate: { map: "map.csv" } }], ["Germany", "France"], { collections });
    return report.warnings.map(({ code }) => code);
  };
  expect(await codesWith("Germany,DE\nFrance,FR\nItaly,IT\n")).toEqual(["header-doubt"]);
  expect(await codesWith("from,to\nFrance,FR\nItaly,IT\n")).toEqual([]);
});
