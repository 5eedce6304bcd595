// The kernel, its blocks and its threads against the plain reader. fuzz.ts runs the same comparison for longer.
import { expect, test } from "vitest";
import { seededRandom } from "../../../lib/algorithms/random.ts";
import { scanRecords } from "../../../lib/formats/delimited/scan/scan.ts";
import { ScannedRows } from "../../../lib/formats/delimited/scan/scanned-rows.ts";
import { startHelpers } from "../../../lib/formats/threads/pool.ts";
import { settingsFrom } from "../../support/property.ts";
import { compare, withSettings } from "./compare.ts";
import { troubledFile } from "./files.ts";
import { trySeed } from "./fuzz.ts";

const COMMAS = { delimiter: ",", quote: '"', backslash: false, spaced: false };

/** A file of commas whose first line is its header. */
function plain(text, options = {}) {
  const heading = { cells: /^.*/.exec(text)[0].split(","), isInFile: true, skip: 1, titles: 0 };
  const settings = { text: { start: 0 }, dialect: COMMAS, heading, options: { totals: "keep", ...options } };
  return { text, bytes: Buffer.from(text), settings };
}

const lines = (count, line) => Array.from({ length: count }, (_, index) => `${line(index)}\n`).join("");

test("troubled files give the plain reader's rows, lines, rejects, warnings and types", async () => {
  const { seed, numRuns } = settingsFrom(1)(50);
  let rows = 0;
  let rejects = 0;
  for (let run = 0; run < numRuns; run++) {
    const found = await trySeed(seed + run);
    rows += found.expected.cells.length;
    rejects += found.rejects.length;
  }
  expect(rows).toBeGreaterThan(1000);
  expect(rejects).toBeGreaterThan(100);
}, 600_000);

test("quotes and line ends may fall on any border of a block or of a vector", async () => {
  const tail = '1,"a""b\r\n2,c"\r\n3,""\r4,"d\n"\n\r\n5,e\r\n"6","\r"';
  for (let shift = 0; shift < 66; shift++) {
    const text = `n,t\r\n0,${"x".repeat(shift)}\r\n${tail}`;
    const { expected } = await compare(plain(text), { blockBytes: shift % 2 ? 1 + (shift % 11) : 1000 });
    expect(expected.lines).toEqual([2, 3, 5, 6, 9, 10]);
  }
});

test("lines that look like rows inside a quoted cell stay in it, wherever a block starts", async () => {
  const text = `id,note\n${lines(8, (id) => `${id},"sample:\n${lines(20, (row) => `${row},x`)}"`)}`;
  const { expected } = await compare(plain(text), { blockBytes: 37 });
  expect(expected.cells.map(([id]) => id).join("")).toBe("01234567");
});

test("a short row is judged by the rows far below it too", async () => {
  const rows = (size) => lines(30, (id) => `${id},${size(id)},a`);
  const rejectsOf = async (below) => {
    const text = `id,size,note\n${rows((id) => id)}30,XL\n${below}`;
    return (await compare(plain(text), { blockBytes: 64 })).rejects.map(({ line }) => line);
  };
  expect(await rejectsOf(rows(() => "S").repeat(2))).toEqual([]);
  expect(await rejectsOf(rows(() => 7))).toEqual([32]);
  // One type mismatch does not make the column one of words.
  expect(await rejectsOf("61,tbd,a\n")).toEqual([32]);
});

test("a row with a cell too many and a quoted line break is rejected whole", async () => {
  const text = `id,note,qty\n1,a,5\n3,"x\ny",7,extra\n4,"x\ntea\ny",7,extra\n5,d,9\n`;
  const { expected, rejects } = await compare(plain(text), {});
  expect(expected.cells.map(([id]) => id)).toEqual(["1", "5"]);
  expect(rejects.map(({ line, item }) => [line, item])).toEqual([
    [3, ["3", "x\ny", "7", "extra"]],
    [5, ["4", "x\ntea\ny", "7", "extra"]],
  ]);
});

test("the rows between two stray quotes are kept, and the piece at their end teaches nothing", async () => {
  const text = `id,k,qty\n${lines(20, (id) => `${id},a,5`)}20,"a,5\n21,a,5\nx",b,c\ntea,b\n`;
  const { expected, rejects } = await compare(plain(text), {});
  expect([expected.cells[20], rejects.map(({ line }) => line)]).toEqual([
    ["21", "a", "5"],
    [22, 25],
  ]);
});

test("a cell that is longer than a block's overhang, and a quote that runs away past it", async () => {
  const long = `1,"${"é\n".repeat(30_000)}"\n`;
  const { rejects } = await compare(
    plain(`a,b\n${long}2,"open\n${lines(9000, (id) => `${id},plain`)}3,"x"\n4,"never\n5,y\n`),
    {
      blockBytes: 20_000,
    },
  );
  expect(rejects.map(({ line, reason }) => [line, reason])).toEqual([
    [30_003, "a quote inside a quoted cell is not doubled"],
    [39_005, "a quote is opened and never closed"],
  ]);
});

