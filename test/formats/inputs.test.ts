// Several files, ZIPs and sheets as one collection.
import { gzipSync } from "node:zlib";
import ExcelJS from "exceljs";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { run } from "../../lib/index.ts";
import { scratch } from "../support/cli.ts";
import { csv, file, runFull, runItems } from "../support/run.ts";

const codesOf = ({ report }) => report.warnings.map(({ code }) => code);
const pack = (files) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)])));
const zip = (files) => file("all.zip", pack(files));
const several = (steps, texts, input = {}) =>
  run({ steps, input }, { files: texts.map((content, index) => ({ name: `f${index}`, content })) });

async function workbook(sheets) {
  const book = new ExcelJS.Workbook();
  for (const [name, rows] of Object.entries(sheets)) book.addWorksheet(name).addRows(rows);
  return Buffer.from(await book.xlsx.writeBuffer());
}

test("a ZIP's files of any format go in name order, less its litter, and no name is used as a path", async () => {
  const input = zip({
    "b/2.json": '[{"k":"c","n":3}]',
    "../../1.csv": "k,n\na,1\n",
    "b/": "",
    "b/1.csv.gz": gzipSync("N;K\n2;b\n"),
    "b/3.xml": "<rows><row k='d' n='4'/></rows>",
    "b/4.xlsx": await workbook({
      S: [
        ["k", "n"],
        ["e", 5],
      ],
    }),
    "b/5.csv": "",
    "__MACOSX/._1.csv": "\0\0",
    "b/.DS_Store": "\0\0",
    "~$4.xlsx": "\0\0",
  });
  const { items } = await runFull({ steps: [{ map: "k || n || from_file" }], input: { source: "from_file" } }, input);
  expect(items).toEqual(["a1../../1.csv", "b2b/1.csv.gz", "c3b/2.json", "d4b/3.xml", "e5b/4.xlsx"]);
});

test("every sheet or table is read, with its name", async () => {
  const recipe = { steps: [{ map: "part || n" }], input: { sheet: "*", source: "part" } };
  const book = await workbook({ Jan: [["n"], [1]], Feb: [["n"], [2], [3]] });
  expect(await runItems(recipe, file("a.xlsx", book))).toEqual(["Jan1", "Feb2", "Feb3"]);
  const page = "<table id=x><tr><th>n<tr><td>4</table><table><caption>y</caption><tr><th>n<tr><td>5</table>";
  const both = await runItems(recipe, zip({ "a.xlsx": book, "b.html": page }));
  expect(both).toEqual(["a.xlsx/Jan1", "a.xlsx/Feb2", "a.xlsx/Feb3", "b.html/x4", "b.html/y5"]);
});

test.each([
  ["each its own mark", ["k,v\na,1.5\n", "k;v\nb;2,25\n"], "v * 2", [3, 4.5]],
  ["a mark that another file proves", ["k;v\na;1,125\n", "k;v\nb;2,25\n"], "v * 2", [2.25, 4.5], ["guessed-format"]],
  ["thousands that their own file proves", ['v,w\n"1,125",1.5\n', "v;w\n2,25;1\n"], "v * 2", [2250, 4.5]],
  [
    "an order that another file proves",
    ["k,v\na,03/04/2026\n", "k,v\nb,25/04/2026\n"],
    "month(v)",
    [4, 4],
    ["guessed-format"],
  ],
  ["each its own order", ["k,v\na,03/25/2026\n", "k,v\nb,25/04/2026\n"], "month(v)", [3, 4]],
  ["codes, as one file would", ["k,v\na,10001\n", "k,v\nb,00501\n"], "v", ["10001", "00501"]],
  ["a file with no rows", ["k,v\n", "k,v\nb,2\n", "[]"], "v", [2]],
])("files are typed together: %s", async (_, texts, map, values, codes = []) => {
  const outcome = await several([{ map }], texts);
  expect([outcome.result, codesOf(outcome).filter((code) => code !== "mixed-date-order")]).toEqual([values, codes]);
});

test("warnings, rejects and errors name their file and its line", async () => {
  const texts = ["k,n\na,1\nb,2,3\n", "Title\n\nk,n,x\nc,4,y\nd,five,y\n"];
  const { report, rejects } = await several([{ cast: { n: "integer" } }], texts);
  expect(rejects.map(({ source, line }) => [source, line])).toEqual([
    ["f0", 3],
    ["f1", 5],
  ]);
  expect(report).toMatchObject({ rows: { in: 4, out: 2 }, input: { sources: ["f0", "f1"] } });
  expect(report.warnings.map(({ message }) => message).join()).toMatch(/^f1: the header.*no "x" in "f0"/);
  await expect(several([{ map: "n + 1" }], texts)).rejects.toThrow("line 5 of f1");
  await expect(several([], texts, { source: "x" })).rejects.toThrow(/input.source.*"x" already/);
});

