// The kernel that reads tables (kernels/table.ts), and its memory. A `number` that stands for a place is an address.
import { type Global, instantiate, type Memory } from "./load.ts";

type Constant =
  | "FREE_MEMORY"
  | "CODE_PAGE"
  | "INK"
  | "MARKER_STARTS"
  | "LOOK_BYTES"
  | "TALLY_BYTES"
  | "WORDS"
  | "HAS_EMPTY"
  | "GROUP"
  | "OPEN"
  | "NUMBERS"
  | "DATES"
  | "CODES"
  | "TEXT"
  | "IS_WORD"
  | "STARTS_WORDS";

type Variable = "rows" | "line" | "runawayQuote" | "sawQuotes" | "lengthsEnd";

export interface TableExports extends Readonly<Record<Constant | Variable, Global>> {
  readonly memory: Memory;
  useCodePage(isUsed: boolean): void;
  startGrid(width: number, mostRows: number, cellsAt: number, factsAt: number): void;
  cellAt(row: number, column: number): number;
  setCell(cell: number, start: number, end: number): void;
  addRow(line: number, isVerbatim: boolean): void;
  listLineJumps(to: number): number;
  setDialect(delimiter: number, quote: number, hasEscapes: boolean, isSpaced: boolean, comment: number): void;
  setHeader(start: number, end: number): void;
  startText(end: number, spareAt: number): void;
  split(record: number, stop: number): number;
  startLooks(at: number, slots: number): void;
  startRepeats(at: number, slots: number): void;
  startTallies(at: number): void;
  observe(firstRow: number, endRow: number): void;
  layOut(column: number, lengthsAt: number, bytesAt: number): number;
}

const PAGE_BYTES = 1 << 16;
/** The kernel reads and writes whole vectors, so each area has this much after its end. */
export const SLACK_BYTES = 128;

export class TableKernel {
  readonly calls: TableExports;
  /** The whole memory. It is replaced whenever that grows. */
  bytes: Buffer;
  /** What `observe` calls for each new look. */
  learn: (column: number, start: number, end: number) => number = () => 0;
  #free = 0;

  constructor() {
    const learn = (column: number, start: number, end: number): number => this.learn(column, start, end);
    this.calls = instantiate<TableExports>("table", { observe: { learn } });
    this.bytes = Buffer.from(this.calls.memory.buffer);
    this.reset();
  }

  /** Give up every area. */
  reset(): void {
    this.#free = this.calls.FREE_MEMORY.value + SLACK_BYTES;
  }

  /** A new area, which holds whatever was there before. Only the pages that are touched take up memory. */
  take(length: number): number {
    const start = Math.ceil(this.#free / 16) * 16;
    this.#free = start + length + SLACK_BYTES;
    const lacking = this.#free - this.bytes.length;
    if (lacking > 0) {
      this.calls.memory.grow(Math.ceil(Math.max(lacking, this.bytes.length / 8) / PAGE_BYTES));
      this.bytes = Buffer.from(this.calls.memory.buffer);
    }
    return start;
  }

  /** A new area with these bytes. */
  put(bytes: Uint8Array): number {
    const start = this.take(bytes.length);
    this.bytes.set(bytes, start);
    return start;
  }
}

let shared: TableKernel | undefined;

/** This thread's kernel, emptied. It serves one piece of work at a time, which must end before another asks for it. */
export function freshKernel(): TableKernel {
  shared ??= new TableKernel();
  shared.reset();
  return shared;
}
