import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { statsOfCells } from "../../lib/schema/collector.ts";
import { DATE_FORMATS } from "../../lib/schema/dates.ts";
import { inferSchema } from "../../lib/schema/infer.ts";
import { groupOf, mergeStats } from "../../lib/schema/stats.ts";
import { traitsOfText } from "../../lib/schema/traits.ts";
import { SluiceError } from "../../lib/values/errors.ts";
import { settingsFrom } from "../support/property.ts";
import { csv, file, runFull, runItems } from "../support/run.ts";
import { opened } from "../support/source.ts";

const setting = settingsFrom(4);
const text = fc.string({ unit: fc.constantFrom(..."ab1,;\t\"'\\ \r\n#é\0😀\uFEFF"), maxLength: 5 });
const quote = (cell) => `"${cell.replaceAll('"', '""')}"`;
const tables = (cell) =>
  fc
    .integer({ min: 1, max: 3 })
    .chain((width) => fc.array(fc.array(cell, { minLength: width, maxLength: width }), { minLength: 1, maxLength: 8 }));
const namesFor = (rows) => ["one", "two", "six"].slice(0, rows[0].length);
const isKept = (row) => row.length === 1 || row.some((cell) => cell.trim() !== "");

test("DuckDB and the item reader both give the cells that were written", () => {
  const property = fc.asyncProperty(
    tables(text),
    fc.constantFrom(",", ";", "\t"),
    fc.constantFrom("\n", "\r\n", "\r"),
    fc.boolean(),
    async (rows, mark, newline, isEnded) => {
      const written = (cell) => (/[",;\t\r\n]|^\s*$/.test(cell) ? quote(cell) : cell);
      const input = csv(
        [namesFor(rows), ...rows].map((row) => row.map(written).join(mark)).join(newline) + (isEnded ? newline : ""),
      );
      const options = { types: "text", quote: '"', delimiter: mark, encoding: "utf-8", format: "csv" };
      for (const steps of [[], [{ chunk: 1 }, "flat"]]) {
        expect((await runItems({ steps, input: options }, input)).map(Object.values)).toEqual(rows.filter(isKept));
      }
    },
  );
  return fc.assert(property, setting(50));
}, 600_000);

test.each(["csv", "tsv", "csv.gz", "parquet", "ndjson", "json.gz"])(
  "records round-trip through %s with nothing but detection",
  (to) => {
    const row = fc.record(
      {
        name: text.map((each) => `n${each}`),
        count: fc.option(fc.integer()),
        price: fc.option(fc.integer().map((cents) => cents / 100)),
      },
      { noNullPrototype: true },
    );
    const property = fc.asyncProperty(fc.array(row, { minLength: 1, maxLength: 6 }), async (rows) => {
      expect(await runItems([], file("result", (await runFull([], rows, { to })).bytes))).toEqual(rows);
    });
    return fc.assert(property, setting(10));
  },
  600_000,
);

const CELLS = [
  "",
  " ",
  "0",
  "7",
  "-7",
  "007",
  "12345",
  "1.5",
  "1.50",
  "0.125",
  "1.234",
  "1,5",
  "1,234",
  "1.",
  ".5",
  "1 000",
  " 7",
  "7 ",
  "NA",
  "n/a",
  "-",
  "Nina",
];
const OTHERS = [
  "=1",
  "2026-02-28",
  "2026-02-30",
  "2026-02-28 10:00",
  "02/03/2026",
  "25/02/2026",
  "12 Main St",
  "9007199254740993",
  "word",
];

test("the scanner and the collector type a column as parsing every cell does", () => {
  const columns = fc
    .subarray([...CELLS, ...OTHERS], { minLength: 1, maxLength: 4 })
    .chain((few) => fc.array(fc.constantFrom(...few), { minLength: 1, maxLength: 12 }));
  const property = fc.asyncProperty(columns, async (cells) => {
    const stats = mergeStats(cells.map((text) => groupOf(traitsOfText(text, "cell", undefined), 1, { text })));
    const [expected] = inferSchema({ format: "csv", delimiter: ",", columns: [["x", stats]] }, []);
    expect(statsOfCells(cells)).toEqual(stats);
    const content = `k,x\n${cells.map((cell) => `a,${cell.includes(",") ? quote(cell) : cell}`).join("\n")}`;
    await opened(csv(content), ({ schema }) => expect(schema[1].cells).toEqual(expected.cells), {
      skip: 0,
      delimiter: ",",
    });
  });
  return fc.assert(property, setting(500));
}, 600_000);

test("DuckDB reads every date format as the reader does", async () => {
  const moments = ["2024-02-29 00:00:00", "1999-12-31 23:59:00", "2068-05-13 12:07:00"];
  const list = DATE_FORMATS.slice(1).map((format, index) => [`f${index}`, `strftime(value::timestamp, '${format}')`]);
  const { bytes } = await runFull([{ derive: Object.fromEntries(list) }, { drop: "value" }], moments, { to: "csv" });
  const casts = { cast: Object.fromEntries(list.map(([name]) => [name, "date"])) };
  const expected = moments.map((moment) =>
    DATE_FORMATS.slice(1).map((format) => (/%M/.test(format) ? moment.replace(" ", "T") : moment.slice(0, 10))),
  );
  expect((await runItems([casts], csv(bytes))).map(Object.values)).toEqual(expected);
  const read = await opened(csv(bytes), (source) =>
    [...source.items()].map((row) =>
      Object.values(row).map((cell) => cell.value ?? cell.replace(/ (..:..)(:00)?/, "T$1:00")),
    ),
  );
  expect(read).toEqual(expected);
});

const SOUND = [
  csv(Buffer.from('Title\n\nid,name,price\r\n1,"a, ""b""",1.50\r\n2,é,N/A\r\n')),
  file("a.txt", Buffer.from("a: 1\nb = x\n\nSPEED 3\n")),
  file("a", Buffer.from("\uFEFFa;b\n1;2,5\n", "utf16le")),
  file("a.gz", gzipSync("a\tb\n1\t2\n")),
];

test("mutated bytes give a source whose rows all load, or a clear error", () => {
  const edits = fc.array(
    fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from("\",;\r\n\\' "))), fc.nat(2)),
    { minLength: 1, maxLength: 4 },
  );
  const property = fc.asyncProperty(
    fc.constantFrom(...SOUND),
    edits,
    fc.nat(7),
    async ({ name, content }, changes, turn) => {
      const bytes = [...content];
      for (const [at, byte, kind] of changes)
        bytes.splice(at % (bytes.length || 1), Math.min(kind, 1), ...(kind === 2 ? [] : [byte]));
      const input = file(name, Buffer.from(bytes));
      const count = await opened(
        input,
        (source) => (expect([...source.items()]).toHaveLength(source.rows), source.rows),
      ).catch((error) => {
        if (!(error instanceof SluiceError)) throw error;
      });
      if (count !== undefined && turn === 0) expect(await runItems(["reverse"], input)).toHaveLength(count);
    },
  );
  return fc.assert(property, setting(400));
}, 600_000);
