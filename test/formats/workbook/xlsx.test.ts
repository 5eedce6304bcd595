// Against ExcelJS, an independent reader and writer.
import ExcelJS from "exceljs";
import fc from "fast-check";
import { unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import { csv, file, runFull, runItems, runText } from "../../support/run.ts";
import { workbook } from "./books.ts";

test.each([false, true])("cells mean what their formats say (1904: %s)", async (date1904) => {
  const input = await workbook((book) => {
    book.properties.date1904 = date1904;
    const sheet = book.addWorksheet("Data");
    sheet.getCell("B1").value = "Stock list";
    sheet.getRow(3).values = [null, "zip", "day", "at", "time", "sum", "price", "share", "ok", "text"];
    sheet.getRow(5).values = [
      null,
      501,
      new Date("2026-03-04"),
      new Date("2026-03-04T05:06:07Z"),
      0.5,
      { formula: "1+2", result: 3 },
      1.239,
      0.25,
      true,
      { richText: [{ text: "a" }, { text: " b" }] },
    ];
    for (const [cell, numFmt] of Object.entries({
      B5: "00000",
      C5: "dd/mm/yy",
      D5: "d mmm yyyy h:mm",
      E5: "h:mm AM/PM",
      G5: "0.00",
      H5: "0%",
    }))
      sheet.getCell(cell).numFmt = numFmt;
  });
  const { items, report } = await runFull([], input);
  expect(items).toEqual([
    {
      zip: "00501",
      day: "2026-03-04",
      at: "2026-03-04T05:06:07",
      time: "12:00:00",
      sum: 3,
      price: 1.239,
      share: 0.25,
      ok: true,
      text: "a b",
    },
  ]);
  expect(report).toMatchObject({
    input: { format: "xlsx", sheet: "Data" },
    warnings: [{ code: "title-skipped" }],
    rows: { skipped: 2 },
  });
});

test("other sheets, errors and formulas with no value are not passed over in silence", async () => {
  const input = await workbook((book) => {
    book.addWorksheet("Empty");
    book.addWorksheet("Cover").addRow(["Exported on Monday"]);
    book.addWorksheet("One").addRows([
      ["a", "b"],
      [{ error: "#N/A" }, { formula: "1+1" }],
    ]);
    book.addWorksheet("Two").addRows([["c"], [2]]);
  });
  const { items, report } = await runFull([], input);
  expect([items, report.warnings.map(({ code }) => code)]).toEqual([
    [{ a: "#N/A", b: null }],
    ["other-sheets", "cell-error", "formula-without-value"],
  ]);
  for (const sheet of ["two", -1]) expect(await runItems({ steps: [], input: { sheet } }, input)).toEqual([{ c: 2 }]);
  await expect(runItems({ steps: [], input: { sheet: "Tow" } }, input)).rejects.toThrow('did you mean "Two"');
});

test("what is written is never a formula, and keeps every digit", async () => {
  const text = "f,zip,price,id\n=1+1,00501,1.50,9007199254740993\n";
  const { bytes } = await runFull([], csv(text), { to: "xlsx" });
  const book = await new ExcelJS.Workbook().xlsx.load(bytes);
  expect(book.worksheets[0].getRow(2).values.slice(1)).toEqual(["=1+1", "00501", 1.5, "9007199254740993"]);
  expect(await runText({ steps: [], output: { escapeFormulas: false } }, file("r.xlsx", bytes), "csv")).toBe(text);
  await expect(runText([], ["x".repeat(40_000)], "xlsx")).rejects.toThrow(/cell A2 has too many characters/);
});

test("a cut workbook fails, and a mutated one gives a result or a clear error", async () => {
  const { content } = await workbook((book) =>
    book.addWorksheet("S").addRows([
      ["a", "b"],
      ["x", new Date(0)],
      ["y", 2.5],
    ]),
  );
  const parts = unzipSync(content);
  const failure = async (bytes) => (await runFull([], file("b.xlsx", Buffer.from(bytes)))).report.error?.code;
  for (const length of [0, 3, 100, content.length - 1])
    expect(await failure(content.subarray(0, length))).toBe("bad-xlsx");
  const names = [undefined, ...Object.keys(parts).filter((name) => /sheet1|styles|workbook|Strings/.test(name))];
  const property = fc.asyncProperty(
    fc.constantFrom(...names),
    fc.nat(),
    fc.constantFrom(...Buffer.from('0 9-"<Z\xff', "latin1")),
    async (name, at, byte) => {
      const bytes = Uint8Array.from(name ? parts[name] : content);
      bytes[at % bytes.length] = byte;
      expect([undefined, "bad-xlsx", "over-limit", "unknown-format", "bad-zip", "encrypted", "bad-encoding"]).toContain(
        await failure(name ? zipSync({ ...parts, [name]: bytes }) : bytes),
      );
    },
  );
  await fc.assert(property, { seed: 6, numRuns: 80 });
});

test("numbers stored as text stay text with a warning, until the recipe asks for them", async () => {
  const input = await workbook((book) =>
    book.addWorksheet("S").addRows([
      ["k", "n"],
      ["a", "1.200,5"],
      ["Total", 3],
    ]),
  );
  const { items, report } = await runFull([{ map: "n" }], input);
  expect([items, report.warnings.map(({ code }) => code)]).toEqual([
    ["1.200,5", 3],
    ["total-row", "numbers-as-text"],
  ]);
  expect(await runItems({ steps: [{ map: "n" }], input: { types: "infer" } }, input)).toEqual([1200.5, 3]);
});
