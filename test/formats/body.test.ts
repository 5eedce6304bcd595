// Titles, comments, totals, notes and second tables.
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { csv, runFull } from "../support/run.ts";

const codesOf = ({ report }) => report.warnings.map(({ code }) => code);
const read = (text, input = {}) => runFull({ steps: [], input }, csv(text));
const firsts = ({ items }) => items.map((item) => Object.values(item)[0]);
const STOCK = "item,qty\ntea,3\nrye,5\n";

test.each([
  ["notes", `# a\n# b\n# c, d\n# e\n${STOCK}`, {}, ["item", "qty"], ["title-skipped"]],
  ["notes above a header with #", `# a\n# b\n#${STOCK}`, {}, ["#item", "qty"], ["title-skipped"]],
  ["a header with #", `#${STOCK}`, {}, ["#item", "qty"], []],
  ["comments", `// "a\n${STOCK.replace("rye", '// b,"\nrye')}`, { comment: "//" }, ["item", "qty"], []],
  ["a sentence", `Stock list, March\n${STOCK}`, {}, ["item", "qty"], ["title-skipped"]],
  ["a stamp", ",,Printed today\nitem,qty,kg\ntea,3,1\nrye,5,1\n", {}, ["item", "qty", "kg"], ["title-skipped"]],
  ["names above units", "item,qty\n,kg\ntea,3\nrye,5\n", { headerRows: 2 }, ["item", "qty kg"], []],
  [
    "groups below a title",
    "Report,,,,\nitem,Sales,,Costs,\n,Q1,Q2,Q1,Q2\ntea,1,2,3,4\nrye,5,6,7,8\n",
    { headerRows: 2 },
    ["item", "Sales Q1", "Sales Q2", "Costs Q1", "Costs Q2"],
    ["title-skipped"],
  ],
  ["row names", '"w"\t"h"\n"tea"\t1\t2\n"rye"\t3\t4\n', {}, ["column_1", "w", "h"], ["header-doubt", "header-names"]],
  ["a doubled separator", "item,,qty\ntea,3\nrye,5\n", {}, ["item", "qty"], ["header-doubt"]],
  ["spaces between names", "item qty kg\ntea,3,1\nrye,5,1\n", {}, ["item", "qty", "kg"], ["header-doubt"]],
])("a header with %s", async (_, text, input, names, warnings) => {
  const outcome = await read(text, input);
  expect([Object.keys(outcome.items[0]), firsts(outcome), codesOf(outcome)]).toEqual([names, ["tea", "rye"], warnings]);
});

test("a second header row is pointed out, and rows that start with # are data", async () => {
  expect((await read("item,qty\n,kg\ntea,3\nrye,5\n")).report.warnings[0].message).toContain("input.headerRows to 2");
  expect(codesOf(await read("item,price,day\n,$,\ntea,3,2026-01-02\nrye,5,2026-01-03\n"))).toEqual(["header-doubt"]);
  expect(firsts(await read("#,qty\n#1,3\n#2,5\n3,7\n"))).toEqual(["#1", "#2", "3"]);
  expect(firsts(await read('item,qty\n"#1",3\n#2,5\n', { comment: "#" }))).toEqual(["#1"]);
});

test.each([
  [`${STOCK}Subtotal,8\nTotal Cereal,2\nGrand Total,10\n`, ["tea", "rye", "Total Cereal"]],
  ["area,item,qty\nN,a,1\nN,b,2\nN Total,,3\nS,a,4\nS Total,,4\nTOTAL:,,7\n", ["N", "N", "S"]],
  ["area,item,qty\nN,a,1\nN,b,2\nN,Total,3\n", ["N", "N"]],
  ["Ware;Preis\na;1.000,10\nb;2,20\nSumme;1.002,30\n", ["a", "b"]],
  ["id,item,qty\n1,a,1\n2,b,2\n,Total,3\n", [1, 2]],
])("the totals of %j are warned of, or skipped and counted", async (text, kept) => {
  const rows = text.split("\n").length - 2;
  const warned = await read(text);
  expect([warned.items.length, codesOf(warned)]).toEqual([rows, ["total-row"]]);
  expect(codesOf(await read(text, { totals: "keep" }))).toEqual([]);
  const skipped = await read(text, { totals: "skip" });
  expect([firsts(skipped), skipped.report.rows.skipped, codesOf(skipped)]).toEqual([kept, rows - kept.length, []]);
});

