// xls, xlsb and ods, under the same rules as xlsx.
import * as sheetJs from "@e965/xlsx";
import { describe, expect, test } from "vitest";
import { fileOf, inTempFolder } from "../../../lib/engine/in-memory.ts";
import { convert } from "../../../lib/formats/workbook/binary/convert.ts";
import { openBinary } from "../../../lib/formats/workbook/binary/open.ts";
import { file } from "../../support/run.ts";
import { odsOf, read, savedAs } from "./books.ts";

const shown = (v, z) => ({ t: "n", v, z });
const ROWS = [
  ["Stock list"],
  [],
  ["region", "zip", "day", "at", "price", "ok", "note"],
  [
    "Nörd",
    shown(501, "00000"),
    shown(46085, "dd/mm/yyyy"),
    shown(46085.5, "yyyy-mm-dd hh:mm"),
    shown(1.239, "0.00"),
    true,
    "東 😀",
  ],
  [null, shown(10001, "00000"), shown(46086, "dd/mm/yyyy"), shown(46086, "yyyy-mm-dd hh:mm"), 2, false, "x"],
];

function compoundFile(streams) {
  const container = sheetJs.CFB.utils.cfb_new();
  for (const [name, bytes] of Object.entries(streams)) sheetJs.CFB.utils.cfb_add(container, name, bytes);
  return file("book", Buffer.from(sheetJs.CFB.write(container, { type: "buffer" })));
}

const allowance = () => ({ most: 1e6, used: 0 });
const withFile = (made, use) => inTempFolder(async (folder) => use((await fileOf(made, folder)).path));

const recordsOf = ({ content }) =>
  Buffer.from(sheetJs.CFB.find(sheetJs.CFB.read(content, { type: "buffer" }), "Workbook").content);

test.each(["xlsx", "xls", "xlsb"])("%s is found by its content, and its cells mean the same", async (format) => {
  const book = savedAs(format, { Old: [["a", "b"]], Data: ROWS }, (each) => {
    each.Sheets.Data["!merges"] = [sheetJs.utils.decode_range("A4:A5")];
    each.Workbook = { Sheets: [{ Hidden: 1 }, { Hidden: 0 }] };
  });
  const { items, codes, report } = await read(book);
  expect(items.map(Object.values)).toEqual([
    ["Nörd", "00501", "2026-03-04", "2026-03-04T12:00:00", 1.239, true, "東 😀"],
    ["Nörd", "10001", "2026-03-05", "2026-03-05T00:00:00", 2, false, "x"],
  ]);
  expect([report.input, codes.slice(0, 2)]).toEqual([{ format, sheet: "Data" }, ["other-sheets", "title-skipped"]]);
});

describe("xls", () => {
  const book = savedAs("xls", {
    S: [
      ["day", "n"],
      [shown(46085, "d-mmm-yy"), { t: "e", v: 0x07 }],
    ],
  });

  test("has errors, and dates in the built-in formats of East Asia", async () => {
    const records = recordsOf(book);
    // Each style record (0xe0) names its format in its second word. 31 is a Japanese or Chinese date.
    for (let at = 0; at < records.length; at += 4 + records.readUInt16LE(at + 2))
      if (records.readUInt16LE(at) === 0xe0 && records.readUInt16LE(at + 6) === 15) records.writeUInt16LE(31, at + 6);
    expect(records.equals(recordsOf(book))).toBe(false);
    const { items, codes } = await read(compoundFile({ Workbook: records }));
    expect([items, codes]).toEqual([[{ day: "2026-03-04", n: "#DIV/0!" }], ["cell-error"]]);
  });

  test("of Excel 2, with no container, is read", async () => {
    expect((await read(savedAs("biff2", { S: [["a"], [1.5]] }))).items).toEqual([{ a: 1.5 }]);
  });

  test.each([
    ["cut short", () => file("book", book.content.subarray(0, book.content.length - 1200)), "bad-xls"],
    ["with its last records missing", () => compoundFile({ Workbook: recordsOf(book).subarray(0, -30) }), "bad-xls"],
    ["that is an encrypted xlsx", () => compoundFile({ EncryptedPackage: Buffer.alloc(9) }), "encrypted"],
    ["that is a Word document", () => compoundFile({ WordDocument: Buffer.alloc(9) }), "unknown-format"],
    ["with a password", () => file("book", Buffer.from("0908040000061000" + "2f0002000100", "hex")), "encrypted"],
  ])("a file %s is refused", (_, made, code) =>
    // On this thread, as starting another takes a third of a second.
    withFile(made(), (path) => {
      const conversion = { path, kind: "xls" as const, gridPath: `${path}.grid`, allowance: allowance() };
      expect(() => convert(conversion)).toThrow(expect.objectContaining({ code }));
    }),
  );

  const opened = (made, limits) =>
    withFile(made, (path) =>
      openBinary(path, "xls", allowance(), {
        tempPath: () => `${path}.grid`,
        tick() {},
        warn() {},
        reject() {},
        ...limits,
      }),
    );

  test("is given up when the run's time is over", async () => {
    const tick = () => {
      throw new Error("too late");
    };
    await expect(opened(book, { tick })).rejects.toThrow("too late");
  });

  test("fails cleanly when it needs more memory than the run has", async () => {
    await expect(opened(book, { budget: { heapBytes: 4 * 1024 ** 2 } })).rejects.toMatchObject({
      code: "out-of-memory",
    });
  });
});

