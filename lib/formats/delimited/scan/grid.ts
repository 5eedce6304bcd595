// Rows of cells in the kernel's memory, and what their columns are like. The kernel decides no type: it shows
// `observeCell` one cell of each look (kernels/table/observe.ts).
import type { Global } from "../../../kernels/load.ts";
import { CELL_BYTES, type TableKernel, threadKernel } from "../../../kernels/table.ts";
import { trimSpaces } from "../../../values/cells/missing.ts";
import { dateFormatsFor, observeCell, provesWords } from "../../cells/evidence.ts";
import { tellOfText } from "../../columns/kernel-text.ts";
import { type Codec, codecOf } from "../../text/file.ts";
import type { Reading } from "../data-rows.ts";
import { type Findings, isPlainNumber, MOST_OUTLINES, noFindings, outlineOf } from "../fit.ts";

const LOOKS = { usual: 1 << 14, aColumn: 32 };

/** The kernel tells a date's numbers apart by what stands between them, and takes any after a colon for a time's. */
const NEEDS_WHOLE_DATES = /\d|%-?\w%|:(?!%[MS])|%-?[^HIMS]:/;

export class Grid {
  readonly kernel: TableKernel;
  readonly codec: Codec;
  /** Of the rows that JavaScript has added. */
  addedBytes = 0;
  readonly #width: number;
  readonly #mostRows: number;
  /** Empties it, which is only for before any row is observed. */
  readonly clear: () => void;
  readonly #formats: readonly string[];
  readonly #knowsDates: boolean;
  #columns: Findings[] | undefined;
  #tallies = 0;
  #nextToObserve = 0;
  #observedRows = 0;

  constructor({ text, heading, options }: Reading, mostRows: number, kernel = threadKernel()) {
    kernel.reset();
    tellOfText(kernel, text);
    this.kernel = kernel;
    this.codec = codecOf(text);
    this.#width = heading.cells.length;
    this.#mostRows = mostRows;
    this.#formats = dateFormatsFor(options);
    this.#knowsDates = !NEEDS_WHOLE_DATES.test(options.dateFormat ?? "");
    this.clear = kernel.startGrid(this.#width, mostRows);
  }

  get rows(): number {
    return this.kernel.calls.rows.value;
  }

  get observedRows(): number {
    return this.#observedRows;
  }

  /** Add a row, cut or padded to the grid's width. */
  add(given: readonly string[], line: number): void {
    const { calls } = this.kernel;
    const cells = given.slice(0, this.#width);
    const text = cells.join("");
    const bytes = this.codec.encode(text);
    let start = this.kernel.put(bytes);
    let cell = calls.cellAt(this.rows, 0);
    for (let column = 0; column < this.#width; column++, cell += CELL_BYTES) {
      const own = cells[column] ?? "";
      const end = start + (bytes.length === text.length ? own.length : Buffer.byteLength(own));
      calls.setCell(cell, start, end);
      start = end;
    }
    calls.addRow(line, false);
    this.addedBytes += bytes.length;
  }

  /** Observe the rows that were added since the last call, or since `passOver`. */
  observe(): void {
    this.#columns ??= this.#startObserving();
    this.kernel.calls.observe(this.#nextToObserve, this.rows);
    this.#observedRows += this.rows - this.#nextToObserve;
    this.passOver();
  }

  /** Leave the rows so far unobserved. */
  passOver(): void {
    this.#nextToObserve = this.rows;
  }

  /** Of all the rows that have been observed, these last included. */
  findings(): Findings[] {
    this.observe();
    const { bytes, calls } = this.kernel;
    const size = calls.TALLY_BYTES.value;
    return (this.#columns as Findings[]).map(({ evidence, outlines, numbers }, column) => {
      const tallied = ({ value }: Global): number => bytes.readUInt32LE(this.#tallies + column * size + value);
      return {
        evidence: { ...evidence, words: evidence.words + tallied(calls.WORDS) },
        outlines,
        hasEmpty: tallied(calls.HAS_EMPTY) > 0,
        numbers: numbers + tallied(calls.PLAIN_NUMBERS),
      };
    });
  }

  #startObserving(): Findings[] {
    const { kernel } = this;
    const { calls } = kernel;
    const wanted = Math.min(Math.max(LOOKS.usual, LOOKS.aColumn * this.#width), 4 * this.#mostRows * this.#width + 4);
    const slots = 2 ** Math.ceil(Math.log2(wanted));
    calls.startLooks(kernel.take(slots * calls.LOOK_BYTES.value), slots);
    calls.startRepeats(kernel.take(slots * calls.LOOK_BYTES.value), slots);
    this.#tallies = kernel.take(this.#width * calls.TALLY_BYTES.value);
    calls.startTallies(this.#tallies);
    const columns = Array.from({ length: this.#width }, noFindings);
    kernel.answers.learn = (column, start, end) =>
      this.#learn(columns[column] as Findings, this.codec.decode(kernel.bytes, start, end));
    return columns;
  }

  #learn(column: Findings, cell: string): number {
    const { IS_NUMBER, IS_WORD, STARTS_WORDS } = this.kernel.calls;
    const { evidence, outlines } = column;
    const { words } = evidence;
    observeCell(evidence, cell, this.#formats);
    if (outlines.length <= MOST_OUTLINES) {
      const outline = outlineOf(cell);
      if (!outlines.includes(outline)) outlines.push(outline);
    }
    if (isPlainNumber(cell)) {
      column.numbers++;
      return this.#stateOf(column) | IS_NUMBER.value;
    }
    const isWord = evidence.words > words;
    const startsWords = isWord && provesWords(trimSpaces(cell).slice(0, 2));
    return this.#stateOf(column) | (isWord ? IS_WORD.value : 0) | (startsWords ? STARTS_WORDS.value : 0);
  }

  #stateOf({ evidence, outlines }: Findings): number {
    const { OPEN, NUMBERS, DATES, CODES, TEXT } = this.kernel.calls;
    const mayBeNumbers = !evidence["."].misfit || !evidence[","].misfit;
    const mayBeDates = evidence.dates?.length !== 0;
    if (mayBeDates) return mayBeNumbers || !this.#knowsDates ? OPEN.value : DATES.value;
    if (mayBeNumbers) return NUMBERS.value;
    return outlines.length <= MOST_OUTLINES ? CODES.value : TEXT.value;
  }
}

/** What these rows show of each column. */
export function findingsOf(rows: readonly (readonly string[])[], reading: Reading): Findings[] {
  const grid = new Grid(reading, rows.length);
  for (const cells of rows) grid.add(cells, 0);
  return grid.findings();
}