test.each([
  "firm,land,n\nShell,UK,4\nTotal,France,9\n",
  `${STOCK},8\n`,
  `${STOCK}Total,17\n`,
  `${STOCK}All items,8\n`,
  "k,n\na,10\nb,20\nc,30\nd,5\nYear,65\n",
])("%j is never skipped when it is ambiguous", async (text) => {
  const outcome = await read(text, { totals: "skip" });
  expect([outcome.report.rows.skipped, codesOf(outcome)]).toEqual([0, ["total-row"]]);
});

test.each([
  ["a table as wide", "\nsupplier,city\nacme,York\n", [5, 6]],
  ["a table of the same types, with a title", ",\nSpending:,\nsupplier,spent\nacme,40\n", [5, 6, 7]],
  ["a wider table", "\na,b,c\n1,2,3\n", [5, 6]],
  ["a footnote", ",\n* counted by hand,\n", [5]],
  ["a source", "Source: stock count,\n", [4]],
])("%s below the rows is rejected", async (_, below, lines) => {
  const outcome = await read(STOCK + below);
  expect([firsts(outcome), outcome.rejects.map(({ line }) => line)]).toEqual([["tea", "rye"], lines]);
});

test("rows after a gap are data, and a big file's ends are judged", async () => {
  expect(firsts(await read(`${STOCK}\noats,n/a\n\nrice,\n`))).toEqual(["tea", "rye", "oats", "rice"]);
  const titled = await read(`${STOCK}\nSpending,\nsupplier,spent\nacme,40\n`);
  expect([codesOf(titled), titled.rejects.length]).toEqual([["lone-cell"], 2]);
  expect(codesOf(await read("name,city\nAda,Paris\n\nsupplier,land\nacme,Peru\n"))).toEqual(["second-table"]);
  const big = await runFull([{ slice: -1 }], csv(`item,qty\n${"tea,1\n".repeat(60_000)}Total,60000\n\nshop,city\n`));
  expect([codesOf(big), big.rejects.length]).toEqual([["total-row"], 1]);
});

test("two stray quotes swallow no rows unseen, and the advice works", async () => {
  const text = 'id,note,qty\n1,ok,10\n2,"big,20\n3,mid,30\n4,pipe 5",40\n5,end,50\n';
  expect((await read(text)).report.warnings[0].message).toContain("from line 3 to line 5");
  expect(firsts(await read(text, { quote: "" }))).toEqual([1, 2, 3, 4, 5]);
  expect(codesOf(await read('id,address\n1,"High St\nYork, UK"\n2,here\n'))).toEqual([]);
});

test.each([
  ["windows-1251", "Имя,Город\nИван,Москва\nМария,Казань\n"],
  ["koi8-r", "Имя,Город\nИван,Москва\nМария,Казань\n"],
  ["cp866", "Имя,Город\nИван,Москва\nМария,Казань\n"],
  ["windows-1253", "Όνομα,Πόλη\nΝίκος,Αθήνα\nΜαρία,Πάτρα\n"],
])("a short file in %s", async (encoding, text) => {
  expect((await read(iconv.encode(text, encoding))).items).toEqual((await read(text)).items);
});

test("a second table under years is rejected, and rows that may be data are kept with a warning", async () => {
  const years = await read("item,2025,2026\na,1,2\nb,3,4\n\ncost,2025,2026\nx,10,20\n");
  expect([years.items.map(({ item }) => item), years.rejects.length]).toEqual([["a", "b"], 2]);
  const lone = await read("name,city\nAnn,Rome\n\nMary Jane,\nCy,Bonn\n");
  expect([firsts(lone), codesOf(lone)]).toEqual([["Ann", "Mary Jane", "Cy"], ["lone-cell"]]);
  const taxed = await read(`${STOCK}Total,8\n\nVAT,0.6\n`, { totals: "skip" });
  expect(taxed.report.warnings[0].message).toContain("line 6 looks out of place below the last total");
  expect((await read(`${STOCK}Source: count,\n\nshop,city\n`, { totals: "keep" })).items).toHaveLength(4);
  expect(codesOf(await read("k,n\na,1\nb,2\nc,3\nd,6\n"))).toEqual([]);
});
