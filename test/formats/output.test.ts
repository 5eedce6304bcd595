// The output options, and one decimal mark in a file.
import ExcelJS from "exceljs";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { csv, file, runFull, runText } from "../support/run.ts";

const codesOf = ({ report }) => report.warnings.map(({ code }) => code);
const write = (output, input, steps = [], options = {}) =>
  runFull({ steps, output }, typeof input === "string" ? csv(input) : input, { to: "csv", ...options });
const THROUGH_ITEMS = [{ chunk: 1 }, "flat"];

test.each([
  [{ newline: "crlf", bom: true }, 'a,b\n1,"x\ny"\n2,z\n', '\uFEFFa,b\r\n1,"x\ny"\r\n2,z\r\n'],
  [{ newline: "crlf", header: false }, "a,b\n1,2\n3,4\n", "1,2\r\n3,4\r\n"],
  [{ quote: "all" }, 'a,b\n1,\n,"x""y"\n', '"a","b"\n"1",""\n"","x""y"\n'],
  [
    { decimal: ",", delimiter: ";" },
    'n,zip,tel\n"1,200.50",007,+4412\nN/A,008,+4413\n',
    "n;zip;tel\n1200,50;007;+4412\nN/A;008;+4413\n",
  ],
  [{ decimal: "." }, "k;n\na;1.200,50 €\nb;(3,00)\nc;tbd\n", "k,n\na,1200.50\nb,-3.00\nc,tbd\n"],
  [{ decimal: "," }, "k,n\na,150%\nb,.5\nc,1e-08\n", 'k,n\na,"1,50"\nb,"0,5"\nc,"0,00000001"\n'],
  [{ places: { n: 2 } }, "k,n\na,1.005\nb,-2.675\nc,3\nd,-0.001\ne,\n", "k,n\na,1.01\nb,-2.68\nc,3.00\nd,0.00\ne,\n"],
  [{ places: { n: 0 } }, "k,n\na,$2.50\nb,tbd\nc,$7\n", "k,n\na,3\nb,tbd\nc,7\n"],
  [{ places: { n: 1 }, delimiter: ";" }, "k;n\na;1,25\nb;-\n", "k;n\na;1,3\nb;-\n"],
  [
    { dateFormat: "%d.%m.%Y" },
    "a,b\n2026-03-14,03/25/2026\nsoon,N/A\n2026-01-02,\n",
    "a,b\n14.03.2026,25.03.2026\nsoon,N/A\n02.01.2026,\n",
  ],
])("%j", async (output, input, text) => {
  for (const steps of [[], THROUGH_ITEMS]) {
    const { report, ...outcome } = await write(output, input, steps);
    const expected = steps.length > 0 && output.decimal === "," ? text.replace("1200,50", "1200,5") : text;
    expect([report.error, outcome.text]).toEqual([undefined, expected]);
  }
});

test("a file with no rows keeps its header under any options", async () => {
  expect((await write({ decimal: ",", places: { a: 1 }, dateFormat: "%d.%m.%Y" }, "a,b\n")).text).toBe("a,b\n");
});

test("places and dateFormat reach JSON, and round what is shown", async () => {
  const recipe = {
    steps: [{ derive: { x: "n / 2" } }],
    output: { places: { x: 2 }, dateFormat: "%d %b %Y", decimal: "," },
  };
  expect(await runText(recipe, [{ n: 2.01, d: "2026-03-14" }], "ndjson")).toBe(
    '{"n":2.01,"d":"14 Mar 2026","x":1.01}\n',
  );
});

test.each([
  ["computed numbers", "id;kg\na;1,5\n", [{ derive: { net: "kg * 0.75" } }], "id;kg;net\na;1,5;1,125\n"],
  [
    "after an item step",
    "id;kg\na;1.001,50\n",
    [{ derive: { net: "kg / 4" } }, ...THROUGH_ITEMS],
    "id;kg;net\na;1.001,50;250,375\n",
  ],
  ["beside amounts", "id;p\na;1,50 €\n", [{ derive: { net: "p * 0.75" } }], "id;p;net\na;1,50 €;1,125\n"],
  ["with no cell left", "id;kg\na;1,5\n", [{ map: "kg * 0.75" }], "value\n1.125\n"],
  ["beside points", "id;kg\na;1.5\n", [{ derive: { net: "kg * 0.75" } }], "id;kg;net\na;1.5;1.125\n"],
])("one decimal mark: %s", async (_, input, steps, text) => {
  const outcome = await write({ delimiter: ";" }, input, steps);
  expect([outcome.text, codesOf(outcome)]).toEqual([text, []]);
});

