// The rows that DuckDB has picked for a result, read into the kernel a window at a time (kernels/table/weave.ts).
import { readSync, statSync } from "node:fs";
import type { TableKernel } from "../../kernels/table.ts";
import { withFile } from "../text/file.ts";

/** Each pick is a row's number, then `,bytes,text` for each text, then a line feed. */
export interface PickFile {
  readonly path: string;
  readonly count: number;
  /** They are wanted in the order of their rows, each of which is picked once at most. They must fit in memory. */
  readonly isUnordered?: boolean;
}

export interface Window {
  readonly picksAt: number;
  readonly count: number;
  /** Where the next window starts. */
  readonly next: number;
}

/** Gives a pick at least and `most` at most, from 0 or from a window's `next`. It frees the last window's memory. */
export type PickReader = (from: number, most: number) => Window;

function readInto(kernel: TableKernel, path: string, offset: number, length: number): { start: number; end: number } {
  const start = kernel.take(length);
  const end = start + withFile(path, "r", (file) => readSync(file, kernel.bytes, start, length, offset));
  kernel.bytes[end] = 0;
  return { start, end };
}

const takePicks = (kernel: TableKernel, most: number): number =>
  kernel.take((most + 1) * kernel.calls.PICK_BYTES.value);

const tooFew = (): Error => new Error("there are fewer picks than were counted");

function inFileOrder(kernel: TableKernel, { path, count: all }: PickFile): PickReader {
  let aPick = statSync(path).size / all;
  return (offset, most) => {
    for (; ; aPick *= 2) {
      kernel.reset();
      const length = Math.ceil(aPick * most);
      const { start, end } = readInto(kernel, path, offset, length);
      const picksAt = takePicks(kernel, most);
      const count = kernel.calls.readPicks(start, end, picksAt, most);
      if (count > 0) return { picksAt, count, next: offset + kernel.calls.picksEnd.value - start };
      if (end - start < length) throw tooFew();
    }
  };
}

function inRowOrder(kernel: TableKernel, { path }: PickFile, rows: number): PickReader {
  kernel.reset();
  const { start, end } = readInto(kernel, path, 0, statSync(path).size);
  const byRow = kernel.take(4 * rows);
  kernel.bytes.fill(0, byRow, byRow + 4 * rows);
  kernel.calls.placePicks(start, end, byRow);
  const free = kernel.take(0);
  return (row, most) => {
    kernel.reset(free);
    const picksAt = takePicks(kernel, most);
    const count = kernel.calls.listPicks(byRow, row, rows, picksAt, most);
    if (count === 0) throw tooFew();
    return { picksAt, count, next: kernel.calls.picksEnd.value };
  };
}

/** `rows` is how many the input has. */
export function pickReader(kernel: TableKernel, picks: PickFile, rows: number): PickReader {
  return picks.isUnordered ? inRowOrder(kernel, picks, rows) : inFileOrder(kernel, picks);
}
