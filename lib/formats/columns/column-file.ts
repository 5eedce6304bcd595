// A file's cells, laid out for DuckDB as Parquet. Any thread may add pages, and the file only ever grows: a column that
// is first needed later is added after the rest, with a new footer.
import { writeFileSync } from "node:fs";
import type { TableKernel } from "../../kernels/table.ts";
import { writeAt } from "../text/blocks.ts";
import { withFile } from "../text/file.ts";
import { footer, MAGIC, type Page, pageHeader, type RowGroup } from "./parquet.ts";

/** A handle on the file that can be sent to another thread. */
export interface ColumnFile {
  readonly path: string;
  /** The file's size, including space that threads have reserved but not yet written. */
  readonly size: BigInt64Array;
}

/** Which columns to add to which file. */
export interface ColumnOrder {
  readonly file: ColumnFile;
  readonly columns: readonly number[];
}

export function newColumnFile(path: string): ColumnFile {
  writeFileSync(path, MAGIC);
  const size = new BigInt64Array(new SharedArrayBuffer(8));
  size[0] = BigInt(MAGIC.length);
  return { path, size };
}

function append({ path, size }: ColumnFile, parts: readonly Buffer[]): Page {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const start = Number(Atomics.add(size, 0, BigInt(length)));
  withFile(path, "r+", (file) => {
    let offset = start;
    for (const part of parts) {
      writeAt(file, part, offset);
      offset += part.length;
    }
  });
  return { offset: start, size: length };
}

/** Write columns of the kernel's grid. No column has more than `mostBytes` of UTF-8. */
export function addPages(kernel: TableKernel, { file, columns }: ColumnOrder, mostBytes: number): Map<number, Page> {
  const { calls } = kernel;
  const rows = calls.rows.value;
  const pages = new Map<number, Page>();
  if (rows === 0 || columns.length === 0) return pages;
  const lengthsAt = kernel.take(5 * (rows + calls.GROUP.value));
  const bytesAt = kernel.take(mostBytes);
  for (const column of columns) {
    const cells = kernel.bytes.subarray(bytesAt, calls.layOut(column, lengthsAt, bytesAt));
    const lengths = kernel.bytes.subarray(lengthsAt, calls.lengthsEnd.value);
    const parts = [pageHeader(rows, lengths.length + cells.length), lengths, cells];
    pages.set(column, append(file, parts));
  }
  return pages;
}

/** Append a footer that lists these columns, which makes the file valid Parquet. */
export function addFooter({ file, columns }: ColumnOrder, groups: readonly RowGroup[]): void {
  const filled = groups.filter(({ rows }) => rows > 0);
  append(file, [footer(columns, filled)]);
}
