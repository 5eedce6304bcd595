// The file in which DuckDB lists the rows that it has picked for a result (kernels/table/picks.ts).
import { fstatSync, readSync } from "node:fs";
import { type TableKernel, threadKernel } from "../../kernels/table.ts";
import { lastAtMost } from "../files/line-index.ts";
import { withFile } from "../text/file.ts";
import { tickForBytes } from "../threads/job.ts";
import type { RowBlocks } from "./row-blocks.ts";

/** Some whole picks: their bytes in the file, and how many they are. */
export interface PickRange {
  readonly from: number;
  readonly to: number;
  readonly count: number;
}

export interface Piece extends PickRange {
  /** Set when all its rows are in this block of the input. */
  readonly block?: number;
}

export interface Picks {
  readonly path: string;
  readonly count: number;
  /** The whole file, in order. */
  readonly pieces: readonly Piece[];
  /** Whether no pick has an earlier row than the one before it. */
  readonly areAscending: boolean;
}

export interface ReadPicks {
  /** Where they are in the kernel's memory. */
  readonly at: number;
  readonly count: number;
  /** How much of the file they take. */
  readonly bytes: number;
}

/** From the first row up to the end. */
type Rows = readonly [first: number, end: number];

const ALL_ROWS: Rows = [0, 2 ** 32 - 1];
const PIECE_BYTES = 1 << 17;
/** A row number has at most this many digits. */
const MOST_DIGITS = 10;
/** Pieces are cut where the block changes, as long as they are at least so long on average. */
const LEAST_PIECE_BYTES = 1 << 10;
/** The kernel gets this many per call, because V8 switches to optimised WebAssembly only between calls. */
const PICKS_A_CALL = 1 << 13;

/** Loads the ranges' bytes one after another, and returns where they start and end in the kernel's memory. */
function load(kernel: TableKernel, file: number, ranges: readonly Omit<PickRange, "count">[]): [number, number] {
  const start = kernel.take(ranges.reduce((sum, { from, to }) => sum + to - from, 0));
  let end = start;
  for (const { from, to } of ranges) end += readSync(file, kernel.bytes, end, to - from, from);
  kernel.bytes[end] = 0;
  return [start, end];
}

function parse(
  { calls }: TableKernel,
  [start, end]: [number, number],
  at: number,
  most: number,
  rows: Rows,
): ReadPicks {
  calls.startPicks();
  let next = start;
  for (let stop = 0; stop < most && stop === calls.pickCount.value;) {
    stop = Math.min(most, stop + PICKS_A_CALL);
    next = calls.readPicks(next, end, at, stop, ...rows);
  }
  return { at, count: calls.pickCount.value, bytes: next - start };
}

/** Reads the picks of these ranges, up to the sum of their counts. */
export function readPicks(kernel: TableKernel, file: number, ranges: readonly PickRange[]): ReadPicks {
  const count = ranges.reduce((sum, range) => sum + range.count, 0);
  const text = load(kernel, file, ranges);
  return parse(kernel, text, kernel.take(count * kernel.calls.PICK_BYTES.value), count, ALL_ROWS);
}

/** Cuts a file of picks into pieces. A text may hold any bytes, so only reading from the start finds a border. */
class Indexer {
  readonly pieces: Piece[] = [];
  areAscending = true;
  /** The end of the pieces so far. */
  offset = 0;
  readonly #kernel = threadKernel();
  /** The first row of each block, followed by the total number of rows. */
  readonly #firstRows = [0];
  #lastRow = 0;
  #isByBlock = true;

  constructor({ blocks }: RowBlocks) {
    for (const { rows } of blocks) this.#firstRows.push((this.#firstRows.at(-1) as number) + rows);
  }

  /** Add the whole picks among the next bytes. */
  take(file: number, length: number): void {
    const kernel = this.#kernel;
    const { calls } = kernel;
    kernel.reset();
    const [first, end] = load(kernel, file, [{ from: this.offset, to: this.offset + length }]);
    const most = Math.min(length, PIECE_BYTES);
    const at = kernel.take(most * calls.PICK_BYTES.value);
    for (let start = first; start < end;) {
      const block = this.#blockOfPickAt(start);
      const rows = block === undefined ? ALL_ROWS : (this.#firstRows.slice(block, block + 2) as [number, number]);
      const { count, bytes } = parse(kernel, [start, end], at, most, rows);
      if (count === 0) return;
      this.pieces.push({ from: this.offset, to: this.offset + bytes, count, block });
      this.areAscending &&= Boolean(calls.areAscending.value) && calls.leastRow.value >= this.#lastRow;
      this.#lastRow = calls.mostRow.value;
      this.offset += bytes;
      start += bytes;
    }
  }

  #blockOfPickAt(start: number): number | undefined {
    const firstRows = this.#firstRows;
    this.#isByBlock &&= this.pieces.length < 2 * firstRows.length + this.offset / LEAST_PIECE_BYTES;
    if (!this.#isByBlock) return undefined;
    const row = parseInt(this.#kernel.bytes.toString("latin1", start, start + MOST_DIGITS));
    return lastAtMost(firstRows.length - 1, (block) => firstRows[block] as number, row);
  }
}

/** Cuts a file of picks into pieces, and checks that it holds the `count` picks that DuckDB wrote. */
export function indexPicks(
  path: string,
  count: number,
  source: RowBlocks,
  tick: () => void,
  pieceBytes = PIECE_BYTES,
): Picks {
  const indexer = new Indexer(source);
  withFile(path, "r", (file) => {
    const { size } = fstatSync(file);
    for (let length = pieceBytes; indexer.offset < size;) {
      const { offset } = indexer;
      indexer.take(file, length);
      tickForBytes(tick, length);
      if (indexer.offset > offset) length = pieceBytes;
      else if (offset + length < size) length *= 2;
      else break;
    }
  });
  const { pieces, areAscending } = indexer;
  const found = pieces.reduce((sum, piece) => sum + piece.count, 0);
  if (found !== count) throw new Error(`${path} has ${found} picks, where ${count} were written`);
  return { path, count, pieces, areAscending };
}
