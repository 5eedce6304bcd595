// One block of a delimited file, on any thread: the records that start within a range of bytes. The kernel takes the
// plain ones. Each other is read by the forgiving reader, and noted for the main thread to judge in the file's order.
import { addPages, type ColumnOrder } from "../../columns/column-file.ts";
import type { Page } from "../../columns/parquet.ts";
import type { Job } from "../../threads/job.ts";
import { type DataRow, RowReader, type ScanSettings } from "../data-rows.ts";
import { misfitFinder, type MisfitFinder } from "../fit.ts";
import { isEmptyRow, isWhole, misfitOf } from "../judge.ts";
import type { ColumnProfile } from "../profile.ts";
import { Grid } from "./grid.ts";
import { readRunaway } from "./runaway.ts";
import { Splitter } from "./splitter.ts";

export interface BlockConfig {
  readonly settings: ScanSettings;
  readonly order?: ColumnOrder;
  /** Whether to learn what the columns are like. */
  readonly observes: boolean;
  /** Every row from this byte on is passed to the main thread as a `Note`. */
  readonly notesFrom?: number;
}

/** Rows that are not in the table. */
export interface Gap {
  readonly from: number;
  to: number;
  lines: number;
}

export interface BlockTask {
  readonly from: number;
  readonly to: number;
  /** Set when a record is known to start at `from`: its line. Otherwise the block starts at a likely record after it. */
  readonly line?: number;
  /** Given once the block's rows have been judged. Every other row is then kept, and none is noted. */
  readonly gaps?: readonly Gap[];
}

export interface Note {
  readonly from: number;
  readonly to: number;
  /** Its line is counted from the block's first, which is 0. */
  readonly row: DataRow;
  /** Whether the block guessed that the row will be kept. Its row count and pages assume that guess. */
  readonly isKept: boolean;
}

export interface Block {
  /** Where its first record starts, and where its last ends. */
  readonly from: number;
  readonly to: number;
  readonly lines: number;
  readonly rows: number;
  /** Pairs of a row and its line, wherever that does not follow from the row before. */
  readonly jumps: Uint32Array;
  /** Whether each row is one line: its cells and single delimiters, with no quote. */
  readonly isVerbatim: boolean;
  readonly notes: readonly Note[];
  /** The profiles of the rows that the kernel took, and the number of those rows. */
  readonly profiles: readonly ColumnProfile[];
  readonly plainRows: number;
  readonly hasQuotes: boolean;
  readonly pages: Map<number, Page>;
}

/** The last record is split by the kernel if it ends within this. */
const OVERHANG_BYTES = 1 << 16;
/** A block ends early rather than note more rows, or more cells. */
const MOST_NOTES = { rows: 200_000, cells: 1 << 22 };
/** The kernel gets this much per call, because V8 switches to optimised WebAssembly only between calls. */
const BYTES_A_CALL = 1 << 17;

/** Loads a block's rows into the kernel's grid, where they stay until the thread's next task. */
export class BlockScan {
  readonly grid: Grid;
  readonly #config: BlockConfig;
  readonly #task: BlockTask;
  readonly #reader: RowReader;
  readonly #splitter: Splitter;
  readonly #notes: Note[] = [];
  readonly #mostNotes: number;
  readonly #from: number;
  #at: number;
  #fit: { find: MisfitFinder; rows: number } | undefined;