test("many files keep their order, their names and their lines", async () => {
  const texts = Array.from({ length: 26 }, (_, n) => (n < 25 ? `k,n\na,${n}\n` : "k,n,x\na,25,y\nb,bad,y\n"));
  const { result, rejects } = await several([{ cast: { n: "integer" } }], texts, { source: "from" });
  expect(result.map(({ n, from }) => [n, from])).toEqual(texts.map((_, n) => [n, `f${n}`]));
  expect([Object.keys(result.at(-1)), rejects]).toMatchObject([["k", "n", "x", "from"], [{ source: "f25", line: 3 }]]);
});

/** Change a field of the first entry's line in the directory. */
function patched(files, change) {
  const bytes = Buffer.from(pack(files));
  change(bytes.subarray(bytes.indexOf("PK\x01\x02")));
  return file("all.zip", bytes);
}

const ONE = { "a.csv": "k\n".repeat(100) };
const many = (count) => Object.fromEntries(Array.from({ length: count }, (_, index) => [`${index}.csv`, ""]));

test.each([
  ["cut", () => file("all.zip", pack(ONE).subarray(0, -10)), /cut short/],
  ["encrypted", () => patched(ONE, (line) => line.writeUInt16LE(1, 8)), /"a.csv" in the ZIP file is encrypted/],
  ["damaged", () => patched(ONE, (line) => line.writeUInt32LE(1, 16)), /checksum is wrong/],
  ["larger than it says", () => patched(ONE, (line) => line.writeUInt32LE(9, 24)), /longer than the directory says/],
  ["past the ratio", () => patched(ONE, (line) => line.writeUInt32LE(2 ** 30, 24)), /unpacks to too many bytes/],
  ["of too many files", () => zip(many(1001)), /too many files and sheets; the limit is 1,000/],
  ["inside a ZIP", () => zip({ "inner.zip": pack(ONE) }), /inner.zip: the file is a ZIP inside a ZIP/],
  ["holding a PDF", () => zip({ ...ONE, "b.pdf": "%PDF-1.7" }), /b.pdf: the file is a PDF/],
  ["empty", () => zip({ ".DS_Store": "x" }), /no files in it/],
  ["a Word document", () => zip({ "word/document.xml": "<a/>" }), /Word document/],
])("a ZIP that is %s is refused", async (_, input, message) => {
  await expect(runItems([], input())).rejects.toThrow(message);
});

test("a second collection may be a ZIP, and a list of file names is not taken for items in silence", async () => {
  const collections = { more: zip({ a: "k,n\nb,2\n", b: "k,n\nc,3\n" }) };
  const steps = [{ concat: { with: "more" } }, { map: "k" }];
  expect(await runItems(steps, csv("k,n\na,1\n"), { collections })).toEqual(["a", "b", "c"]);
  expect(codesOf(await runFull([{ concat: { with: ["feb.csv"] } }], csv("k\na\n")))).toEqual(["names-as-items"]);
});

test("the command line takes several inputs and --set", () => {
  const { sh } = scratch({
    "a.csv": "# x\nk,n\na,1\n",
    "b.csv": "n;k\n2;b\n",
    "r.yaml": "steps:\n  - filter: n > 5\n",
  });
  const settings =
    "--set input.source=file --set input.comment=# --set 'steps.0.filter=n > 0' --set 'output.delimiter=|'";
  expect(sh(`sluice run r.yaml a.csv b.csv ${settings}`).stdout).toBe("k|n|file\na|1|a.csv\nb|2|b.csv\n");
  expect(sh("sluice check r.yaml --set output.bomm=true")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('"bom"'),
  });
});

test("a file with another delimiter proves nothing about a decimal mark", async () => {
  for (const [texts, values] of [
    [
      ["k,v\na,1.5\n", "k;v\nb;1.200\n"],
      [1.5, 1200],
    ],
    [
      ["k;v\na;1,5\n", 'k,v\nb,"1,200"\n'],
      [1.5, 1200],
    ],
  ]) {
    const { result, report } = await several([{ map: "v * 1" }], texts);
    expect([result, report.warnings]).toMatchObject([
      values,
      [{ message: expect.stringMatching(/of f1, "1[.,]200" was read .*, only because .* delimiter/) }],
    ]);
  }
  await expect(several([{ map: "v * 1" }], ["k;v\nb;1.200\n"])).rejects.toThrow("input.decimal");
});
