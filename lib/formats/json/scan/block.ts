// One block of a file of JSON lines, on any thread: the lines that start within a range of bytes. The kernel takes all
// of them or none. No JSON value holds a line feed, so a block's borders are certain.
import { readSync } from "node:fs";
import { SLACK_BYTES, threadKernel } from "../../../kernels/table.ts";
import type { Shape } from "../../../schema/shape.ts";
import { limits } from "../../../values/limits.ts";
import { addPages, type ColumnFile } from "../../columns/column-file.ts";
import { describeText } from "../../columns/kernel-text.ts";
import type { Page } from "../../columns/parquet.ts";
import { codecOf, LF, withFile } from "../../text/file.ts";
import type { Job } from "../../threads/job.ts";
import { type GridField, Slots } from "./slots.ts";

/** A column to lay out: a field of the items, or the whole items if it has no `field`. */
export interface LineColumn extends Partial<GridField> {
  readonly number: number;
}

export interface LinesConfig {
  readonly path: string;
  /** Whether the lines are known to be sound. */
  readonly isTrusted: boolean;
  readonly order?: { readonly file: ColumnFile; readonly columns: readonly LineColumn[] };
}

export interface Range {
  readonly from: number;
  readonly to: number;
}

export interface LineBlock extends Range {
  /** Absent when some line is not just one value of strict JSON that a double can hold. */
  readonly shape?: Shape;
  readonly rows: number;
  /** Whether its lines have no blanks to take out. */
  readonly isVerbatim?: boolean;
  readonly pages: ReadonlyMap<number, Page>;
  /** The columns that DuckDB would print otherwise than the file has them. */
  readonly irregular: readonly number[];
  /** The bare columns that have a tagged value. */
  readonly tagged: readonly number[];
}

const BYTES_A_CALL = 1 << 17;
/** When many fields are wanted they are laid out a few at a time, so that the grid has at most this many cells. */
const MOST_CELLS = 1 << 22;

/** The first byte from `offset` on, and before `end`, at which a line starts; else `end`, or the end of the file. */
function lineStart(file: number, offset: number, end: number): number {
  const bytes = Buffer.allocUnsafe(1 << 12);
  for (let at = offset - 1; offset > 0 && at < end; at += bytes.length) {
    const count = readSync(file, bytes, 0, bytes.length, at);
    const found = bytes.subarray(0, count).indexOf(LF);
    if (found >= 0 || count < bytes.length) return Math.min(end, at + (found >= 0 ? found + 1 : count));
  }
  return offset === 0 ? 0 : end;
}

/** A block's lines in the kernel's memory. */
export class LoadedLines {
  readonly rows: number;
  isCompacted = false;
  readonly #kernel = threadKernel();
  readonly #isTrusted: boolean;
  #start: number;
  #end: number;

  constructor({ path, isTrusted }: LinesConfig, { from, to }: Range) {
    const kernel = this.#kernel;
    kernel.reset();
    describeText(kernel, {});
    this.#isTrusted = isTrusted;
    const start = (this.#start = kernel.take(to - from + 1));
    this.#end = start + withFile(path, "r", (file) => readSync(file, kernel.bytes, start, to - from, from));
    if (!isTrusted) codecOf({ path, start: 0 }).check(kernel.bytes.subarray(start, this.#end));
    if (kernel.bytes[this.#end - 1] !== LF) kernel.bytes[this.#end++] = LF;
    kernel.bytes.fill(0, this.#end, this.#end + SLACK_BYTES - 1);
    this.rows = kernel.calls.countLines(start, this.#end);
  }

  /** Fill the grid with the lines and these fields. Undefined when the kernel refuses a line. */
  take(fields: readonly GridField[]): Slots | undefined {
    const slots = this.#tryTaking(fields);
    if (slots || this.isCompacted) return slots;
    this.#compact();
    return this.take(fields);
  }

  #tryTaking(fields: readonly GridField[]): Slots | undefined {
    const kernel = this.#kernel;
    kernel.reset(this.#end + SLACK_BYTES);
    kernel.startGrid(1 + fields.length, this.rows);
    const slots = new Slots(kernel, fields, this.#isTrusted);
    for (let at = this.#start; at < this.#end;) {
      at = kernel.calls.takeLines(at, Math.min(this.#end, at + BYTES_A_CALL), slots.items);
      if (at === 0) return undefined;
    }
    return slots;
  }

  #compact(): void {
    const kernel = this.#kernel;
    kernel.reset(this.#end + SLACK_BYTES);
    const start = kernel.take(1 + this.#end - this.#start) + 1;
    kernel.bytes[start - 1] = LF;
    this.#end = kernel.calls.compact(start, this.#start, this.#end);
    this.#start = start;
    this.isCompacted = true;
  }
}

function scanBlock(config: LinesConfig, range: Range): LineBlock {
  const { order } = config;
  const kernel = threadKernel();
  const lines = new LoadedLines(config, range);
  const pages = new Map<number, Page>();
  const irregular: number[] = [];
  const tagged: number[] = [];
  const left = [...(order?.columns ?? [])];
  let shape: Shape | undefined;
  do {
    const columns = left.splice(0, Math.ceil(MOST_CELLS / lines.rows));
    const fields = columns.flatMap(({ field, isBare }) => (field === undefined ? [] : { field, isBare }));
    const slots = lines.take(fields);
    if (slots === undefined) return { ...range, rows: 0, pages, irregular, tagged };
    shape ??= slots.shape();
    let taken = 0;
    const inGrid = columns.map(({ field }) => (field === undefined ? 0 : ++taken));
    const added = order && addPages(kernel, { file: order.file, columns: inGrid }, range.to - range.from);
    columns.forEach(({ number, field }, index) => {
      pages.set(number, added?.get(inGrid[index] as number) as Page);
      if (field !== undefined && slots.has(field, "IS_IRREGULAR")) irregular.push(number);
      if (field !== undefined && slots.has(field, "HAS_TAGS")) tagged.push(number);
    });
  } while (left.length > 0);
  return { ...range, shape, rows: lines.rows, isVerbatim: !lines.isCompacted, pages, irregular, tagged };
}

export const SCAN_LINES: Job<LinesConfig, Range, LineBlock> = {
  name: "json-lines",
  run(config, task) {
    const range = withFile(config.path, "r", (file) => {
      const from = lineStart(file, task.from, task.to);
      return { from, to: from < task.to ? lineStart(file, task.to, Infinity) : from };
    });
    const mayHaveLongLine = !config.isTrusted && range.to - range.from > limits.lineBytes;
    if (range.from === range.to || mayHaveLongLine)
      return { ...range, rows: 0, pages: new Map(), irregular: [], tagged: [] };
    return scanBlock(config, range);
  },
};

/** What the validating pass over the lines wrote as Parquet. `fields` are the file's columns, from 0 on. */
export interface FirstPass {
  readonly file: ColumnFile;
  readonly fields: readonly GridField[];
  readonly blocks: readonly LineBlock[];
}
