// Seeded inputs, made once and kept under .bench/.
import { existsSync, mkdirSync, renameSync } from "node:fs";
import { resolve } from "node:path";
import { type Random, seededRandom } from "../../lib/algorithms/random.ts";
import { writeText } from "../../lib/formats/files/line-file.ts";

const FOLDER = resolve(".bench");
export const ROWS = Number(process.env.BENCH_ROWS ?? 2_000_000);
const CUSTOMERS = 200_000;

export function benchPath(name: string): string {
  mkdirSync(FOLDER, { recursive: true });
  return resolve(FOLDER, name);
}

export function dataFile(
  name: string,
  count: number,
  line: (index: number, random: Random) => string,
  header = "",
): string {
  const path = benchPath(`${count}-${name}`);
  if (existsSync(path)) return path;
  const random = seededRandom(count);
  writeText(`${path}.part`, (writer) => {
    writer.write(header);
    for (let index = 0; index < count; index++) writer.write(`${line(index, random)}\n`);
  });
  renameSync(`${path}.part`, path);
  return path;
}

export type Format = "csv" | "ndjson";
type Row = Record<string, string | number>;

function rowsFile(name: string, format: Format, count: number, row: (index: number, random: Random) => Row): string {
  if (format === "ndjson")
    return dataFile(`${name}.ndjson`, count, (index, random) => JSON.stringify(row(index, random)));
  const cells = (each: Row): string =>
    Object.entries(each)
      .map(([field, value]) => (field === "price" ? Number(value).toFixed(2) : value))
      .join(",");
  const header = `${Object.keys(row(0, seededRandom(0))).join(",")}\n`;
  return dataFile(`${name}.csv`, count, (index, random) => cells(row(index, random)), header);
}

const padded = (number: number, width: number): string => String(number).padStart(width, "0");

/** The table of db-benchmark's grouping task: keys of 100 and of `count` ÷ 100 values, and three numbers. */
export function groupingTable(count: number): string {
  return rowsFile("grouping", "csv", count, (_, { below }) => ({
    id1: `id${padded(1 + below(100), 3)}`,
    id2: `id${padded(1 + below(100), 3)}`,
    id3: `id${padded(1 + below(count / 100), 10)}`,
    id4: 1 + below(100),
    id5: 1 + below(100),
    id6: 1 + below(count / 100),
    v1: 1 + below(5),
    v2: 1 + below(15),
    v3: (below(1e8) / 1e6).toFixed(6).replace(/\.?0+$/, ""),
  }));
}

/** About 77 bytes a row as CSV. */
export function orders(format: Format, count = ROWS): string {
  return rowsFile("orders", format, count, (index, { below }) => ({
    id: index + 1,
    customer: `cust-${below(CUSTOMERS)}`,
    city: `City ${below(500)}`,
    status: ["paid", "new", "sent"][below(3)] as string,
    qty: 1 + below(20),
    price: below(100_000) / 100,
    day: `2026-${padded(1 + below(12), 2)}-${padded(1 + below(28), 2)}`,
    zip: padded(below(100_000), 5),
    note: `note text ${below(10_000_000)}`,
  }));
}

export function customers(format: Format): string {
  return rowsFile("customers", format, CUSTOMERS, (index, { below }) => ({
    customer: `cust-${index}`,
    name: `Name ${below(1e6)}`,
    tier: 1 + below(5),
  }));
}

export function nested(count = ROWS): string {
  return dataFile("nested.ndjson", count, (id, { below }) =>
    JSON.stringify({
      id,
      user: { name: `user ${below(1e5)}`, city: `City ${below(500)}` },
      tags: [`t${below(9)}`, `t${below(9)}`],
    }),
  );
}
