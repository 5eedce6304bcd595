import { expect, test } from "vitest";
import { file, runFull } from "../support/run.ts";

const codesOf = ({ report }) => report.warnings.map(({ code }) => code);
const read = (lines, input = {}) =>
  runFull({ steps: [], input: { format: "fixed", ...input } }, file("a.txt", `${lines.join("\r\n")}\r\n`));
const ROWS = ["thé 🍵 two   2026-01-02 10:00        3", "rye, dry    2026-01-03 11:30    1,500.5"];
const HEADER = "item        made at           unit price";
const ITEMS = [
  { item: "thé 🍵 two", "made at": "2026-01-02 10:00", "unit price": 3 },
  { item: "rye, dry", "made at": "2026-01-03 11:30", "unit price": 1500.5 },
];

test.each([
  ["given", [HEADER, ...ROWS], { widths: [12, 18, 10] }, []],
  ["found", [HEADER, ...ROWS], {}, []],
  ["found below a title", ["Stock of all the shops in March", "", HEADER, ...ROWS], {}, ["title-skipped"]],
  ["ruled", [HEADER, "----------- ----------------- ----------", ...ROWS], {}, []],
  ["found among comments", [HEADER, "* checked by the night shift", ...ROWS], { comment: "*" }, []],
  ["given with names", ROWS, { widths: [12, 18, 10], header: Object.keys(ITEMS[0]) }, []],
])("widths that are %s", async (_, lines, input, warnings) => {
  const outcome = await read(lines, input);
  expect([outcome.items, codesOf(outcome)]).toEqual([ITEMS, warnings]);
});

test("text past the last column is rejected, and lines padded by bytes are cut by bytes", async () => {
  const { items, rejects } = await read(["a  b", "x  1", "y  23"], { widths: [3, 1] });
  expect([items, rejects.map(({ line }) => line)]).toEqual([[{ a: "x", b: 1 }], [3]]);
  const padded = await read(["Köln123", "York 456"], { widths: [5, 3], header: ["town", "n"] });
  expect(padded.items).toEqual([
    { town: "Köln", n: 123 },
    { town: "York", n: 456 },
  ]);
});

test("ambiguous widths are warned of or refused", async () => {
  expect(codesOf(await read(["ab cd", "x1 y2"]))).toEqual(["widths-guessed"]);
  const bridged = await read(["item    qty  kg", "tea       3   1", "longername5   2"]);
  expect(bridged.report.error.message).toMatch(/between "item" and "qty".*input\.widths/);
});

const LAYOUT = { widths: [1, 8, 5], header: ["type", "name", "cents"] };
const centsIn = async (text) => {
  const recipe = { input: { ...LAYOUT, types: "text" }, steps: [{ filter: "type = 'D'" }, { map: "cents" }] };
  return runFull(recipe, file("a.txt", text));
};

test.each([
  ["bytes, with a short trailer", "DSMITH   00123\nDMÜLLER 10456\nT2\n"],
  ["bytes, with a header and a long trailer", "H2026\nDSMITH   00123\nDMÜLLER 10456\nT2        579\n"],
  ["bytes, with trailers among the rows", "DSMITH   00123\nB1\nDMÜLLER 10456\nB1\nT2\n"],
  ["bytes in every line", "DKÖHLER 00123\nDMÜLLER 10456\n"],
  ["characters, with a short trailer", "DSMITH   00123\nDMÜLLER  10456\nT2\n"],
])("lines padded by %s keep their amounts", async (_, text) => {
  const outcome = await centsIn(text);
  expect(outcome.items).toEqual(["00123", "10456"]);
  expect(codesOf(outcome)).not.toContain("widths-guessed");
});

test("a last line that is cut anywhere is rejected, and a ragged one is not", async () => {
  const above = "DSMITH   00123\nDJONES   00777\n";
  const last = "DMILLER  10456";
  for (let length = 1; length < last.length; length++) {
    const { items, rejects } = await centsIn(above + last.slice(0, length));
    expect([items, rejects]).toMatchObject([
      ["00123", "00777"],
      [{ line: 3, reason: expect.stringContaining("cut short") }],
    ]);
  }
  expect((await centsIn(above + last)).report.status).toBe("ok");
  expect((await centsIn("DSMITH   paid\nDJONES   open\nDMILLER  due")).report.status).toBe("ok");
});

test("a last line that may only have lost its padding is read, with a warning", async () => {
  const outcome = await centsIn("DSMITH   paid \nDJONES   open \nDMILLER  due");
  expect([outcome.items, codesOf(outcome)]).toEqual([["paid", "open", "due"], ["short-rows"]]);
});

test("a line past the limit names it", async () => {
  const { report } = await read(["a  b", `x  ${"1".repeat(2 ** 26)}`], { widths: [3, 1] });
  expect(report.error.message).toMatch(/line 2 has too many bytes; the limit is/);
});
