// The Parquet types that DuckDB misreads. It cannot write them either, so each file is labelled here, byte by byte.
import { readFileSync, writeFileSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";
import { expect, test } from "vitest";
import { inTempFolder } from "../../lib/engine/in-memory.ts";
import { file, runFull, runItems, runText } from "../support/run.ts";
import { sheetOf } from "./workbook/books.ts";

/** A file of a query's rows, with the first `from` in its footer, in hex, replaced. */
const parquet = (query, from = "", to = "", options = "") =>
  inTempFolder(async (folder) => {
    const instance = await DuckDBInstance.create();
    await (await instance.connect()).run(`copy (${query}) to '${folder}/a' (format parquet ${options})`);
    instance.closeSync();
    const bytes = readFileSync(`${folder}/a`);
    const start = bytes.length - 8 - bytes.readUInt32LE(bytes.length - 8);
    const hex = bytes.toString("hex", start, bytes.length - 8);
    expect(hex).toContain(from);
    const footer = Buffer.from(hex.replace(from, to), "hex");
    const tail = Buffer.from("....PAR1");
    tail.writeUInt32LE(footer.length);
    return file("a.parquet", Buffer.concat([bytes.subarray(0, start), footer, tail]));
  });

const named = (name) => `180${name.length}${Buffer.from(name).toString("hex")}`;
const blob = (unscaled) => `unhex('${BigInt.asUintN(168, unscaled).toString(16).padStart(42, "0")}')`;
/** Converted type DECIMAL, scale 2, precision 50. */
const DECIMAL_50_2 = "250a15041564";
const decimals = (values) =>
  parquet(`select unnest([${values.map(blob)}, null]) as p, 'x' as k`, named("p"), named("p") + DECIMAL_50_2);

test("decimals of over 38 digits keep their exact values", async () => {
  const small = await decimals([110n, -525n, 0n]);
  expect(await runText([], small, "csv")).toBe("p,k\n1.10,x\n-5.25,x\n0.00,x\n,x\n");
  expect(await runItems([{ group: { aggregate: { sum: "sum(p)" } } }], small)).toEqual([{ sum: -4.15 }]);
  const huge = await decimals([10n ** 47n + 1n, -5n]);
  expect(await runText([{ select: "p" }], huge, "csv")).toBe(`p\n1${"0".repeat(45)}.01\n-0.05\n""\n`);
});

test("inside a list they fail the run by name, unless their column is dropped", async () => {
  const input = await parquet(
    `select [${blob(110n)}] as ps, 1 as k`,
    named("element"),
    named("element") + DECIMAL_50_2,
  );
  await expect(runItems([], input)).rejects.toThrow(/"ps" holds decimals of over 38 digits/);
  expect(await runItems([{ drop: "ps" }], input)).toEqual([{ k: 1 }]);
});

test.each([[["03:04:05.123456789", "03:04:05.123456788"]], [["03:04:05.123456", "03:04:05.5"]]])(
  "nanoseconds with a zone are kept: %j",
  async (times) => {
    const query = `select unnest([${times.map((time) => `'2026-01-02 ${time}'`)}])::timestamp_ns as t`;
    // The timestamp's flag isAdjustedToUTC, before its unit of nanoseconds.
    const input = await parquet(query, "8c121c3c", "8c111c3c");
    const { items, report } = await runFull([{ distinct: "t" }, { map: "t" }], input);
    expect([items, report.warnings]).toEqual([times.map((time) => `2026-01-02T${time}Z`), []]);
  },
);

test("a geometry's reference system is not lost in silence", async () => {
  const query = "select st_setcrs('POINT(1 2)'::geometry, 'EPSG:3857') as shape";
  const { report } = await runFull([], await parquet(query, "", "", ", geoparquet_version 'none'"));
  expect(report.warnings).toEqual([
    { code: "geometry-reference", field: "shape", message: expect.stringContaining('"shape"') },
  ]);
});

/** The type of the column `v` in a written file, and its values as DuckDB prints them. */
const written = (input, recipe = []) =>
  inTempFolder(async (folder) => {
    writeFileSync(`${folder}/a`, (await runFull(recipe, await input, { to: "parquet" })).bytes);
    const instance = await DuckDBInstance.create();
    const query = `select typeof(v), v::varchar from read_parquet('${folder}/a')`;
    const rows = (await (await instance.connect()).runAndReadAll(query)).getRows();
    instance.closeSync();
    return [String(rows[0][0]).replace(/\(.*/, ""), ...rows.map(([, value]) => value)];
  });

test.each([
  ["2026-03-14 10:30:00|2026-03-15T01:02:03.5|", ["TIMESTAMP", "2026-03-14 10:30:00", "2026-03-15 01:02:03.5", null]],
  ["2026-03-14T10:30:00+01:00", ["VARCHAR", "2026-03-14T10:30:00+01:00"]],
  ["0.5|1e-05|12|", ["DECIMAL", "0.50000", "0.00001", "12.00000", null]],
  ["1.5e-02|2.5E+01", ["DECIMAL", "0.015", "25.000"]],
  ["12E3|7", ["VARCHAR", "12E3", "7"]],
  ["1e-05|5%", ["VARCHAR", "1e-05", "5%"]],
  ["1e-05|1|tbd", ["VARCHAR", "1e-05", "1", "tbd"]],
])("the cells %s are written as %j", async (cells, expected) => {
  const lines = cells.split("|").map((cell) => `a,${cell}\n`);
  expect(await written(file("a.csv", `k,v\n${lines.join("")}`))).toEqual(expected);
});

test("a workbook's dates and times are written as such, unless they are cast to text", async () => {
  const book = (time) =>
    sheetOf([
      ["k", "v"],
      ["a", new Date(time)],
      ["b", null],
    ]);
  expect(await written(book("2026-03-14"))).toEqual(["DATE", "2026-03-14", null]);
  expect(await written(book("2026-03-14T10:30Z"))).toEqual(["TIMESTAMP", "2026-03-14 10:30:00", null]);
  expect(await written(book("2026-03-14"), [{ cast: { v: "text" } }])).toEqual(["VARCHAR", "2026-03-14", null]);
});