test("cells of two files with two marks are given one, with a warning", async () => {
  const collections = { other: csv('id,kg\nb,"1,200.5"\n') };
  const stacked = await write({ delimiter: ";" }, "id;kg\na;1,5\n", [{ concat: { with: "other" } }], { collections });
  expect([stacked.text, codesOf(stacked)]).toEqual(["id;kg\na;1,5\nb;1.200,5\n", ["decimal-mark"]]);
  const joined = await write({ delimiter: ";" }, "id;m\nb;1,5\n", [{ join: { with: "other", on: "id" } }], {
    collections,
  });
  expect([joined.text, codesOf(joined)]).toEqual(["id;m;kg\nb;1,5;1.200,5\n", ["decimal-mark"]]);
});

test.each([
  ["windows-1252", "Name;Preis\r\nKäse;3\r\n", "Name;Preis;x\r\nKäse;3;1,5\r\n"],
  ["utf-16le", "\uFEFFName\tPreis\r\nKäse\t0.5\r\n", "\uFEFFName\tPreis\tx\r\nKäse\t0.5\t0.25\r\n"],
  ["utf-8", "Name|Preis\nKäse|1\n", "Name|Preis|x\nKäse|1|0.5\n"],
])("like an input in %s", async (encoding, given, text) => {
  const { bytes } = await write({ like: "input" }, file("in", iconv.encode(given, encoding)), [
    { derive: { x: "Preis / 2" } },
  ]);
  expect(bytes).toEqual(iconv.encode(text, encoding));
});

test.each([
  [{ encoding: "windows-1252" }, "city\nYork\nŁódź\n", /line 3 .*"Ł" \(U\+0141\), which windows-1252 lacks/],
  [{ encoding: "klingon" }, "a\nb\n", /output.encoding: no encoding "klingon"/],
  [{ encoding: "windows-1252", bom: true }, "a\nb\n", /has no byte-order mark/],
  [{ places: { totl: 2 } }, "total\n1\n", /output.places: no field "totl"; did you mean "total"/],
  [{ places: { a: 2 } }, "a\nb\n", /output.places: "a" has no numbers/],
  [{ dateFormat: "%d.%m.%Y" }, "a,b\n03/04/2026,x\n", /day or month first. Set input.dateFormat/],
  [{ dateFormat: "dd.mm.yyyy" }, "a\nb\n", /output.dateFormat .* has no part of a date/],
  [{ dateFormat: "%Q" }, "a\nb\n", /output.dateFormat "%Q" cannot be used/],
])("%j is refused", async (output, input, message) => {
  const { report } = await write(output, input);
  expect([report.error?.message, report.rows.out]).toEqual([expect.stringMatching(message), 0]);
});

test.each([
  [{ dateFormat: "%d.%m.%Y" }, "k,t\na,2026-03-14 10:30\n", "date-cut"],
  [{ dateFormat: "%d/%m/%y" }, "k,t\na,1950-03-14\n", "date-cut"],
  [{ dateFormat: "%Y%m%d" }, "k,t\na,2026-03-14\n", "read-back"],
  [{ decimal: "." }, "k,p\na,$1\nb,€2\n", "mixed-currencies"],
  [{ delimiter: "~" }, "a,b\nx,y\n", "read-back"],
  [{ header: false }, "a,b\nx,y\nv,w\n", "read-back"],
])("%j warns of what is lost", async (output, input, code) => {
  expect(codesOf(await write(output, input))).toEqual([code]);
});

test.each([
  ["k;a;w\nx;1,5;1.200\n", [{ drop: "a" }], 'input.decimal set to ","'],
  ["k,d\nx,03.04.2026\ny,03.25.2026\n", [{ slice: { end: 1 } }], 'input.dateFormat set to "%m.%d.%Y"'],
])("when the cell that proved a format in %j is gone, the option is named", async (input, steps, advice) => {
  expect((await write({}, input, steps)).report.warnings.map(({ message }) => message).join()).toContain(advice);
});

test("places on a workbook's percentages is pointed out", async () => {
  const book = new ExcelJS.Workbook();
  book
    .addWorksheet("S")
    .addRows([["rate"], [0.095]])[1]
    .getCell(1).numFmt = "0.0%";
  const outcome = await write({ places: { rate: 1 } }, file("a.xlsx", Buffer.from(await book.xlsx.writeBuffer())));
  expect([outcome.text, codesOf(outcome)]).toEqual(["rate\n0.1\n", ["percent-rounded"]]);
});

test("Markdown shows places and takes line ends", async () => {
  const { text } = await write({ places: { a: 2 }, newline: "crlf" }, "a,b\n1,x\n,y\n", [], { to: "markdown" });
  expect(text).toBe("| a | b |\r\n| --- | --- |\r\n| 1.00 | x |\r\n|  | y |\r\n");
});