describe("ods", () => {
  const cell = (attributes, content = "") => `<table:table-cell ${attributes}>${content}</table:table-cell>`;
  const word = (text, more = "") => cell(`office:value-type="string" ${more}`, `<text:p>${text}</text:p>`);
  const typed = (type, value, more = "") =>
    cell(`office:value-type="${type}" office:${type === "float" ? "" : `${type}-`}value="${value}" ${more}`);
  const row = (cells, more = "") => `<table:table-row ${more}>${cells.join("")}</table:table-row>`;
  const sheet = (rows, more = 'table:name="S"') => `<table:table ${more}>${rows.join("")}</table:table>`;
  const style = (name, data) =>
    `<style:style style:name="${name}" style:family="table-cell" style:data-style-name="${data}"/>`;
  const cellsOf = async (book) => (await read(book, { header: false })).items.map(Object.values);

  test("written by SheetJS has the same cells", async () => {
    const { items, report } = await read(
      savedAs("ods", {
        Data: [
          ["n", "ok", "note"],
          [1.239, true, "a  <b>"],
        ],
      }),
    );
    expect([items, report.input.format]).toEqual([[{ n: 1.239, ok: true, note: "a  <b>" }], "ods"]);
  });

  test("has dates, times, spaces and line breaks, and a comment is no part of a cell", async () => {
    const comment = "<office:annotation><text:p>check</text:p></office:annotation>";
    const lines = '<text:p>a<text:s text:c="2"/><text:span>b</text:span><text:tab/></text:p><text:p>c</text:p>';
    const cells = [
      typed("date", "1850-03-04"),
      typed("date", "2026-03-04T05:06:07.25"),
      typed("time", "PT10H05M00S"),
      typed("time", "PT36H00M00S"),
      typed("float", "1", 'table:formula="of:=TRUE()"'),
      cell('office:value-type="string"', comment + lines),
      cell('office:value-type="string" office:string-value="" calcext:value-type="error"', "<text:p>#N/A</text:p>"),
    ];
    expect(await cellsOf(odsOf(sheet([row(cells)])))).toEqual([
      ["1850-03-04", "2026-03-04T05:06:07.250", "10:05:00", "36:00:00", true, "a  b\t\nc", "#N/A"],
    ]);
  });

  test("has repeats, merges, hidden sheets, sums and the formats of whole columns", async () => {
    const styles = [
      '<number:number-style style:name="N"><number:number number:decimal-places="0" number:min-integer-digits="5"/></number:number-style>',
      style("zip", "N"),
      '<style:style style:name="hidden" style:family="table"><style:table-properties table:display="false"/></style:style>',
    ];
    const rows = [
      '<table:table-column/><table:table-column table:default-cell-style-name="zip"/>',
      row(["region", "zip", "a", "b"].map((name) => word(name))),
      row([word("North", 'table:number-rows-spanned="3"'), typed("float", 501), typed("float", 1), typed("float", 2)]),
      row(
        ["<table:covered-table-cell/>", typed("float", 7, 'table:number-columns-repeated="3"')],
        'table:number-rows-repeated="2"',
      ),
      row([word("All"), cell(""), typed("float", 15, 'table:formula="of:=SUM([.C2:.C4])"')]),
      row([cell('table:number-columns-repeated="16384"')], 'table:number-rows-repeated="1048000"'),
    ];
    const hidden = sheet([row([word("x"), word("y")])], 'table:name="Old" table:style-name="hidden"');
    const { items } = await read(odsOf(hidden + sheet(rows), styles.join("")), { totals: "skip" });
    expect(items.map(Object.values)).toEqual([
      ["North", "00501", 1, 2],
      ["North", "00007", 7, 7],
      ["North", "00007", 7, 7],
    ]);
  });

  test.each([
    ["rows", row([word("x")], 'table:number-rows-repeated="1000000000"')],
    ["columns", row([word("x", 'table:number-columns-repeated="1000000000"')])],
    ["spaces", row([word('<text:s text:c="1000000000"/>')])],
  ])("with a billion %s is refused", async (_, big) => {
    expect((await read(odsOf(sheet([big])))).error.code).toBe("over-limit");
  });

  test("that is encrypted or cut short is called that", async () => {
    const manifest = { "META-INF/manifest.xml": "<manifest:manifest><manifest:encryption-data/></manifest:manifest>" };
    expect((await read(odsOf("", "", manifest))).error.code).toBe("encrypted");
    expect((await read(file("a.ods", odsOf("").content.subarray(0, 150)))).error.code).toBe("bad-ods");
  });
});
