import { faker } from "@faker-js/faker/locale/en_GB";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { blockInMemory } from "../../lib/algorithms/matching/search/candidates.ts";
import { readCorpus } from "../../lib/algorithms/matching/corpus.ts";
import { findDuplicates } from "../../lib/algorithms/matching/duplicates.ts";
import { findPartners } from "../../lib/algorithms/matching/partners.ts";
import { Scorer } from "../../lib/algorithms/matching/scoring/score.ts";
import { slipsBetween } from "../../lib/algorithms/matching/scoring/spelling.ts";
import { wordsOf } from "../../lib/algorithms/matching/words.ts";
import { accuracyOfGroups } from "../../scripts/bench/matching/lists.ts";
import { people } from "../../scripts/bench/matching/people.ts";
import { settingsFrom } from "../support/property.ts";

const settings = settingsFrom(14);
const rowsOf = (lines) => lines.map((line) => line.split("|"));

async function groupsOf(lines, options = {}) {
  const rows = rowsOf(lines);
  return [...(await findDuplicates(rows, { fields: rows[0].length, ...options })).groups];
}

test.each([
  ["O'Neil's  Café-24h", "oneils cafe 24 h"],
  ["STRAẞE Łódź İzmir", "strasse lodz izmir"],
  ["ΟΔΌΣ οδός", "οδοσ οδοσ"],
  ["Ｓｏｎｙ™ ١٢٣ ४२", "sony 123 42"],
  ["1,5 l 1.50 1.10.12", "1.5 l 1.50 1 10 12"],
  ["-5 ° 2026-03-04 (-1,5) мой", "5- 2026 03 04 1.5- мой"],
  ["C++ & C#", "c++ and c#"],
  ["東京タワー", "東 京 タワー"],
  ["مُحَمَّد أحمد", "محمد احمد"],
  ["किताब कातिब", "किताब कातिब"],
  ["in\u200bvisible - ?", "invisible"],
])("the words of %s", (text, words) => {
  expect(wordsOf(text).join(" ")).toBe(words);
});

test("slips are counted as the plain recursion counts them", () => {
  const slips = (a, b) => {
    if (a === "" || b === "") return a.length + b.length;
    const isSwap = a.length > 1 && a[0] === b[1] && a[1] === b[0];
    const swapped = isSwap ? 1 + slips(a.slice(2), b.slice(2)) : Infinity;
    const changed = Number(a[0] !== b[0]) + slips(a.slice(1), b.slice(1));
    return Math.min(swapped, changed, 1 + slips(a.slice(1), b), 1 + slips(a, b.slice(1)));
  };
  const word = fc.string({ unit: fc.constantFrom("a", "b", "ж"), maxLength: 6 });
  const property = fc.property(word, word, fc.nat(3), (a, b, most) => {
    expect(slipsBetween(a, b, most)).toBe(Math.min(slips(a, b), most + 1));
  });
  fc.assert(property, settings(300));
});

