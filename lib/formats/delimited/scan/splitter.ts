// Loads a block of a delimited file into the kernel's memory and splits it there. Offsets count bytes of the file.
import type { TableKernel } from "../../../kernels/table.ts";
import { loadText } from "../../columns/kernel-text.ts";
import { LABEL_STARTS } from "../../layout/totals.ts";
import { CR, LF } from "../../text/file.ts";
import type { ScanSettings } from "../data-rows.ts";
import type { Grid } from "./grid.ts";

/** How far to look for a record's start, in lines and in bytes. */
const SEARCH = { lines: 200, bytes: 1 << 16 };

/** The kernel takes a delimiter and a quote of one byte each. */
function suitsKernel({ dialect: { delimiter, quote } }: ScanSettings): boolean {
  const isPlainByte = (text: string): boolean => /^[\t -~]$/.test(text) && text !== "\\";
  return isPlainByte(delimiter) && (quote === "" || (isPlainByte(quote) && quote !== delimiter && quote !== " "));
}

export class Splitter {
  readonly length: number;
  readonly #settings: ScanSettings;
  readonly #grid: Grid;
  readonly #kernel: TableKernel;
  readonly #suitsKernel: boolean;
  /** Add this to an offset in the file to get that byte's address in the kernel. */
  readonly #shift: number;
  readonly #end: number;
  readonly #spareAt: number;
  readonly #header: readonly [start: number, end: number];

  constructor(settings: ScanSettings, grid: Grid, file: number, from: number, mostBytes: number) {
    const { kernel } = grid;
    const { dialect, heading } = settings;
    this.#settings = settings;
    this.#grid = grid;
    this.#kernel = kernel;
    this.#suitsKernel = suitsKernel(settings);

    const [start, end] = loadText(kernel, file, from, mostBytes);
    this.length = end - start;
    this.#shift = start - from;
    this.#end = from + this.length;
    this.#spareAt = kernel.take(this.length);

    const ink = kernel.bytes.subarray(kernel.calls.INK.value);
    const names = grid.codec.encode(heading.cells.join("")).filter((byte) => ink[byte]);
    const namesAt = kernel.put(names);
    this.#header = heading.isInFile && heading.cells.length > 1 ? [namesAt, namesAt + names.length] : [0, 0];

    for (const word of LABEL_STARTS) {
      const wordAt = kernel.put(Buffer.from(word));
      kernel.calls.addLabel(wordAt, wordAt + word.length);
    }

    const firstByteOf = (mark = ""): number => grid.codec.encode(mark)[0] ?? LF;
    const { delimiter, quote, backslash, spaced, comment } = dialect;
    kernel.calls.setDialect(firstByteOf(delimiter), firstByteOf(quote), backslash, spaced, firstByteOf(comment));
    this.#restart();
  }

  /** The line of the next record, counted from the first that was split. */
  get line(): number {
    return this.#kernel.calls.line.value;
  }

  set line(line: number) {
    this.#kernel.calls.line.value = line;
  }

  get sawQuotes(): boolean {
    return this.#kernel.calls.sawQuotes.value !== 0;
  }

  /** Add to the grid the plain records that start from `from` up to `to`. Gives where the first other one starts. */
  split(from: number, to: number): number {
    const stop = Math.min(to, this.#end);
    if (!this.#suitsKernel || from >= stop) return from;
    const end = this.#kernel.calls.split(from + this.#shift, stop + this.#shift) - this.#shift;
    this.#grid.codec.check(this.#bytes(from, end));
    return end;
  }

  /** The offset of the runaway quote, if that is why the kernel stopped at the record that starts at `offset`. */
  runawayQuote(offset: number): number | undefined {
    const quote = this.#kernel.calls.runawayQuote.value - this.#shift;
    const isThisRecords = this.#kernel.calls.runawayQuote.value !== 0 && quote >= offset;
    return isThisRecords ? quote : undefined;
  }

  /** Where the first record after this byte most likely starts: a line that follows a break may be inside quotes. */
  guessRecordAfter(offset: number): number {
    const first = this.#lineAfter(offset);
    const { quote } = this.#settings.dialect;
    if (quote === "" || !this.#bytes(first, first + SEARCH.bytes).includes(quote)) return first;
    for (let start = first, tries = 0; start < this.#end && tries < SEARCH.lines; tries++) {
      const isPlain = this.split(start, start + 1) > start;
      this.#restart();
      if (isPlain) return start;
      start = this.#lineAfter(start);
    }
    return first;
  }

  #restart(): void {
    this.#grid.clear();
    this.#kernel.calls.startText(this.#end + this.#shift, this.#spareAt);
    this.#kernel.calls.setHeader(...this.#header);
  }

  #bytes(from: number, to: number): Buffer {
    return this.#kernel.bytes.subarray(from + this.#shift, Math.min(to, this.#end) + this.#shift);
  }

  #lineAfter(offset: number): number {
    const bytes = this.#bytes(offset, this.#end);
    const at = bytes.findIndex((byte) => byte === LF || byte === CR);
    if (at < 0) return this.#end;
    return offset + at + (bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1);
  }
}
