// What people put in and around a sheet's table.
import { describe, expect, test } from "vitest";
import { read, sheetOf, workbook, xlsxOf } from "./books.ts";

const STOCK = [
  ["item", "qty"],
  ["tea", 3],
  ["rye", 5],
];
const RECORDS = [
  { item: "tea", qty: 3 },
  { item: "rye", qty: 5 },
];
const merged =
  (...ranges) =>
  (sheet) =>
    ranges.forEach((range) => sheet.mergeCells(range));

describe("merged cells", () => {
  test("give their value to each row that they cover, and make no row of their own", async () => {
    const rows = [["region", "qty"], ["North", 1], [null, 2], [], ["South", 10], [null, 20], [null, 30]];
    const { items, codes, report } = await read(sheetOf(rows, merged("A2:A4", "A5:A6")));
    expect(items.map(({ region }) => region)).toEqual(["North", "North", "South", "South", null]);
    expect([codes, report.rows.skipped]).toEqual([[], 1]);
  });

  test("do not repeat a number across a row, and say when they repeat one down a column", async () => {
    const rows = [
      ["item", "q1", "q2", "freight"],
      ["tea", 6, null, 10],
      ["rye", 1, 2],
    ];
    const { items, report } = await read(sheetOf(rows, merged("B2:C2", "D2:D3")));
    expect(items.map(Object.values)).toEqual([
      ["tea", 6, null, 10],
      ["rye", 1, 2, 10],
    ]);
    expect(report.warnings).toEqual([{ code: "merged-numbers", message: expect.stringMatching(/"freight".*D2:D3/) }]);
  });

  test("in a header reach no further than they cover", async () => {
    const rows = [
      ["Shop", "Sales"],
      [null, "Q1", "Q2", "Staff"],
      ["east", 1, 2, 3],
    ];
    const { items } = await read(sheetOf(rows, merged("B1:C1")), { headerRows: 2 });
    expect(items).toEqual([{ Shop: "east", "Sales Q1": 1, "Sales Q2": 2, Staff: 3 }]);
  });

  test("name the columns of a header of two rows, below a merged title", async () => {
    const rows = [
      ["Report"],
      ["Shop", "Sales", null, "Note"],
      [null, "Q1", "Q2"],
      ["east", 1, 2, "x"],
      ["west", 3, 4, "y"],
    ];
    const book = await sheetOf(rows, merged("A1:D1", "A2:A3", "B2:C2", "D2:D3"));
    expect((await read(book, { headerRows: 2 })).items[1]).toEqual({
      Shop: "west",
      "Sales Q1": 3,
      "Sales Q2": 4,
      Note: "y",
    });
    expect((await read(book)).codes).not.toEqual([]);
  });
});

test("a stamp beside the table adds no columns", async () => {
  const { items, codes } = await read(sheetOf([[null, null, null, null, "Draft"], [], ...STOCK]));
  expect([items, codes]).toEqual([RECORDS, ["title-skipped"]]);
});

test("a column that starts far down is read", async () => {
  const { items } = await read(sheetOf([...STOCK, ...Array(150).fill(["oats", 1]), ["bran", 2, "late"]]));
  expect(items.at(-1)).toEqual({ item: "bran", qty: 2, column_3: "late" });
});

describe("totals", () => {
  const sum = (formula, result) => ({ formula, result });

  test("that a table declares are skipped, unless they are asked for", async () => {
    const book = await workbook((each) =>
      each.addWorksheet("S").addTable({
        name: "Stock",
        ref: "B3",
        totalsRow: true,
        columns: [
          { name: "item", totalsRowLabel: "Yhteensä" },
          { name: "qty", totalsRowFunction: "sum", totalsRowResult: 8 },
        ],
        rows: STOCK.slice(1),
      }),
    );
    expect(await read(book)).toMatchObject({ items: RECORDS, codes: [], report: { rows: { skipped: 3 } } });
    expect((await read(book, { totals: "keep" })).items.at(-1)).toEqual({ item: "Yhteensä", qty: 8 });
  });

  test.each([
    "SUM(B2:B3)",
    "SUBTOTAL(9,$B$2:$B$3)",
    "ROUND(SUM(B2:B3),2)",
    "SUM(B3)",
    "+B2 + B3",
    "SUM(B2:B2,B3)-B5",
    "SUM(Stock[qty])",
  ])("are known by %s", async (formula) => {
    const book = await sheetOf([...STOCK, ["Cereals", sum(formula, 8)], ["oats", 2]]);
    expect((await read(book)).report.warnings).toMatchObject([
      { code: "total-row", line: 4, message: expect.stringContaining("line 4") },
    ]);
    expect((await read(book, { totals: "skip" })).items).toEqual([...RECORDS, { item: "oats", qty: 2 }]);
  });

  test.each(["B3", "B3-B2", "B3+1", "B3+A2", "Other!B2+Other!B3", "MAX(B2,B3)+B2", "SUM(B2:B3)*2"])(
    "are not known by %s",
    async (formula) => {
      expect((await read(sheetOf([...STOCK, ["oats", sum(formula, 7)]]), { totals: "skip" })).items).toHaveLength(3);
    },
  );

  test("are not rows with a sum across, a running sum or a sum in the margin", async () => {
    const rows = [
      ["item", "a", "across", "running", "margin"],
      ["tea", 1, sum("SUM(B2:B2)", 1), sum("SUM(B$2:B2)", 1), 4],
      ["rye", sum("1+1", 2), sum("SUM(B3:B3)", 2), sum("SUM(B$2:B3)", 3)],
      ["oats", 7, null, null, sum("SUM(E2:E3)", 4)],
    ];
    const { items, codes } = await read(sheetOf(rows), { totals: "skip" });
    expect([items.length, codes]).toEqual([3, []]);
  });
});