describe("in a short list", () => {
  const others = ["Oakridge Tools", "Pinewood Dental", "Zebra Fuels"];

  test.each([
    ["Acme Widgets Inc.", "ACME WIDGETS CORPORATION"],
    ["North Wind Traders", "Northwind Traders"],
    ["Smith, Jonathan", "Jonathan Smith"],
    ["Sony KDL-40V", "SONY KDL40V"],
    ["Müller & Söhne GmbH", "Mueller and Soehne"],
    ["Александр Петров", "Алексанлр Петров"],
    ["محمد عبد الرحمن", "مُحمد عبدالرحمن"],
    ["北京东方科技有限公司", "北京东方科技公司"],
    ["서울전자 주식회사", "서울전지 주식회사"],
    ["บริษัทสยามการค้าจำกัด", "บริษัท สยามการค้า จำกัด"],
  ])("%s is %s", async (a, b) => {
    expect(await groupsOf([a, b, ...others])).toEqual([0, 0, 1, 2, 3]);
  });

  test.each([
    ["Apple iPhone 13 128GB Black", "Apple iPhone 13 256GB Black"],
    ["Apple iPhone 13 128GB Black", "Apple iPhone 13 Pro 128GB Black"],
    ["Cotton Crew Neck Shirt Blue L", "Cotton Crew Neck Shirt Red L"],
    ["Cotton Crew Neck Shirt XL", "Cotton Crew Neck Shirt XXL"],
    ["Spring Water 1.5 l", "Spring Water 15 l"],
    ["Invoice 100234", "Invoice 100235"],
    ["John Smith", "Mary Smith"],
    ["Scream", "Scream 2"],
    ["Salted Butter 250g", "Unsalted Butter 250g"],
    ["Austria", "Australia"],
    ["Iran", "Iraq"],
    ["Freezer -20 C", "Freezer 20 C"],
    ["Galaxy S24", "Galaxy S24+"],
    ["Voucher $50", "Voucher £50"],
    ["C++ Primer", "C Primer"],
    ["Flat 2, 14 High Street", "Flat 14, 2 High Street"],
  ])("%s is not %s", async (a, b) => {
    expect(await groupsOf([a, b, ...others])).toEqual([0, 1, 2, 3, 4]);
  });
});

test("blanks and a common value are no reason to merge", async () => {
  const named = ["Ann Lee|London", "Bob Ray|London", "Cy Dunn|London", "Di Fox|Hull"];
  expect(await groupsOf([...named, "|London", "|London", "|", "|"])).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
});

test("a row that fits two people joins one, and does not chain them", async () => {
  const rows = [
    "John Smith|4 Mill Lane|js@one.example",
    "John Smith||",
    "John Smith|77 Quarry Street|smithy@two.test",
    "Di Fox|9 Chapel Close|di@three.example",
  ];
  expect(await groupsOf(rows)).toEqual([0, 0, 1, 2]);
});

test("monthly payments differ, though every month is common", async () => {
  const months = ["01", "02", "03", "04", "05", "06"];
  const rows = ["Acme|101.10", "Birch|57", "Cedar|12.5"].flatMap((row) =>
    months.map((month) => `${row}|2026-${month}-01`),
  );
  expect(await groupsOf(rows)).toEqual([...rows.keys()]);
});

test("an exact spelling wins a tie, and near misses do not pull the threshold down", async () => {
  const ours = rowsOf(["Blood A-", "Blood A", "iPhone 15 Pro Max", "Coke Zero 330ml", "Austria", "South Sudan"]);
  const theirs = rowsOf(["Blood A", "Blood A-", "iPhone 15 Pro", "Coke 330ml", "Australia", "Sudan"]);
  for (const many of [false, true])
    expect([...(await findPartners(ours, theirs, { fields: 1, many })).partners]).toEqual([1, 0, -1, -1, -1, -1]);
});

test("proofs join rows whatever their words, and links reach through them", async () => {
  const rows = ["Zebra Petrol Stations", "Zebra Fuel Stations", "Zebra Feul Stations", "", "Oakridge Tools"];
  const proofs = [
    [0, 1],
    [3, 4],
  ];
  expect(await groupsOf(rows, { proofs })).toEqual([0, 0, 0, 1, 1]);
});

test.each([
  ["one value", (row) => ["Acme", `Unit ${row}`]],
  ["every value", () => ["Acme", "Unit 1"]],
  ["all of a few words", (row) => ["Acme", [...row.toString(2)].map((bit, at) => `w${at}x${bit}`).join(" ")]],
])("the work grows in step with the rows when they share %s", async (_, rowOf) => {
  const work = async (length) => {
    let ticks = 0;
    const rows = Array.from({ length }, (_, row) => rowOf(row));
    await findDuplicates(rows, { fields: 2, tick: () => ticks++ });
    return ticks;
  };
  expect(await work(1600)).toBeLessThan(6 * (await work(400)));
});