test("a wide file, and one with more patterns than the kernel remembers", async () => {
  const { below } = seededRandom(5);
  const names = Array.from({ length: 1500 }, (_, column) => `c${column}`);
  await compare(plain(`${names}\n${lines(4, () => names.map(() => below(500) / 4))}`), {});
  const dates = lines(12_000, (day) => `${new Date(day * 864e5).toISOString().slice(0, 10).replaceAll("-", "")},x`);
  const { scanned } = await compare(plain(`day,x\n${dates}20260229,x\n`, { dateFormat: "%Y%m%d" }), {});
  expect(scanned.profiles[0].stats.filter(({ formats }) => !formats)).toMatchObject([{ count: 1 }]);
});

test("a leading zero counts in a row that the forgiving reader took, where a digit lies just before it", async () => {
  const { scanned } = await compare(plain('a,b\n"1" ,123\n"1" ,124\n"1" ,007\n'), {});
  expect(scanned.profiles[1].stats.map(({ numbers }) => numbers["."].form)).toEqual(["plain", "zeros"]);
});

test("a date that differs from its column's in one number is told apart wherever that matters", async () => {
  const dates = ["2026-01-29", "2026-02-28", "2024-02-29", "2026-01-31", "05/05/2026", "02/29/24", "28 Feb 2000"];
  const times = ["2026-01-05T23:59:59+14:30", "2026-01-05 10:00:00-0530", "01/13/2026 12:00 PM"];
  const numbers = "00 01 02 04 12 13 14 15 23 24 28 29 30 31 32 59 60".split(" ");
  const pairs = [...dates, ...times].flatMap((date) =>
    [...date.matchAll(/\d\d/g)].flatMap(({ index }) =>
      numbers.map((number) => [date, date.slice(0, index) + number + date.slice(index + 2)]),
    ),
  );
  const row = (which) => `${pairs.map((pair) => pair[which])}\n`;
  const { expected } = await compare(plain(`${pairs.map((_, at) => `c${at}`)}\n${row(0)}${row(0)}${row(1)}`), {});
  const texts = expected.profiles.filter(({ stats }) => stats.some(({ formats }) => !formats));
  expect(texts.length).toBeGreaterThan(pairs.length / 4);
  expect(texts.length).toBeLessThan((3 * pairs.length) / 4);
});

test("ordinary names and codes are all counted as words", async () => {
  const text = `a,b,c,d\n${lines(500, (id) => `City ${id},cust-${id},id${id},${["Mary", "Ødegaard", "Juan Li"][id % 3]}`)}`;
  const { scanned } = await compare(plain(text), {});
  expect(scanned.profiles.map(({ stats }) => stats)).toMatchObject(Array(4).fill([{ isWords: true, count: 500 }]));
});

test("text of countless patterns is skipped, and the plain numbers among it are still counted", async () => {
  const { below } = seededRandom(3);
  const cell = (row) => (row % 100 === 99 ? "12.5" : `${below(900)} ${below(1e9).toString(36)} Street`);
  const { scanned } = await compare(plain(`a,b\n${lines(3000, (row) => `${cell(row)},x`)}`), {});
  const countOf = (isWanted) => scanned.profiles[0].stats.filter(isWanted).reduce((sum, { count }) => sum + count, 0);
  expect(countOf(({ kind }) => kind === "skipped")).toBeGreaterThan(2000);
  expect(countOf(({ numbers }) => numbers)).toBe(30);
});

test("helper threads give the same", async () => {
  await startHelpers(2);
  for (let seed = 1; seed <= 12; seed++)
    await compare(troubledFile(seededRandom(seed)), { blockBytes: 90, helpers: 2 }, seededRandom(seed));
});

test("ranges of a file, each started where the last ended, hold its rows with their true lines", async () => {
  const file = plain(`id,note\n${lines(200, (id) => (id % 7 === 3 ? `${id},"a\n${id},b"` : `${id},c`))}`);
  const { expected } = await compare(file, {});
  const found = await withSettings(file, (settings, context) => {
    const rows = [];
    let end = { to: 0, line: 1 };
    while (end.to < file.bytes.length) {
      const { to: from, line, judge } = end;
      const to = Math.min(from + 50, file.bytes.length);
      const range = { from, to, line, judge, isExact: true, fileBytes: file.bytes.length, leftOut: 0 };
      const scanned = scanRecords(settings, {}, { ...context, range: { ...range, onScanned: (own) => (end = own) } });
      const table = new ScannedRows(settings, scanned, { order: { columns: [] }, context });
      rows.push(...Array.from(table.cells(), (cells, position) => [table.lineOf(position), cells]));
    }
    return rows;
  });
  expect(found).toEqual(expected.cells.map((cells, position) => [expected.lines[position], cells]));
});
