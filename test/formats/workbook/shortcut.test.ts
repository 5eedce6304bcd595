// Plain rows and texts pass the XML parser by. They must mean what it would make of them.
import fc from "fast-check";
import { expect, test } from "vitest";
import { fileOf, inTempFolder } from "../../../lib/engine/in-memory.ts";
import { openXlsx } from "../../../lib/formats/workbook/xlsx/open.ts";
import { settingsFrom } from "../../support/property.ts";
import { read, xlsxOf } from "./books.ts";

const settings = settingsFrom(11);

const PIECES = [
  "a",
  " ",
  "\n",
  "\r\n",
  "\t",
  "é",
  "😀",
  "\ufffd",
  ">",
  '"',
  "\\",
  "&amp;",
  "&lt;",
  "&amp;lt;",
  "&#65;",
];
const content = fc.string({
  unit: fc.constantFrom(...PIECES, "_x000D_", "<![CDATA[</row>]]>", "<!--</si>-->"),
  maxLength: 3,
});
const text = fc.oneof(
  content.map((each) => `<t>${each}</t>`),
  content.map((each) => `<t xml:space="preserve">${each}</t>`),
  fc.constantFrom("<t/>", "<r><t>x</t></r><r><t>y</t></r>", "<t>東</t><rPh><t>ひ</t></rPh>"),
);
const numeral = fc.oneof(
  fc.stringMatching(/^-?\d{1,18}(\.\d{1,17})?$/),
  fc.stringMatching(/^-?\d{1,7}\.\d{1,7}$/),
  fc.constantFrom("", " 1 ", "-0", "1.", ".5", "1E-3", "1e999"),
);
const formula = fc.constantFrom("", "", "<f>A1&amp;B1</f>", '<f t="shared" si="0"/>', "<f>SUM(A1:A1)</f>");
const cell = fc.oneof(
  fc
    .tuple(fc.constantFrom("", ' s="1"', ' t="n"', ' t="n" s="1"', ' cm="1"'), formula, numeral)
    .map(([a, f, v]) => `${a}>${f}<v>${v}</v></c>`),
  fc.nat(3).map((place) => ` t="s"><v>${place}</v></c>`),
  text.map((each) => ` t="inlineStr"><is>${each}</is></c>`),
  content.map((each) => ` t="str"><f>X()</f><v>${each}</v></c>`),
  fc.constantFrom(
    "/>",
    ' s="1" />',
    "><f>1</f></c>",
    ' t="b"><v>1</v></c>',
    ' t="e"><v>#N/A</v></c>',
    ' t="d"><v>2026-01-02</v></c>',
  ),
);

const rowsXml = (rows) =>
  rows
    .map(
      (cells, at) =>
        `<row r="${at + 1}" spans="1:3">${cells.map((rest, x) => `<c r="${"ACD"[x]}${at + 1}"${rest}`).join("")}</row>`,
    )
    .join("");
const textsXml = (texts) => texts.map((each) => `<si>${each}</si>`).join("");
/** The shortcut takes only elements with no prefix. */
const prefixed = (xml) => xml.replace(/<(\/?)(row|si)\b(?!>(]]>|-->))/g, "<$1x:$2");

async function outcome(rows, texts) {
  const { text: json, report, rejects } = await read(xlsxOf(rows, texts), { header: false });
  return { json, rejects, ...report, durationMs: 0 };
}

test("the shortcut and the parser agree", () => {
  const rows = fc.array(fc.array(cell, { maxLength: 3 }), { minLength: 20, maxLength: 30 }).map(rowsXml);
  const texts = fc.array(text, { minLength: 4, maxLength: 4 }).map(textsXml);
  const property = fc.asyncProperty(rows, texts, async (rowXml, textXml) => {
    const parsed = await outcome(prefixed(rowXml), prefixed(textXml));
    expect(parsed.error).toBeUndefined();
    expect(await outcome(rowXml, textXml)).toEqual(parsed);
  });
  return fc.assert(property, { ...settings(15), endOnFailure: true });
});

test("rows and letters that straddle blocks are read whole, in UTF-8 and UTF-16", async () => {
  const words = Array.from({ length: 2000 }, (_, at) => `${"é😀東".repeat(at % 7)}w${at}`);
  const rows = rowsXml(
    words.map((word, at) => [` t="s"><v>${at}</v></c>`, ` t="inlineStr"><is><t>${word}</t></is></c>`]),
  );
  const texts = textsXml(words.map((word) => `<t>${word}</t>`));
  for (const sheet of [rows, Buffer.from(`\ufeff<worksheet>${rows}</worksheet>`, "utf16le")]) {
    const { items } = await read(xlsxOf(sheet, texts), { header: false });
    expect(items.map(Object.values)).toEqual(words.map((word) => [word, null, word]));
  }
});

test.each([
  ["bytes that are not UTF-8", "\xff"],
  ["an entity that XML lacks", "&nbsp;"],
  ["a control character", "\x01"],
])("%s are refused in any row", async (_, bad) => {
  const rows = rowsXml(["a", "b", bad].map((word) => [` t="inlineStr"><is><t>${word}</t></is></c>`]));
  expect((await read(xlsxOf(Buffer.from(`<worksheet>${rows}</worksheet>`, "latin1")))).error.code).toBe("bad-xlsx");
});

test("an inline text wins over a value beside it", async () => {
  const rows = rowsXml([[' t="inlineStr"><v>7.0</v><is><t>7.</t></is></c>']]);
  expect((await read(xlsxOf(rows), { header: ["code"] })).items).toEqual([{ code: "7." }]);
});

test("one long text in very many cells counts toward the limit on what a workbook unpacks to", () =>
  inTempFolder(async (folder) => {
    const rows = rowsXml(Array(300).fill([' t="s"><v>0</v></c>']));
    const { path } = await fileOf(xlsxOf(rows, textsXml([`<t>${"a".repeat(10_000)}</t>`])), folder);
    const context = { tempPath: () => `${path}.grid`, tick() {}, warn() {}, reject() {} };
    const [sheet] = await openXlsx(path, { most: 1e6, used: 0 }, context);
    await expect(sheet.grid()).rejects.toThrow("cells unpack to too many bytes");
  }));