describe("on generated people", () => {
  const rows = [...people(faker, { rows: 250, again: 0.3, seed: 5 })];
  const cells = rows.map((row) => row.cells);

  test("the search loses nothing that comparing all pairs finds", async () => {
    const { groups, threshold } = await findDuplicates(cells, { fields: 7 });
    const corpus = readCorpus([cells], 7);
    const scorer = new Scorer(corpus);
    const [entries] = corpus.entriesOfRows;
    const pairs = cells.flatMap((_, a) => cells.slice(0, a).map((_, b) => [a, b]));
    const close = pairs.filter(([a, b]) => scorer.score(entries[a], entries[b]) >= threshold);
    expect(close.length).toBeGreaterThan(50);
    expect(close.filter(([a, b]) => groups[a] !== groups[b])).toEqual([]);
    expect(accuracyOfGroups(rows, groups).f1).toBeGreaterThan(0.98);
  });

  test("the order of the blocks changes nothing", async () => {
    const blocker = async (keys) => [...(await blockInMemory(keys))].reverse();
    expect(await findDuplicates(cells, { fields: 7, blocker })).toEqual(await findDuplicates(cells, { fields: 7 }));
  });
});

test("no two rows would both rather have each other than their partners", async () => {
  const name = fc.subarray(["north", "nroth", "wind", "traders", "blue"], { minLength: 1 }).map((w) => [w.join(" ")]);
  const list = fc.array(name, { maxLength: 7 });
  const property = fc.asyncProperty(list, list, async (ours, theirs) => {
    const { partners, scores } = await findPartners(ours, theirs, { fields: 1, threshold: 0.6 });
    const corpus = readCorpus([ours, theirs], 1);
    const scorer = new Scorer(corpus);
    const scoreOf = (a, b) => scorer.score(corpus.entriesOfRows[0][a], corpus.entriesOfRows[1][b]);
    const taken = [...partners].filter((partner) => partner >= 0);
    expect(new Set(taken).size).toBe(taken.length);
    ours.forEach((_, a) => {
      if (partners[a] >= 0) expect(scores[a]).toBeCloseTo(scoreOf(a, partners[a]), 2);
      theirs.forEach((_, b) => {
        const held = Math.max(0.6, scores[a] || 0, scores[partners.indexOf(b)] || 0);
        expect(scoreOf(a, b)).toBeLessThan(held + 0.001);
      });
    });
  });
  await fc.assert(property, settings(100));
});

test("a name is found inside a bank's text, and one that only starts alike is not", async () => {
  const vendors = ["Blue Fern Bakery Ltd", "Tesco", "Spotify", "Netflix", "British Gas", "Pinewood Dental", "Shell"];
  const texts = ["CARD PAYMENT TO BLUE FERN BAKERY 0042", "TESCO STORES 2041", "PAYPAL *SPOTIFY 35314369001"];
  const more = ["NETFLIX.COM 866-579-7172", "British Gas DD", "Pinewood Medical", "Shell Oil 57444"];
  const { partners } = await findPartners(rowsOf([...texts, ...more]), rowsOf(vendors), { fields: 1, many: true });
  expect([...partners]).toEqual([0, 1, 2, 3, 4, -1, 6]);
});

test("a look-up tells of rows that lost their partner, and of ties", async () => {
  const ours = rowsOf(["Blue Fern Bakrey", "Blue Fern Bakery", "Zebra Fuels"]);
  const theirs = rowsOf(["Zebra fuels", "Blue Fern Bakery", "ZEBRA FUELS", "Oakridge Tools"]);
  const one = await findPartners(ours, theirs, { fields: 1 });
  expect(one).toMatchObject({ partners: Int32Array.of(-1, 1, 0), outbid: [0], tied: [2] });
  const many = await findPartners(ours, theirs, { fields: 1, many: true });
  expect(many).toMatchObject({ partners: Int32Array.of(1, 1, 0), outbid: [], tied: [2] });
});
