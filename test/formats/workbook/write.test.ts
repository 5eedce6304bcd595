// Written workbooks, as ExcelJS and Sluice read them.
import { readFileSync } from "node:fs";
import ExcelJS from "exceljs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { inTempFolder } from "../../../lib/engine/in-memory.ts";
import { formatOfDatePattern } from "../../../lib/formats/workbook/number-format.ts";
import { sheetNames } from "../../../lib/formats/workbook/write/sheet-names.ts";
import { writeWorkbook } from "../../../lib/formats/workbook/write/workbook.ts";
import { settingsFrom } from "../../support/property.ts";
import { csv, file, runFull } from "../../support/run.ts";
import { read } from "./books.ts";

const settings = settingsFrom(13);

const written = (sheets) =>
  inTempFolder(async (folder) => {
    await writeWorkbook(`${folder}/book`, sheets, { tick() {}, warn() {} });
    return readFileSync(`${folder}/book`);
  });
const load = async (bytes) => (await new ExcelJS.Workbook().xlsx.load(await bytes)).worksheets;
const resultOf = async (recipe, input) => (await load((await runFull(recipe, await input, { to: "xlsx" })).bytes))[0];
const cellsOf = (sheet, line) => {
  const row = sheet.getRow(line);
  return sheet.columns.map((_, column) => [row.getCell(column + 1).value, row.getCell(column + 1).numFmt]);
};

test("the header is bold and frozen, and each column fits what it shows", async () => {
  const sheet = await resultOf([], csv(`n,a rather long name,at,note\n1,x,2026-03-04T05:06:07,${"y".repeat(500)}\n`));
  expect(sheet.views).toMatchObject([{ state: "frozen", ySplit: 1 }]);
  expect([sheet.getCell("D1").font.bold, sheet.getCell("D2").font?.bold]).toEqual([true, undefined]);
  const [number, name, moment, note] = sheet.columns.map(({ width }) => width);
  expect(number).toBeLessThan(9);
  expect(name).toBeGreaterThan("a rather long name".length);
  expect(moment).toBeGreaterThan("2026-03-04 05:06:07".length);
  expect(note).toBe(60);
});

test("dates are date cells, unless a spreadsheet would change them", async () => {
  const kept = ["2026-03-04T05:06:07+02:00", "2026-03-04T05:06:07.123456", "1900-02-28", "2026-02-30"];
  const sheet = await resultOf([], [{ ...["2026-03-04", "2026-03-04T00:00:00", ...kept] }]);
  expect(cellsOf(sheet, 2)).toEqual([
    [new Date("2026-03-04"), "yyyy-mm-dd"],
    [new Date("2026-03-04"), "yyyy-mm-dd hh:mm:ss"],
    ...kept.map((text) => [text, undefined]),
  ]);
});

test.each([
  [
    'a,b,c,d\n1.50,"1,200.50",4006381333931,2.25\n',
    [
      [1.5, "0.00"],
      [1200.5, "#,##0.00"],
      [4006381333931, "0"],
      [2.25, undefined],
    ],
  ],
  [
    "a;b;c\n0,50;1.200,5;-3,00\n",
    [
      [0.5, "0.00"],
      [1200.5, "#,##0.0"],
      [-3, "0.00"],
    ],
  ],
])("numbers are shown as %j spells them", async (text, cells) => {
  expect(cellsOf(await resultOf([], csv(text)), 2)).toEqual(cells);
});

describe("a column's meaning decides its cells", () => {
  const day = new Date("2026-03-14");
  test.each([
    ["day-first CSV", {}, csv("x\n14/03/2026\n"), day, "dd/mm/yyyy"],
    ["JSON text", {}, [{ x: "14 Mar 2026" }], day, "dd mmm yyyy"],
    ["dates beside a type mismatch", {}, csv("x\n14.03.2026\ntbd\n15.03.2026\n"), day, "dd.mm.yyyy"],
    ["ISO with a space", {}, csv("x\n2026-03-14 00:00\n"), day, "yyyy-mm-dd hh:mm:ss"],
    ["output.dateFormat", { output: { dateFormat: "%d.%m.%y" } }, csv("x\n2026-03-14T00:00:00\n"), day, "dd.mm.yy"],
    ["output.places", { output: { places: { X: 2 } } }, csv("x\n3\n"), 3, "0.00"],
    ["numbers beside a type mismatch", {}, csv("x\n1.50\ntbd\n2\n"), 1.5, "0.00"],
    ["digits beside a code", {}, csv("x\n10001\n94110\n007\n"), "10001", undefined],
    ["a number with an exponent", {}, [{ x: 1e21 }], 1e21, undefined],
    ["a number among words", {}, csv("x\n1.50\ntbd\nsoon\n"), "1.50", undefined],
    ["ambiguous dates", {}, csv("x\n03/04/2026\n"), "03/04/2026", undefined],
    ["text on request", { steps: [{ cast: { x: "text" } }] }, csv("x\n2026-03-14\n"), "2026-03-14", undefined],
  ])("%s", async (_, recipe, input, value, format) => {
    const [[written, code]] = cellsOf(await resultOf({ steps: [], ...recipe }, input), 2);
    expect([written, code?.replaceAll("\\", "")]).toEqual([value, format]);
  });
});

