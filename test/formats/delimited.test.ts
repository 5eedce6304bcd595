import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { csv, file, runFull, runItems, runText } from "../support/run.ts";

const CLEAN =
  'name,zip,price,day\nZoë,00501,1.5,2026-02-25\n"Köln, ""Süd""",10001,1200.25,2026-03-01\ncafé,02134,3,2026-03-02\n';
const ITEMS = [
  { name: "Zoë", zip: "00501", price: 1.5, day: "2026-02-25" },
  { name: 'Köln, "Süd"', zip: "10001", price: 1200.25, day: "2026-03-01" },
  { name: "café", zip: "02134", price: 3, day: "2026-03-02" },
];
const delimited = (mark) => CLEAN.replace(/,(?! )/g, mark);
const codesOf = ({ report }) => report.warnings.map(({ code }) => code);

describe("a file gives the result of its clean twin", () => {
  test.each([
    ["a byte-order mark", `\uFEFF${CLEAN}`],
    ["UTF-16", Buffer.from(`\uFEFF${delimited("\t").replaceAll("\n", "\r\n")}`, "utf16le")],
    ["UTF-16 with no mark", Buffer.from(CLEAN, "utf16le").swap16()],
    ["UTF-32", iconv.encode(CLEAN, "utf-32le", { addBOM: true })],
    ...["windows-1252", "macintosh", "cp850"].map((name) => [name, iconv.encode(CLEAN, name), ["encoding-guessed"]]),
    ...[";", "\t", "|"].map((mark) => [JSON.stringify(mark), delimited(mark)]),
    ["sep=", `sep=~\r\n${delimited("~")}`],
    ["a space after each comma", delimited(", ")],
    ["a space after each comma but before a quote", delimited(", ").replace(", 10001", ',"10001"')],
    ["CR", CLEAN.replaceAll("\n", "\r")],
    ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["mixed line ends and none at the last", CLEAN.replace("\n", "\r\n").replace("25\n", "25\r").trimEnd()],
    ["single quotes", CLEAN.replace('"Köln, ""Süd"""', `'Köln, "Süd"'`)],
    ["backslash escapes", CLEAN.replace('""Süd""', '\\"Süd\\"')],
    ["every cell quoted", CLEAN.replace(/(?<=^|,)([^", \n]+)(?=,|$)/gm, '"$1"')],
    ["titles", `Stock, by town\nMarch\n\n${CLEAN}`, ["title-skipped"]],
    ["titles padded by a spreadsheet", `Stock,,,\nMade:,today,,\n,,,\n${CLEAN}`, ["title-skipped"]],
    ["blank rows", `\n${CLEAN.replace("25\n", "25\n\n,,,\n  \n")}\n\x1a`],
    ["trailing separators", CLEAN.replaceAll("\n", ",\n")],
    ["trailing separators below the header", CLEAN.replace(/(\d)\n/g, "$1,\n"), ["trailing-separators"]],
    ["padded names", CLEAN.replace("name,zip", " name , zip")],
    ["decimal commas", delimited(";").replace("1.5", "1,5").replace("1200.25", "1.200,25")],
    ["thousands separators", CLEAN.replace("1200.25", '"1,200.25"')],
    ["gzip", gzipSync(CLEAN)],
  ])("%s", async (_, content, warnings = []) => {
    for (const [name, steps] of [
      ["DATA.CSV", [{ filter: "true" }]],
      ["data", [{ chunk: 1 }, "flat"]],
      ["data.json", []],
    ]) {
      const outcome = await runFull(steps, file(name, content));
      expect([outcome.items, codesOf(outcome), outcome.report.status]).toEqual([ITEMS, warnings, "ok"]);
    }
  });
});

test.each([
  ["windows-1251", "Москва,Санкт-Петербург,Новосибирск,большой город на реке"],
  ["windows-1250", "Łódź,Gdańsk,Świętochłowice,Białystok"],
  ["shift_jis", "東京都,大阪府,これは日本語のテキストです,さようなら"],
])("text in %s", async (encoding, words) => {
  const input = csv(iconv.encode(`town\n${words.replaceAll(",", "\n")}\n`, encoding));
  expect(await runItems([{ map: "town" }], input)).toEqual(words.split(","));
  expect((await runFull({ steps: [], input: { encoding } }, input)).report).toMatchObject({
    input: { encoding },
    warnings: [],
  });
});

test.each([
  ["x\n1,50\n2,25\n", [1.5, 2.25], ["decimal-comma"]],
  ['x,y\n"1,234",a\n', ["1,234"], ["ambiguous-number"]],
  ["x;y\n1.234;0,5\n", [1234], []],
  ["x,y\n1.234,a\n", [1.234], []],
  ["x\n192.168.100.200\n", ["192.168.100.200"], []],
  ["x\n555 123 456\n", ["555 123 456"], []],
  ["x\n+441234567\n", ["+441234567"], []],
  ["x\nSmith, Jo\nDoe, Al\n", ["Smith, Jo", "Doe, Al"], []],
  ["x,y\n'tis,a\nbe',b\n", ["'tis", "be'"], []],
  ['x,y\n5" nail,a\n"C:\\dir\\",b\n', ['5" nail', "C:\\dir\\"], []],
  ['x\n""\n\n2\n', [null, 2], []],
  ["k,x\na,1\nTotal,1\n", [1, 1], ["total-row"]],
  ["x,x,\n1,2,3\n", [1], ["header-names"]],
])("the column x of %j", async (text, values, warnings) => {
  const outcome = await runFull([{ map: "x" }], csv(text));
  expect([outcome.items, codesOf(outcome)]).toEqual([values, warnings]);
});

test.each([
  [["25/02/2026", "1/3/2026"]],
  [["02/25/2026", "03/01/2026"]],
  [["25.02.2026 23:59", "01.03.2026 00:00"]],
  [["2/25/26 12:00 AM", "3/1/26 1:05 PM"]],
  [["25 Feb 2026", "1 MAR 2026"]],
  [['"February 25, 2026"', '"March 1, 2026"']],
  [["2026/02/25", "2026/03/01"]],
  [["2026-02-26T01:00:00+02:00", "2026-03-01"]],
  [["25022026", "01032026"], "%d%m%Y"],
])("dates written as %j", async (cells, dateFormat) => {
  const recipe = { steps: [{ map: "strftime(d, '%Y-%m-%d')" }], input: { dateFormat } };
  const input = csv(`k,d\n${cells.map((cell) => `a,${cell}`).join("\n")}`);
  expect(await runItems(recipe, input)).toEqual(["2026-02-25", "2026-03-01"]);
});

test("rows that do not fit are padded or rejected, each with its line", async () => {
  const text = 'id,qty,note\n1,2,a\n2,3\n3,b\n4,5,c,d\nid,qty,note\n5,6,"open\n6,7,e\n7,8';
  const outcome = await runFull([{ map: "id" }], csv(text));
  expect([outcome.items, codesOf(outcome), outcome.rejects.map(({ line }) => line)]).toEqual([
    [1, 2, 6],
    ["repeated-header", "short-rows"],
    [4, 5, 6, 7, 9],
  ]);
  expect(outcome.rejects.at(-1).reason).toContain("cut short");
  expect(outcome.report.rows).toEqual({ in: 8, out: 3, rejected: 5, skipped: 0 });
});

test("a first row of data is not taken for a header in silence", async () => {
  expect(codesOf(await runFull([], csv("a,1\nb,2\n")))).toEqual(["header-doubt"]);
  for (const text of ["a@x.com\nb@y.com\n", "Ada,Paris\nBob,Paris\n", "tea\nrye\ntea\n"])
    expect(codesOf(await runFull([], csv(text))), text).toEqual(["header-doubt"]);
  for (const text of ["email\na@x.com\n", "name,city\nAda,Paris\n", "name\n"])
    expect(codesOf(await runFull([], csv(text))), text).toEqual([]);
  expect(codesOf(await runFull([], csv("town,2024,2025\nb,2,3\n")))).toEqual([]);
  expect(await runItems({ steps: [], input: { header: false, skip: 1 } }, csv("title\na,1\n"))).toEqual([
    { column_1: "a", column_2: 1 },
  ]);
});

test.each([
  ["an accent", Buffer.from("caf\xe9,7", "latin1"), { a: "café", n: 7 }],
  ["a quote", '"x,\ny",7', { a: "x,\ny", n: 7 }],
  ["a backslash escape", '"x\\"y",7', { a: 'x"y', n: 7 }],
  ["a decimal", "x,0.125", { a: "x", n: 0.125 }],
  ["a leading zero", "x,007", { a: "x", n: "007" }],
  ["a marker", "x,N/A\r\n", { a: "x", n: null }],
])("%s on the last row of a big file", async (_, last, item) => {
  const input = csv(Buffer.concat([Buffer.from(`a,n\n${"word,12\n".repeat(70_000)}`), Buffer.from(last)]));
  const { items, report } = await runFull([{ slice: -1 }], input);
  expect([items, report.rows.in]).toEqual([[item], 70_001]);
});

test.each([
  ["cut gzip", file("a.csv.gz", gzipSync(CLEAN.repeat(50)).subarray(0, -6)), /gzip file is damaged or cut short/],
  [
    "cut UTF-16",
    csv(Buffer.from(`\uFEFF${CLEAN}`, "utf16le").subarray(0, -1)),
    /line 4 has bytes that are not utf-16le/,
  ],
  [
    "UTF-8 with a stray byte",
    csv(Buffer.concat([Buffer.from(CLEAN), Buffer.from("\xe9,1,2,3", "latin1")])),
    /line 5 .*input\.encoding/,
  ],
  ["too many columns", csv(",a".repeat(20_000)), /too many columns; the limit is 16,384/],
  ["too long a line", csv(Buffer.alloc(65 << 20, "a")), /line 1 has too many bytes/],
  [
    "a gzip bomb",
    csv(Buffer.concat(Array(300).fill(gzipSync(Buffer.alloc(1 << 20, "a"))))),
    /unpacks to too many bytes/,
  ],
])("%s is refused", async (_, input, message) => {
  await expect(runItems([], input)).rejects.toThrow(message);
});

test.each([
  ["words.txt", "one, two\n\n 007\n", ["one, two", " 007"], "lines"],
  ["table.txt", "a\tb\n1\t2\n", [{ a: 1, b: 2 }], "tsv"],
  [
    "conf",
    "# note\nhost = a:1\nFull name: Jo\nn:: 1\nn:: 2\n\nhost=b\n",
    [{ host: "a:1", "Full name": "Jo", n: [1, 2] }, { host: "b" }],
    "kv",
  ],
  ["ids.csv", "[id],[n]\n1,2\n", [{ "[id]": 1, "[n]": 2 }], "csv"],
  ["data.csv", '{"a":1}\n{"a":2}\n', [{ a: 1 }, { a: 2 }], "ndjson"],
  ["empty.csv", "", [], "csv"],
])("%s is detected", async (name, text, items, format) => {
  const outcome = await runFull([], file(name, text));
  expect([outcome.items, outcome.report.input.format]).toEqual([items, format]);
});

test("a kv line that is no pair is rejected, and a line break cannot be written as a line", async () => {
  const { items, rejects } = await runFull({ steps: [], input: { format: "kv" } }, file("a", "a: 1\nstray\n"));
  expect([items, rejects.map(({ line }) => line)]).toEqual([[{ a: 1 }], [2]]);
  await expect(runText([], ["a\nb"], "lines")).rejects.toThrow(/item 0 holds a line break/);
});

test("a lone word that is rejected is not said to have been read as data", async () => {
  const outcome = await runFull([], csv(`id,k,qty\n${"1,a,5\n".repeat(12)}\ntea\n2,b,6\n`));
  expect([codesOf(outcome), outcome.rejects.map(({ reason }) => reason)]).toEqual([
    [],
    ["it has 1 cell and the header has 3, and cell 1 does not fit its column"],
  ]);
});
