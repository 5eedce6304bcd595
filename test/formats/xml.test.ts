import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { file, runFull, runItems } from "../support/run.ts";

const codesOf = ({ report }) => report.warnings.map(({ code }) => code);
const read = (text, input = {}, name = "data") => runFull({ steps: [], input }, file(name, text));

test.each([
  [
    '<r><p id="007" n="1.5"><a>x &amp; y</a><b/></p><p id="008"><a><![CDATA[<z>]]></a></p></r>',
    [
      { id: "007", n: 1.5, a: "x & y", b: null },
      { id: "008", a: "<z>" },
    ],
  ],
  ["<r><p><t>a</t><t>b</t></p><p><t>c</t></p></r>", [{ t: ["a", "b"] }, { t: ["c"] }]],
  ['<r><p><kg unit="g">5</kg></p><p><kg>6</kg></p></r>', [{ kg: { unit: "g", value: 5 } }, { kg: { value: 6 } }]],
  ['<r xmlns:d="u"><d:p id="1"><id>2</id><d:n>3</d:n></d:p><d:p/></r>', [{ "@id": 1, id: 2, n: 3 }, {}]],
  [
    "<r><p><t>a <b>bold</b> word</t></p><p><t>\n  c\n</t></p></r>",
    [{ t: { b: "bold", value: "a bold word" } }, { t: { value: "c" } }],
  ],
  ["<r><n>1</n><n>2</n></r>", [1, 2]],
  [
    "\n<?xml version='1.0'?><!DOCTYPE r SYSTEM 'r.dtd'><r><p><__proto__>1</__proto__></p><p/></r>",
    JSON.parse('[{"__proto__":1},{}]'),
  ],
  ["<orders/>", []],
])("%s", async (text, items) => {
  const outcome = await read(text);
  expect([JSON.stringify(outcome.items), codesOf(outcome)]).toEqual([JSON.stringify(items), []]);
});

test("a day with one item has the items of any other day, or says what it left out", async () => {
  const order = "<order><no>1</no><lines><line><sku>a</sku></line></lines><tag>x</tag><tag>y</tag></order>";
  const item = { no: 1, lines: { line: [{ sku: "a" }] }, tag: ["x", "y"] };
  expect((await read(`<orders>${order}</orders>`)).items).toEqual([item]);
  expect((await read(`<export>${order}</export>`)).report.warnings[0].message).toContain('"/export/order/no"');
  expect(await read(`<export>${order}</export>`, { path: "order" })).toMatchObject({
    items: [item],
    report: { warnings: [] },
  });
});

test("input.path names the items, wherever they stand", async () => {
  const text = "<f><a><row><n>1</n></row><row><n>2</n></row></a><b><row><n>2.5</n></row></b></f>";
  for (const path of ["row", "//row", "$..row", "/f/*/row"])
    expect((await read(text, { path })).items).toEqual([{ n: 1 }, { n: 2 }, { n: 2.5 }]);
  for (const path of ["b/row", "/f/b/row", "$.f.b.row[*]"])
    expect((await read(text, { path })).items).toEqual([{ n: 2.5 }]);
  expect((await read(text, { path: "rows" })).report.error.message).toContain('did you mean "row"');
  expect(codesOf(await read("<f><a/></f>", { path: "row" }))).toEqual(["path-no-match"]);
});

test("a declared code page is used, a row's line is known, and a header in brackets is no XML", async () => {
  const text = '<?xml version="1.0" encoding="ISO-8859-2"?>\n<r>\n<row t="Łódź" n="1"/>\n<row t="x" n="two"/></r>';
  for (const bytes of [iconv.encode(text, "iso-8859-2"), text, Buffer.from(`\uFEFF${text}`, "utf16le")]) {
    const { items, rejects } = await runFull([{ cast: { n: "integer" } }], file("a.xml", bytes));
    expect([items, rejects[0].line]).toEqual([[{ t: "Łódź", n: 1 }], 4]);
  }
  expect((await read("<TICKER>,<PER>\na/>,1\n")).report.input.format).toBe("csv");
});

test.each([
  ["cut", "<r><row><a>1</a></row><row><a>", /cut short/],
  ["broken", "<r>\n<a>1</b></r>", /broken on line 2/],
  ["with its own entity", '<!DOCTYPE r [<!ENTITY a "b"><!ENTITY c "&a;&a;">]><r><p>&c;</p></r>', /never expanded/],
  ["with an outside entity", '<!DOCTYPE r [<!ENTITY a SYSTEM "other.txt">]><r><p>&a;</p></r>', /never expanded/],
  ["too deep", "<a>".repeat(5000), /nested too deeply on line 1; the limit is 200/],
  [
    "with too many names",
    `<r>${Array.from({ length: 17_000 }, (_, n) => `<a${n}/>`).join("")}</r>`,
    /too many columns/,
  ],
])("XML that is %s is refused", async (_, text, message) => {
  await expect(runItems([], file("a.xml", text))).rejects.toThrow(message);
});

test.each([
  ["Flat 2<br/>14 High St", "Flat 2\n14 High St"],
  ["Flat 2<br/>\n14", "Flat 2\n14"],
  ["To<p>Ada</p><p>Leeds</p>", "To\nAda\nLeeds"],
  ["Flat <b>2<br/></b>A", "Flat 2\nA"],
  ["page 12<sup>1</sup>", "page 12 1"],
  ["un<b>bold</b>ed", "unbolded"],
])("the text %j keeps its lines and numbers apart", async (content, text) => {
  expect((await read(`<rows><row><t>${content}</t></row></rows>`)).items[0].t.value).toBe(text);
});

test("the root's attributes are named when they are left out", async () => {
  const text = '<order xmlns="u" currency="JPY"><line qty="1"/><line qty="2"/></order>';
  expect((await read(text)).report.warnings).toMatchObject([
    { code: "xml-items", message: expect.stringContaining("/order/@currency") },
  ]);
  expect(codesOf(await read(text, { path: "line" }))).toEqual([]);
});
