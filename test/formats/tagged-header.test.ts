import { expect, test } from "vitest";
import { file, runFull } from "../support/run.ts";

const read = (name, content) => runFull([], file(name, content));

test.each([
  [",", "<b>Name</b>", "<b>Qty</b>"],
  [";", "<b>Name</b>", "Qty"],
  ["\t", "<b>Name</b>", "<b>Qty</b>"],
  ["|", "<B><i>Name</i></B>", "Qty"],
  [",", "<span class='x'>Name</span> in full", "Qty<br/>sold"],
  [",", "<br/>Name", "<i>Qty</i>"],
  [",", "<link>Name</link>", "<th>Qty</th>"],
])("with %j, %s and %s are a header", async (delimiter, name, qty) => {
  const content = `${name}${delimiter}${qty}\ntea${delimiter}3\n<i>rye</i>${delimiter}5\n`;
  for (const fileName of ["in.csv", "in"])
    expect((await read(fileName, content)).items).toEqual([
      { [name]: "tea", [qty]: 3 },
      { [name]: "<i>rye</i>", [qty]: 5 },
    ]);
});

test("so is one column's, and one above cells that hold tables", async () => {
  expect((await read("in.csv", "<b>Name</b>\ntea\n")).items).toEqual([{ "<b>Name</b>": "tea" }]);
  const table = "<table><tr><td>1</td></tr></table>";
  const { items } = await read("in.csv", `<b>Name</b>,Sizes\ntea,${table}\n`);
  expect(items).toEqual([{ "<b>Name</b>": "tea", Sizes: table }]);
});

const TABLE = "<table><tr><th>a</th></tr><tr><td>x, y</td></tr></table>";

test.each([
  ["xml", "in.csv", "<rows><row><a>x, y</a></row></rows>\n"],
  ["xml", "in", "<rows>\n\t<row><a>x, y</a></row>\n</rows>\n"],
  ["html", "in.csv", `<h1>Stock</h1>March\n${TABLE}`],
  ["html", "in.xls", `<b>Stock</b>, March\n${TABLE}`],
])("%s named %s is still that", async (format, name, content) => {
  const { report, items } = await read(name, content);
  expect([report.input.format, items]).toEqual([format, [{ a: "x, y" }]]);
});

test("XML that is cut short is not taken for CSV", async () => {
  const { report } = await read("in.csv", "<rows><row><a>x</a></row><row><a>x, y\n");
  expect(report.status).toBe("failed");
});