test("what will not read back as it was is pointed out", async () => {
  const { report } = await runFull([], file("a.json", '[{"id": 9007199254740993}, {"id": null}]'), { to: "xlsx" });
  expect(report.warnings.map(({ code }) => code)).toEqual(["long-numbers", "empty-rows"]);
});

test("several sheets have safe, distinct names, and marked cells are red even when empty", async () => {
  const names = ["North", "north", "a/b:[c]?", "", "'x'", "History", "é".repeat(40), "é".repeat(41), '<&"_x0041_>'];
  const columns = [{ name: "a" }, { name: "b" }, { name: "c" }];
  const bytes = await written(
    names.map((name, at) => ({ name, columns, rows: [{ cells: [at, "bad", null], marked: [1, 2] }] })),
  );
  const sheets = await load(bytes);
  const safe = [
    "North",
    "north (2)",
    "a_b__c__",
    "(empty)",
    "_x_",
    "History (2)",
    "é".repeat(31),
    `${"é".repeat(27)} (2)`,
  ];
  expect(sheets.slice(0, -1).map(({ name }) => name)).toEqual(safe);
  expect(sheets.map((sheet) => sheet.getCell("A2").value)).toEqual([...names.keys()]);
  const colours = ["A2", "B2", "C2"].map((cell) => sheets[1].getCell(cell).fill?.fgColor?.argb);
  expect(colours).toEqual([undefined, "FFFFC7CE", "FFFFC7CE"]);
  expect((await read(file("book", bytes), { sheet: names.at(-1) })).items).toEqual([{ a: 8, b: "bad", c: null }]);
});

test("any names become ones that Excel takes", () => {
  const name = fc.string({ unit: fc.constantFrom(..."aA' /😀", " (2)", "b".repeat(14)), maxLength: 5 });
  const property = fc.property(fc.array(name, { maxLength: 20 }), (wanted) => {
    const names = sheetNames(wanted);
    expect(new Set(names.map((each) => each.toLowerCase())).size).toBe(wanted.length);
    expect(names.filter((each) => !/^(?!')[^/]{1,31}(?<!')$/.test(each) || !each.isWellFormed())).toEqual([]);
  });
  fc.assert(property, settings(200));
});

test("whatever is written reads back with the same values, under any column format", () => {
  const moment = fc.date({ min: new Date("1899-12-01"), max: new Date("9999-12-31"), noInvalidDate: true });
  const cell = fc.oneof(
    fc.string({ unit: fc.constantFrom(...'a <&"\r\n\t\0é😀', "_x000D_", "_x0041") }),
    fc.integer(),
    fc.double({ noNaN: true, min: -1e14, max: 1e14 }).map((number) => number + 0),
    fc.tuple(moment, fc.constantFrom(10, 16, 19, 23, 24)).map(([date, length]) => date.toISOString().slice(0, length)),
    fc.constantFrom(true, false, null, "00501", "=1+1", "12:00:00", "36:00:00", "1:00:00", "2026-03-04T00:00:00"),
  );
  const formats = [
    undefined,
    "0.00",
    "0%",
    "00000",
    "@",
    "hh:mm",
    "[h]:mm",
    "d mmm yy h:mm",
    formatOfDatePattern("%d.%m.%Y"),
  ];
  const columns = [{ name: "id" }, ...formats.map((format, at) => ({ name: `f${at}`, format }))];
  const property = fc.asyncProperty(fc.array(cell, { minLength: 40, maxLength: 60 }), async (cells) => {
    const rows = cells.map((each) => ["row", ...formats.map(() => each)]);
    const bytes = await written([{ name: "S", columns, rows: rows.map((row) => ({ cells: row })) }]);
    expect((await read(file("book", bytes))).items.map(Object.values)).toEqual(rows);
  });
  return fc.assert(property, { ...settings(10), endOnFailure: true });
});

test("rows past those that are measured are written, and the same rows give the same bytes", async () => {
  const columns = Array.from({ length: 100 }, (_, at) => ({ name: `c${at}` }));
  const rows = Array.from({ length: 700 }, (_, line) => ({ cells: columns.map((_, at) => 100 * line + at) }));
  const bytes = await written([{ name: "S", columns, rows }]);
  expect((await read(file("book", bytes))).items.flatMap(Object.values).join()).toBe([...Array(70_000).keys()].join());
  expect(bytes.equals(await written([{ name: "S", columns, rows }]))).toBe(true);
});
