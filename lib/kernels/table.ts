// The kernel that reads tables (kernels/table.ts), and its memory. Positions in its calls are addresses in that memory.
import { type Global, instantiate, type Memory } from "./load.ts";

type Globals<Names extends string> = Readonly<Record<Names, Global>>;

interface GridCalls extends Globals<"rows" | "lengthsEnd" | "GROUP" | "CODE_PAGE" | "INK" | "MARKER_STARTS"> {
  useCodePage(isUsed: boolean): void;
  startGrid(width: number, mostRows: number, cellsAt: number, factsAt: number): void;
  cellAt(row: number, column: number): number;
  setCell(cell: number, start: number, end: number): void;
  addRow(line: number, isVerbatim: boolean): void;
  areAllVerbatim(): number;
  splitLines(start: number, end: number): void;
  listLineJumps(to: number): number;
  layOut(column: number, lengthsAt: number, bytesAt: number): number;
}

interface SplitCalls extends Globals<"line" | "runawayQuote" | "sawQuotes"> {
  setDialect(delimiter: number, quote: number, hasEscapes: boolean, isSpaced: boolean, comment: number): void;
  addLabel(start: number, end: number): void;
  setHeader(start: number, end: number): void;
  startText(end: number, spareAt: number): void;
  split(record: number, stop: number): number;
}

type ColumnState = "EXACT" | "NO_OUTLINES" | "SKIPS";
type AnswerFlag = "MATTERS_DATE" | "MATTERS_EXPONENT" | "MATTERS_ALL" | "MATTERS_ZEROS" | "STARTS_WORDS";

interface ObserveCalls extends Globals<ColumnState | AnswerFlag | "PATTERN_BYTES" | "COLUMN_BYTES"> {
  startPatterns(at: number, slots: number): void;
  startRepeats(at: number, slots: number): void;
  startColumns(at: number): void;
  observe(firstRow: number, endRow: number): void;
}

type Count = "NULLS" | "BOOLEANS" | "NUMERALS" | "STRINGS" | "PLAIN_WORDS" | "LISTS" | "RECORDS";
export type SlotField =
  Count | "DIGITS" | "SCALE" | "COLUMN" | "IS_BARE" | "HAS_TAGS" | "IS_IRREGULAR" | "KEY" | "KEY_BYTES";

interface JsonCalls extends Globals<SlotField | "SLOT_BYTES"> {
  trustLines(trusts: boolean): void;
  countLines(start: number, end: number): number;
  compact(to: number, start: number, end: number): number;
  takeLines(start: number, stop: number, items: number): number;
}

interface PickCalls extends Globals<"PICK_BYTES" | "pickCount" | "leastRow" | "mostRow" | "areAscending"> {
  startPicks(): void;
  readPicks(start: number, end: number, picks: number, most: number, firstRow: number, endRow: number): number;
  sortPicks(picks: number, spare: number): number;
}

type PartKind = "CELLS" | "NEXT_TEXT" | "BYTE" | "BACKSPACE";

interface CopyCalls extends Globals<PartKind | "linesEnd"> {
  setLine(partsAt: number, count: number, delimiter: number, isAsInput: boolean): void;
  makeLines(pick: number, picksEnd: number, firstRow: number, spans: number, to: number, limit: number): number;
  gather(spans: number, first: number, count: number, to: number, limit: number): number;
}

interface Calls extends GridCalls, SplitCalls, ObserveCalls, JsonCalls, PickCalls, CopyCalls, Globals<"FREE_MEMORY"> {
  readonly memory: Memory;
}

/** The kernel's callbacks into JavaScript. Before each call into the kernel, set those that it may use. */
export interface Answers {
  counterFor(column: number, start: number, end: number): number;
  textCountersFor(column: number, start: number, end: number): number;
  fieldAt(parent: number, start: number, end: number): number;
  elementOf(parent: number): number;
  takeRareNumber(place: number, start: number, end: number): boolean;
  startsWords(pair: number): boolean;
}

export const CELL_BYTES = 8;
const PAGE_BYTES = 1 << 16;
/** The kernel reads and writes whole vectors, so each area has this much after its end. */
export const SLACK_BYTES = 128;

export class TableKernel {
  readonly calls: Calls;
  readonly answers = {} as Answers;
  /** The whole memory. It is replaced whenever that grows. */
  bytes: Buffer;
  #floor: number;
  #free: number;

  constructor() {
    const { answers } = this;
    const asked: Answers = {
      counterFor: (column, start, end) => answers.counterFor(column, start, end),
      textCountersFor: (column, start, end) => answers.textCountersFor(column, start, end),
      fieldAt: (parent, start, end) => answers.fieldAt(parent, start, end),
      elementOf: (parent) => answers.elementOf(parent),
      takeRareNumber: (place, start, end) => answers.takeRareNumber(place, start, end),
      startsWords: (pair) => answers.startsWords(pair),
    };
    this.calls = instantiate<Calls>("table", { observe: asked, "json-slots": asked, "json-scalars": asked });
    this.bytes = Buffer.from(this.calls.memory.buffer);
    this.#floor = this.#free = this.calls.FREE_MEMORY.value + SLACK_BYTES;
  }

  /** Free every area from an address on. By default that is all of them, except those that `keeping` protects. */
  reset(from = this.#floor): void {
    this.#free = from;
  }

  /** Let the areas that have been taken so far outlast any `reset` within `work`. */
  keeping<Result>(work: () => Result): Result {
    const floor = this.#floor;
    this.#floor = this.#free;
    try {
      return work();
    } finally {
      this.#floor = floor;
    }
  }

  /** Make an empty grid. Gives a function that empties it again. */
  startGrid(width: number, mostRows: number): () => void {
    const cellsAt = this.take(mostRows * width * CELL_BYTES);
    const factsAt = this.take(4 * mostRows);
    const clear = (): void => this.calls.startGrid(width, mostRows, cellsAt, factsAt);
    clear();
    return clear;
  }

  /** Allocate an area, without clearing it. Only the pages that are touched take up memory. */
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

/** This thread's shared kernel. It holds one task's data at a time, so nothing may rely on it across an `await`. */
export function threadKernel(): TableKernel {
  return (shared ??= new TableKernel());
}

/** Release the shared kernel's memory, which is otherwise kept for the next task. */
export function dropThreadKernel(): void {
  shared = undefined;
}
