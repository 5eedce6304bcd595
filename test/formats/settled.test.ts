// The scan passes over what its patterns match, so they must never match a cell that tells anything new.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { inTempFolder } from "../../lib/engine/in-memory.ts";
import { DATE_FORMATS } from "../../lib/formats/cells/dates.ts";
import { noEvidence, observeCell } from "../../lib/formats/cells/evidence.ts";
import { scanRecords } from "../../lib/formats/delimited/scan.ts";
import { settledRecords } from "../../lib/formats/delimited/settled-records.ts";
import { settingsFrom } from "../support/property.ts";

const setting = settingsFrom(4);
const oneOf = (...choices) => fc.constantFrom(...choices);
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(""));

const number = joined(
  oneOf("", "", "", "-", " ", "+"),
  oneOf("0", "7", "12", "123", "1234", "00", "123456", "1234567890123", "1234567890123456"),
  oneOf("", "", "", ",000", ".000", " 000", "’000", "\u00a0000", ",000,000", ".000.000", ",000.000"),
  oneOf("", "", ".5", ",5", ".25", ",25", ".125", ",125", ".1250", ".000000000000001", "."),
  oneOf("", "", "", "", " ", "x", "-1"),
);
const word = oneOf(
  ...'|  |NA|N/A|n/a|null|NULL|-| NA|Nina|no|=1|@a|-a|\ta|\ra|\na|a |é|a,b|a"b|a\r\nb|a\rb|12 Oak St'.split("|"),
);
const [year, month, day] = [
  oneOf("2024", "2026", "0000"),
  oneOf("01", "02", "2", "04", "11", "12", "13", "00"),
  oneOf("01", "02", "1", "12", "28", "29", "30", "31", "32", "00"),
];
const times = ["", "", "", " 10:00", " 9:00", " 24:00", " 10:00:59", " 10:60", " 12:00 PM", " 13:00 PM", " 0:00 AM"];
const isoTimes = ["T10:00", "T10:00:00.5", "T10:00:00Z", " 10:00:00+02:00", "T10:00Z", "T10:00:00+15", " "];
const [dash, slash, space] = ["-", "/", " "].map((text) => fc.constant(text));
const named = oneOf("May", "Feb", "February", "Apr", "may");
const FAMILIES = [
  number,
  word,
  fc.oneof(number, word),
  joined(year, dash, month, dash, day, oneOf(...times, ...isoTimes)),
  joined(day, slash, month, slash, year, oneOf(...times)),
  joined(named, space, day, oneOf(", ", " "), year),
];
const written = (cell, delimiter, isQuoted) =>
  isQuoted || /["\r\n]/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell;

test("a cell that a pattern matches leaves the evidence as it is", () => {
  let matched = 0;
  const cells = oneOf(...FAMILIES).chain((cell) =>
    fc.tuple(fc.array(cell, { minLength: 1, maxLength: 4 }), fc.array(cell, { minLength: 60, maxLength: 60 })),
  );
  const property = fc.property(cells, oneOf(",", ";", "\t", "|"), ([seen, tried], delimiter) => {
    const evidence = noEvidence();
    for (const cell of seen) observeCell(evidence, cell, 1, DATE_FORMATS);
    const [pattern] = settledRecords({ delimiter: delimiter.charCodeAt(0), width: 1 }, [evidence], true).cells;
    for (const [index, cell] of [...seen, ...tried].entries()) {
      const text = Buffer.from(written(cell, delimiter, index % 2)).toString("latin1");
      pattern.lastIndex = 0;
      if (!pattern.test(`${text}${delimiter}000\n`)) continue;
      const after = structuredClone(evidence);
      observeCell(after, cell, 2, DATE_FORMATS);
      expect([cell, pattern.lastIndex, { ...after, words: evidence.words }]).toEqual([cell, text.length, evidence]);
      matched++;
    }
  });
  // The first cell that is a number in two ways, and the first with too many digits for a double.
  const examples = [
    [[["1,000,000", "1234,125"], ["1,125"]], ";"],
    [[["1234567890123", "0.1255"], ["1234567890123.1255"]], ";"],
  ];
  fc.assert(property, { ...setting(400), examples });
  expect(matched).toBeGreaterThan(1000);
}, 600_000);

function scanned(text, plan) {
  return inTempFolder(async (folder) => {
    const [path, starts] = [join(folder, "in.csv"), []];
    writeFileSync(path, text);
    const onLine = (position, line) => starts.push([position, line]);
    const given = { path, offset: 0, line: 1, delimiter: 44, dateFormats: DATE_FORMATS, onLine, tick() {}, ...plan };
    const found = scanRecords(given);
    return found && { ...found, starts };
  });
}

test("a long file gives the evidence, rows and lines that observing each cell does", () => {
  const column = oneOf(...FAMILIES).chain((cell) =>
    fc.tuple(fc.array(cell, { minLength: 1, maxLength: 3 }), fc.array(cell, { minLength: 4, maxLength: 4 })),
  );
  const columns = fc.array(column, { minLength: 3, maxLength: 3 });
  const property = fc.asyncProperty(columns, fc.boolean(), async (columns, isCrLf) => {
    const evidence = [0, 1, 2, 3].map(noEvidence);
    let [text, line, lead] = ["", 1, NaN];
    const starts = [];
    for (let row = 0; row < 408; row++) {
      // The surprises come once the patterns are in use.
      const cells = ["k", ...columns.map(([usual, late]) => (row < 400 ? usual[row % usual.length] : late[row % 4]))];
      cells.forEach((cell, index) => observeCell(evidence[index], cell, line, DATE_FORMATS));
      if (line - row !== lead) starts.push([row, row + (lead = line - row)]);
      const record = cells.map((cell) => written(cell, ",")).join();
      [text, line] = [text + record + (isCrLf ? "\r\n" : "\n"), line + record.split(/\r\n|\r|\n/).length];
    }
    for (const column of evidence) delete column.words;
    const expected = { rows: 408, evidence, starts, nextLine: line, quoted: text.includes('"') };
    expect(await scanned(text, { width: 4, isCrLf })).toMatchObject(expected);
  });
  return fc.assert(property, setting(60));
}, 600_000);

test.each([",", " ,\u3000", '"",""', "\x1a,", "name,city", '"name",city', "a", "a,b,c", 'a,b"c', '"a,b', "a,b\r"])(
  "a late %j is left to the forgiving reader",
  async (late) => {
    const rows = `"x", y \n${"\u3000é,Oslo\n".repeat(700)}`;
    const plan = { width: 2, header: Buffer.from("name,city") };
    expect(await scanned(rows, plan)).toMatchObject({ rows: 701 });
    expect(await scanned(`${rows}${late}\n`, plan)).toBeUndefined();
  },
);

test("a wide record that fails in its last cell is not retried without end", async () => {
  const cells = Array(30).fill(["", "0", "01a", "1.5", "12 Oak", "NA", "=x", '""', '"7"', "2026-01-31"]).flat();
  const rows = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9].map((turn) => cells.map((_, at) => cells[(at + turn) % 10]).join());
  const found = await scanned(`${`${rows.join(",1\n")},1\n`.repeat(15)}${rows[0]},x\n`, { width: 301 });
  expect(found.evidence[300]["."].misfit).toEqual({ cell: "x", line: 151 });
});
