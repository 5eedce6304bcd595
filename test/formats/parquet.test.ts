// The Parquet types that DuckDB misreads. It cannot write them either, so each file is labelled here, byte by byte.
import { readFileSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";
import { expect, test } from "vitest";
import { inTempFolder } from "../../lib/engine/in-memory.ts";
import { file, runFull, runItems, runText } from "../support/run.ts";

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
