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

const cellOf = async (cell, before = "", after = "") =>
  (await read(`<html>${before}<table><tr><th>k<th>v<tr><td>a</td>${cell}</td></table>${after}`)).items[0].v;

test.each([
  ["<select><option>1<option selected>3<option>5</select>", 3],
  ["<select><optgroup><option>1</option><option>3</option></optgroup></select>", 1],
  ["<select multiple><option selected>1<option>3<option selected>5</select>", "1\n5"],
  ["<select hidden><option>1</select>7", 7],
  ['<input value="3"><input type=hidden value="9"><datalist><option>4</datalist>', 3],
  ["<div hidden>9</div>5", 5],
  ["<span class=sr-only>9</span>5", 5],
  ["<span class=sr-only><span hidden>1</span></span>", null],
  ["<i class=tick></i><span class=sr-only>Yes</span>", "Yes"],
  ['<span class="d-none d-md-inline">9</span>5', 95],
])("the cell %s shows %j", async (content, value) => {
  expect(await cellOf(`<td>${content}`)).toBe(value);
});

test.each([
  [".key{display:none}", 5],
  ["/* a */ p, table td > SPAN.key { color: red; visibility: hidden }", 5],
  ["@media screen { #k { display: none } }", 5],
  ["@media print { .key { display: none } }", 95],
  ["nav .key{display:none}", 95],
  ["td .key{display:inline} .key{display:none}", 95],
])("under the style %s a cell shows %d", async (css, value) => {
  const cell = "<td><span id=k class=key>9</span>5";
  expect(await cellOf(cell, `<style>${css}</style>`)).toBe(value);
  expect(await cellOf(cell, "", `<style>${css}</style>`)).toBe(value);
});

test.each([
  ['x:num="2.4599999999999999">2.5', 2.46],
  ['x:num="1.234">1,2', 1.234],
  ['x:num="-1234.5">($1,235)', "($1234.5)"],
  ['x:num="0.125">12,5%', "12,5%"],
  ['x:num="7">€7.00', "€7.00"],
  ['x:num="9.12E-2">9%', 0.0912],
  ['x:num="123456789012">1.23E+11', 123456789012],
  ['x:num="12">####', 12],
  ['sdval="1.04">1.0', 1.04],
  ["x:num>7", 7],
  ['x:num="501">00501', "00501"],
  ['x:num="46095">2026-03-14', "2026-03-14"],
  ['x:num="0.5">12:00', "12:00"],
])("a spreadsheet's cell %s is %j", async (cell, value) => {
  expect(await cellOf(`<td ${cell}`)).toBe(value);
});

test.each(["th", "td"])("a header of %s cells in a table of its own heads the next table", async (tag) => {
  const page = `<table><tr><${tag}>item<${tag}>qty</table><div hidden><table><tr><td>tea<td>3<tr><td>rye<td>5</table></div>`;
  for (const input of [{}, { sheet: "*" }]) {
    const outcome = await read(page, input);
    expect([outcome.items, codesOf(outcome)]).toEqual([ITEMS, []]);
  }
});

test("stored numbers are written with the page's decimal comma", async () => {
  const rows =
    '<tr><td x:num="2.6">3<td>1.200<tr><td x:num="1234.5">1.234,50<td>3.400<tr><td x:num="1.234">1,23<td>7<tr><td x:num>1,125<td>8';
  const { items } = await read(`<table><tr><th>price<th>kg${rows}</table>`);
  expect(items.map(({ price, kg }) => [price, kg])).toEqual([
    [2.6, 1200],
    [1234.5, 3400],
    [1.234, 7],
    [1.125, 8],
  ]);
});

test("a cell with no stored number shows the page's mark too", async () => {
  const { items } = await read('<table><tr><th>k<th>p<tr><td>a<td x:num="2.6">3<tr><td>b<td>2,5</table>');
  expect(items.map(({ p }) => p)).toEqual([2.6, 2.5]);
});

test.each(["", "<h2>Staff</h2>"])("an empty table does not head one of words after %j", async (between) => {
  const staff = "<table><tr><td>name<td>city<tr><td>Ann<td>Rome</table>";
  expect((await read(`<table><tr><th>item<th>refund</table>${between}${staff}`)).items).toEqual([
    { name: "Ann", city: "Rome" },
  ]);
});

test("a header with no rows is not read in silence beside another table", async () => {
  const outcome = await read("<table><tr><th>item<th>qty<th>note</table><table><tr><td>tea<td>3</table>");
  expect(codesOf(outcome)).toEqual(["other-sheets"]);
});
