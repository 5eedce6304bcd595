import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { file, runFull, runItems } from "../support/run.ts";

const codesOf = ({ report }) => report.warnings.map(({ code }) => code);
const read = (text, input = {}) => runFull({ steps: [], input }, file("report.xls", text));
const STOCK = "<table id=stock><tr><th>item<th>qty<tr><td>tea<td>3<tr><td>rye<td>5</table>";
const ITEMS = [
  { item: "tea", qty: 3 },
  { item: "rye", qty: 5 },
];

test.each([
  ["unclosed tags", STOCK, []],
  ["mark-up in cells", STOCK.replace("tea", "\n <b>t</b>ea&nbsp;<script>x</script>"), []],
  ["a table for layout", `<html><table><tr><td>Menu<td>${STOCK}</table>`, []],
  ["a title across the table", STOCK.replace("<tr>", "<tr><th colspan=2>Stock<tr>"), ["title-skipped"]],
  ["a smaller table", `<table><tr><td>a<tr><td>b</table>${STOCK}`, ["other-sheets"]],
])("a page with %s", async (_, text, warnings) => {
  const outcome = await read(text);
  expect([outcome.items, codesOf(outcome), outcome.report.input.format]).toEqual([ITEMS, warnings, "html"]);
  expect(codesOf(await read(text, { sheet: "stock" }))).not.toContain("other-sheets");
});

test("spans, two header rows, a footer that is written first, and a declared code page", async () => {
  const text = `<meta charset="windows-1250"><table>
    <thead><tr><th rowspan=2>town<th colspan=2>sales<tr><th>Q1<th>Q2</thead>
    <tfoot><tr><td>Total<td>4<td>2</tfoot>
    <tbody><tr><td rowspan=2>Łódź<br>east<td>1<td>2<tr><td>3</tbody></table>`;
  const outcome = await read(iconv.encode(text, "windows-1250"), { totals: "skip" });
  expect([outcome.items, codesOf(outcome)]).toEqual([
    [
      { town: "Łódź\neast", "sales Q1": 1, "sales Q2": 2 },
      { town: "Łódź\neast", "sales Q1": 3, "sales Q2": null },
    ],
    [],
  ]);
});

test.each([
  [STOCK.slice(0, -12), /cut short/],
  ["<html><body>404 Not Found</body></html>", /web page with no table/],
  [`<html>${"<div>".repeat(2000)}`, /nested too deeply/],
])("a page that cannot be read is refused (%#)", async (text, message) => {
  await expect(runItems([], file("a.csv", text))).rejects.toThrow(message);
});

test("footnote marks, hidden text and struck prices never become digits, and a spanning number is pointed out", async () => {
  const cells = ["12<sup>1</sup>", '<span style="display:none">9</span>5', "<del>20</del>15", "m<sup>2</sup>"];
  const page = `<table><tr><th>k<th>v${cells.map((cell) => `<tr><td>a</td><td>${cell}</td></tr>`).join("")}</table>`;
  expect((await read(page)).items.map(({ v }) => v)).toEqual(["12[1]", "5", "[20]15", "m2"]);
  expect(codesOf(await read("<table><tr><th>k<th>v<tr><td>a<td rowspan=2>100<tr><td>b</table>"))).toEqual([
    "merged-numbers",
  ]);
});
