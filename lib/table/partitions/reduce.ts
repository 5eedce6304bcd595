// Reduces each partition's rows, as `distinct` and `top` do, and continues with the rows that are left of them all.
import { type Column, computed, type FileFormats } from "../column.ts";
import { materialize, stored } from "../rows/store.ts";
import { list, sql, type Sql } from "../sql/fragment.ts";
import { TEXT } from "../sql/types.ts";
import type { Table } from "../table.ts";
import type { Partitions } from "./partitions.ts";
import { columnAt } from "./pool.ts";

/**
 * No partition has this many rows, nor a file this many lines. Times the number of partitions, it is still exact as a
 * double.
 */
export const PARTITION_ROWS = 2 ** 39;

/** The last stage has no file to inspect, so each partition inspects its rows beforehand. */
export async function inspectedBeforeReducing(
  parts: Partitions,
  columns: readonly Column[],
): Promise<(FileFormats | undefined)[]> {
  const all: (FileFormats | undefined)[] = [];
  for (const { formats } of columns)
    all.push(formats?.inspect ? { known: await parts.forLastStage(formats.inspect) } : formats);
  return all;
}

/** The column without the facts that held only for one partition's cells. */
export function ofAllPartitions(column: Column, formats: FileFormats | undefined): Column {
  return column.storage === "cell" ? { ...column, formats, freeOf: undefined } : { ...column, formats };
}

/** Identify each row by its partition and line. Its position would mean nothing outside its partition. */
function withLines(table: Table, parts: Partitions): Table {
  const { origin, db } = table;
  const ownLineOf = origin?.lineOf;
  if (origin === undefined || ownLineOf === undefined) return table;
  const line = db.callback("line", (position) => String(ownLineOf(Number(position))), sql`${origin.sql}::varchar`);
  const lineOf = (encoded: number): number =>
    (encoded % PARTITION_ROWS) + parts.lineShift(Math.floor(encoded / PARTITION_ROWS));
  return { ...table, origin: { sql: sql`(${line}::bigint + ${(parts.index ?? 0) * PARTITION_ROWS})`, lineOf } };
}

/**
 * In a run in partitions, the rows that `reduce` leaves of each partition, one partition after another, with the values
 * that `carried` has for them. In any other run, the table as it is.
 */
export async function reducedRows(
  table: Table,
  carried: readonly Sql[],
  reduce: () => Table,
): Promise<[Table, readonly Sql[]]> {
  const { partitions } = table.db;
  if (partitions === undefined) return [table, carried];
  const own = withLines(reduce(), partitions);
  const formats = await inspectedBeforeReducing(partitions, own.columns);
  const extra = carried.map((value) => computed("", { sql: value, type: TEXT }));
  const hasPositions = own.origin !== undefined && own.origin.lineOf === undefined;
  const all = await materialize({ ...own, columns: [...own.columns, ...extra] }, async (db, query, names) => {
    const rows = await partitions.gather(query, { hasPositions });
    const columns = names.length > 0 ? names.map((_, index) => columnAt(index)) : [0];
    return stored(db, sql`select ${list(columns)} from ${rows} order by part, place`, names);
  });
  const columns = all.columns.slice(0, own.columns.length);
  // The columns are changed in place, because `base` refers to the same objects.
  for (const [index, column] of columns.entries()) Object.assign(column, ofAllPartitions(column, formats[index]));
  return [{ ...all, columns }, all.columns.slice(columns.length).map((column) => column.sql)];
}