test("a wider table below is rejected, leaves no columns, and can be read by itself", async () => {
  const book = await sheetOf([...STOCK, [], ["shop", "staff", "city"], ["east", 40, "Oslo"]]);
  // A short table may as well be notes above the real one.
  expect((await read(book)).codes).toEqual(["title-skipped"]);
  const { items, rejects } = await read(book, { skip: 0 });
  expect([items, rejects.map(({ line }) => line)]).toEqual([RECORDS, [5, 6]]);
  expect((await read(book, { skip: 4 })).items).toEqual([{ shop: "east", staff: 40, city: "Oslo" }]);
});

test("comments are skipped, and an error in the first column is no comment", async () => {
  const rows = [["# made nightly"], STOCK[0], STOCK[1], ["# checked", 99], [{ error: "#N/A" }, 5]];
  const { items, report } = await read(sheetOf(rows), { comment: "#" });
  expect([items, report.rows.in]).toEqual([[RECORDS[0], { item: "#N/A", qty: 5 }], 2]);
});

describe("far down a long sheet", () => {
  const cell = (value, column, line) =>
    typeof value === "string"
      ? `<c r="${column}${line}" t="inlineStr"><is><t>${value}</t></is></c>`
      : `<c r="${column}${line}"><v>${value ?? ""}</v></c>`;
  const row = (cells, at) => `<row r="${at + 1}">${cells.map((each, x) => cell(each, "AB"[x], at + 1)).join("")}</row>`;
  const long = (below) => xlsxOf([STOCK[0], ...Array(2500).fill(["tea", 2]), ...below].map(row).join(""));

  test.each([
    ["a total", [["Total", 1]], "total-row"],
    ["a total with no label", [[null, 5000]], "total-row"],
    ["the header", [STOCK[0], STOCK[1]], "repeated-header"],
  ])("%s is still noticed", async (_, below, code) => {
    expect((await read(long(below))).codes).toEqual([code]);
  });

  test("a second table is still rejected", async () => {
    const { items, rejects } = await read(long([[], ["shop", "staff"], ["east", 4], ["west", 5]]));
    expect([items.length, rejects.length]).toEqual([2500, 3]);
  });
});

test("long decimals that are stored as text are pointed out, and long ids are not", async () => {
  const { report } = await read(
    sheetOf([
      ["id", "price"],
      ["9007199254740993123", "9,949999999999999"],
      ["12", "1,5"],
    ]),
  );
  expect(report.warnings).toMatchObject([{ code: "numbers-as-text", field: "price" }]);
});

test("two currencies in one column are pointed out", async () => {
  const shownAs = (first, second) =>
    sheetOf(STOCK, (sheet) => {
      sheet.getCell("B2").numFmt = first;
      sheet.getCell("B3").numFmt = second;
    });
  expect((await read(shownAs('"$"#,##0', "#,##0 [$€-407]"))).codes).toEqual(["mixed-currencies"]);
  expect((await read(shownAs('0.00 "€"', "#,##0 [$€-407];0 _$"))).codes).toEqual([]);
});

test.each([
  [2_958_465, "yyyy-mm-dd", "9999-12-31"],
  [59, "yyyy-mm-dd", "1900-02-28"],
  [61, "yyyy-mm-dd", "1900-03-01"],
  [-1, "yyyy-mm-dd", "1899-12-29"],
  [3e6, "yyyy-mm-dd", 3e6],
  [1.5, "[h]:mm", "36:00:00"],
  [1.25, "h:mm", "30:00:00"],
  [46085.25, "h:mm", "2026-03-04T06:00:00"],
  [-0.25, "[h]:mm", "-6:00:00"],
  [5551234, "000-0000", "555-1234"],
])("%s in the format %s is %s", async (stored, format, value) => {
  const book = sheetOf([["x"], [stored]], (sheet) => (sheet.getCell("A2").numFmt = format));
  expect((await read(book)).items).toEqual([{ x: value }]);
});
