// From a workbook to a workbook.
import ExcelJS from "exceljs";
import { expect, test } from "vitest";
import { runFull } from "../../support/run.ts";
import { read, workbook } from "./books.ts";

const EUROS = "#,##0.00 [$€-407]";
const FORMATS = { price: EUROS, share: "0.0%", day: "d mmm yy", at: "h:mm AM/PM", took: "[h]:mm" };

function addMonth(book, name, formats = FORMATS, options = {}) {
  const sheet = book.addWorksheet(name, options);
  sheet.addRows([
    ["shop", ...Object.keys(formats)],
    ["east", 1200.5, 0.25, 46085, 0.75, 1.5],
    ["west", 3, 0.5, 46086, 0.25, 0.5],
  ]);
  Object.values(formats).forEach((format, column) => (sheet.getColumn(column + 2).numFmt = format));
}

async function sheetsOf(recipe, book) {
  const { bytes } = await runFull(recipe, await book, { to: "xlsx" });
  return (await new ExcelJS.Workbook().xlsx.load(bytes)).worksheets;
}

const formatsOf = (sheet) =>
  Object.fromEntries(sheet.columns.map((_, at) => [sheet.getCell(1, at + 1).value, sheet.getCell(2, at + 1).numFmt]));

test("a field keeps its number format and its values, even under another name, until it is computed", async () => {
  const book = await workbook((each) => addMonth(each, "Jan"));
  const steps = [{ sort: "price" }, { rename: { price: "net" } }, { derive: { share: "share * 100" } }];
  const { price, ...others } = FORMATS;
  expect(formatsOf((await sheetsOf(steps, book))[0])).toEqual({ ...others, net: price, share: undefined });
  const { bytes } = await runFull([], book, { to: "xlsx" });
  expect((await read({ name: "again", content: bytes })).items).toEqual((await read(book)).items);
});

test("every sheet is read but covers and hidden ones, and only the formats that they share are kept", async () => {
  const book = await workbook((each) => {
    each.addWorksheet("Cover").addRow(["Sales"]);
    addMonth(each, "Jan");
    addMonth(each, "Draft", FORMATS, { state: "hidden" });
    addMonth(each, "Feb", { ...FORMATS, price: '"$"0.00' });
  });
  const input = { sheet: "*", source: "month" };
  const { items, report } = await read(book, input, [{ map: "month" }]);
  expect(items).toEqual(["Jan", "Jan", "Feb", "Feb"]);
  expect(report.warnings).toMatchObject([
    { code: "other-sheets", message: expect.stringContaining('"Cover", "Draft"') },
    { code: "mixed-currencies", message: expect.stringContaining('"price" is shown in € and $') },
  ]);
  const sheets = await sheetsOf({ input, steps: [], output: { split: "shop" } }, book);
  expect(sheets.map(({ name, rowCount }) => [name, rowCount])).toEqual([
    ["east", 3],
    ["west", 3],
  ]);
  expect(formatsOf(sheets[1])).toEqual({ ...FORMATS, price: undefined });
});
