// The framing of a Parquet file whose columns are all text, never null and not compressed, with one page for each
// column of a row group. The numbers of the fields and constants are those of the format's parquet.thrift.
import { ascii, i32, i64, list, struct, type Value } from "../parquet/thrift.ts";

export const MAGIC = Buffer.from("PAR1");

const BYTE_ARRAY = i32(6);
const REQUIRED = i32(0);
const UTF8 = i32(0);
const UNCOMPRESSED = i32(0);
const DATA_PAGE = i32(0);
const RLE = i32(3);
const DELTA_LENGTH_BYTE_ARRAY = i32(6);

/** Where a column's page is in the file, its header included. */
export interface Page {
  readonly offset: number;
  readonly size: number;
}

export interface RowGroup {
  readonly rows: number;
  /** By the number of the column. */
  readonly pages: ReadonlyMap<number, Page>;
}

export const columnName = (column: number): string => `c${column}`;

export function pageHeader(rows: number, bodyBytes: number): Buffer {
  const data = struct({ 1: i32(rows), 2: DELTA_LENGTH_BYTE_ARRAY, 3: RLE, 4: RLE });
  return Buffer.from(struct({ 1: DATA_PAGE, 2: i32(bodyBytes), 3: i32(bodyBytes), 5: data }).bytes);
}

function columnChunk(column: number, rows: number, { offset, size }: Page): Value {
  const metadata = struct({
    1: BYTE_ARRAY,
    2: list([DELTA_LENGTH_BYTE_ARRAY]),
    3: list([ascii(columnName(column))]),
    4: UNCOMPRESSED,
    5: i64(rows),
    6: i64(size),
    7: i64(size),
    9: i64(offset),
  });
  return struct({ 2: i64(offset), 3: metadata });
}

function rowGroup({ rows, pages }: RowGroup, columns: readonly number[]): Value {
  const pageOf = (column: number): Page => pages.get(column) as Page;
  const chunks = columns.map((column) => columnChunk(column, rows, pageOf(column)));
  const size = columns.reduce((sum, column) => sum + pageOf(column).size, 0);
  return struct({ 1: list(chunks), 2: i64(size), 3: i64(rows) });
}

/** What ends the file. There is a column and a group at least, and no group is empty. */
export function footer(columns: readonly number[], groups: readonly RowGroup[]): Buffer {
  const root = struct({ 4: ascii("cells"), 5: i32(columns.length) });
  const leaves = columns.map((column) => struct({ 1: BYTE_ARRAY, 3: REQUIRED, 4: ascii(columnName(column)), 6: UTF8 }));
  const { bytes } = struct({
    1: i32(1),
    2: list([root, ...leaves]),
    3: i64(groups.reduce((sum, { rows }) => sum + rows, 0)),
    4: list(groups.map((group) => rowGroup(group, columns))),
  });
  const length = Buffer.alloc(4);
  length.writeUInt32LE(bytes.length);
  return Buffer.concat([Buffer.from(bytes), length, MAGIC]);
}