  constructor(config: BlockConfig, task: BlockTask) {
    const { settings } = config;
    const width = Math.max(1, settings.heading.cells.length);
    const length = task.to - task.from;
    this.#config = config;
    this.#task = task;
    this.#mostNotes = Math.min(MOST_NOTES.rows, Math.ceil(MOST_NOTES.cells / width), length + 1);
    // A plain record has a byte for each cell at least.
    this.grid = new Grid(settings, Math.ceil(length / width) + this.#mostNotes + 1);
    this.#reader = new RowReader(settings);
    try {
      const start = task.line === undefined ? task.from - 1 : task.from;
      this.#splitter = new Splitter(settings, this.grid, this.#reader.file, start, length + OVERHANG_BYTES);
      this.#from = this.#at = task.line === undefined ? this.#splitter.guessRecordAfter(start) : start;
      if (task.gaps) this.#takeAround(task.gaps);
      else this.#takeUpTo(task.to);
    } finally {
      this.#reader.close();
    }
  }

  finish(): Block {
    const { grid } = this;
    const { kernel } = grid;
    const { settings, order, observes } = this.#config;
    // An upper bound on one column's size as UTF-8. A character of a code page can take three bytes.
    const mostBytes = (settings.text.codePage === undefined ? 1 : 3) * (this.#splitter.length + grid.addedBytes);
    const jumpsAt = kernel.take(8 * grid.rows);
    const jumps = new Uint32Array(kernel.bytes.buffer.slice(jumpsAt, kernel.calls.listLineJumps(jumpsAt)));
    return {
      from: this.#from,
      to: this.#at,
      lines: this.#splitter.line,
      rows: grid.rows,
      jumps,
      isVerbatim: kernel.calls.areAllVerbatim() !== 0,
      notes: this.#notes,
      profiles: observes ? grid.profiles() : [],
      plainRows: grid.observedRows,
      hasQuotes: this.#splitter.sawQuotes,
      pages: order ? addPages(kernel, order, mostBytes) : new Map(),
    };
  }

  #takeAround(gaps: readonly Gap[]): void {
    for (const { from, to, lines } of gaps) {
      this.#takeUpTo(from);
      this.#at = to;
      this.#splitter.line += lines;
    }
    this.#takeUpTo(this.#task.to);
  }

  #takeUpTo(to: number): void {
    const { observes, notesFrom = Infinity } = this.#config;
    while (this.#at < to && this.#notes.length < this.#mostNotes) {
      const stop = Math.min(to, notesFrom, this.#at + BYTES_A_CALL);
      const end = this.#splitter.split(this.#at, stop);
      const isAtOddRow = end < stop || end === this.#at;
      if (observes && end > this.#at) this.grid.observe();
      this.#at = end;
      if (isAtOddRow) this.#takeOddRow();
    }
  }

  #takeOddRow(): void {
    const { settings } = this.#config;
    const from = this.#at;
    const line = this.#splitter.line;
    const position = { offset: from, line: line + (this.#task.line ?? 0) };
    const opening = this.#splitter.runawayQuote(from);
    const row =
      opening === undefined ? this.#reader.read(position) : readRunaway(this.#reader, position, opening, settings);
    if (row === undefined) throw new Error(`${settings.text.path} got shorter while it was being read`);
    this.#at = this.#reader.next.offset;
    this.#splitter.line = line + row.lineCount;
    if (this.#task.gaps) return this.grid.add(row.cells, line);
    const isKept = this.#seemsKept(row);
    if (isKept) this.grid.add(row.cells, line);
    this.grid.passOver();
    this.#notes.push({ from, to: this.#at, row: { ...row, line }, isKept });
  }

  /**
   * Guesses from the block's rows so far whether a row will be kept. A wrong guess only means a rescan of the block.
   */
  #seemsKept(row: DataRow): boolean {
    const { settings } = this.#config;
    const isHeader = settings.heading.isInFile && row.cells.every((cell, at) => cell === settings.heading.cells[at]);
    if (row.fault || isHeader || isEmptyRow(row, settings)) return false;
    if (isWhole(row, settings)) return true;
    const rows = this.grid.observedRows;
    if (this.#fit === undefined || rows > 4 * this.#fit.rows) {
      this.#fit = { find: misfitFinder(this.grid.profiles(), rows, settings), rows };
    }
    return misfitOf(row, settings, this.#fit.find, () => undefined) === undefined;
  }
}

export const SCAN_BLOCK: Job<BlockConfig, BlockTask, Block> = {
  name: "delimited",
  run: (config, task) => new BlockScan(config, task).finish(),
};
