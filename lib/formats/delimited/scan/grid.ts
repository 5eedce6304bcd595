// Rows of cells in the kernel's memory, and the statistics of their columns.
import { overridesFor } from "../../../columns/headers.ts";
import { CELL_BYTES, threadKernel } from "../../../kernels/table.ts";
import type { Overrides } from "../../../schema/declare.ts";
import { describeText } from "../../columns/kernel-text.ts";
import { headerNames } from "../../layout/header.ts";
import type { InputOptions } from "../../options.ts";
import { type Codec, codecOf } from "../../text/file.ts";
import type { ScanSettings } from "../data-rows.ts";
import type { ColumnProfile } from "../profile.ts";
import { ColumnCounters } from "./counters.ts";

const PATTERN_SLOTS = { usual: 1 << 14, aColumn: 32 };

/** Each column's overrides, looked up by its final name. */
export function overridesOfHeading({ cells }: ScanSettings["heading"], options: InputOptions): Overrides[] {
  const names = options.declared ? headerNames(cells, { warn: () => undefined }) : cells;
  return names.map((name) => overridesFor(name, options));
}

export class Grid {
  readonly kernel = threadKernel();
  readonly codec: Codec;
  /** How many rows the statistics cover. */
  observedRows = 0;
  /** The size of the rows that were added with `add`. */
  addedBytes = 0;
  readonly #width: number;
  readonly #mostRows: number;
  /** Empties the grid. It may be called only before any row is observed. */
  readonly clear: () => void;
  readonly #overrides: () => Overrides[];
  #columns: ColumnCounters[] | undefined;
  #nextToObserve = 0;

  constructor({ text, heading, options }: ScanSettings, mostRows: number) {
    const { kernel } = this;
    kernel.reset();
    describeText(kernel, text);
    this.codec = codecOf(text);
    this.#width = heading.cells.length;
    this.#mostRows = mostRows;
    this.#overrides = () => overridesOfHeading(heading, options);
    this.clear = kernel.startGrid(this.#width, mostRows);
  }

  get rows(): number {
    return this.kernel.calls.rows.value;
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
    // A file of blank lines has no columns.
    if (this.#width > 0) this.kernel.calls.observe(this.#nextToObserve, this.rows);
    this.observedRows += this.rows - this.#nextToObserve;
    this.passOver();
  }

  /** Leave the rows so far unobserved. */
  passOver(): void {
    this.#nextToObserve = this.rows;
  }

  /** Observes any pending rows, and returns the profiles of all observed rows. */
  profiles(): ColumnProfile[] {
    this.observe();
    return (this.#columns as ColumnCounters[]).map(({ profile }) => profile);
  }

  #startObserving(): ColumnCounters[] {
    const { kernel } = this;
    const { calls, answers } = kernel;
    const { usual, aColumn } = PATTERN_SLOTS;
    const wanted = Math.min(Math.max(usual, aColumn * this.#width), 8 * this.#mostRows * this.#width + 8);
    const slots = 2 ** Math.ceil(Math.log2(wanted));
    calls.startPatterns(kernel.take(slots * calls.PATTERN_BYTES.value), slots);
    calls.startRepeats(kernel.take(slots * calls.PATTERN_BYTES.value), slots);
    const states = kernel.take(this.#width * calls.COLUMN_BYTES.value);
    calls.startColumns(states);
    const columns = this.#overrides().map(
      (overrides, column) => new ColumnCounters(kernel, states + column * calls.COLUMN_BYTES.value, overrides),
    );
    const cellAt = (start: number, end: number): string => this.codec.decode(kernel.bytes, start, end);
    answers.counterFor = (column, start, end) => (columns[column] as ColumnCounters).counterFor(cellAt(start, end));
    answers.textCountersFor = (column, start, end) =>
      (columns[column] as ColumnCounters).textCountersFor(cellAt(start, end));
    return columns;
  }
}

/** What these rows show of each column. */
export function profilesOf(rows: readonly (readonly string[])[], settings: ScanSettings): ColumnProfile[] {
  const grid = new Grid(settings, rows.length);
  for (const cells of rows) grid.add(cells, 0);
  return grid.profiles();
}
