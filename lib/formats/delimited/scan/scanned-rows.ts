// The rows that a scan kept, in each form that the engine asks for.
import { addFooter, type ColumnFile } from "../../columns/column-file.ts";
import { lastAtMost } from "../../line-index.ts";
import type { CellLayout, FormatContext } from "../../source.ts";
import { type Reading, RowReader } from "../data-rows.ts";
import type { Judged } from "./review.ts";
import { rescan, type Scanned } from "./scan.ts";

/** Columns are laid out as queries ask for them, until it has taken so many passes. Then all the rest are. */
const MOST_PASSES = 2;

export interface Surroundings {
  readonly file: ColumnFile;
  /** The columns that the scan has laid out. */
  readonly columns: readonly number[];
  readonly helpers: number;
  readonly context: Pick<FormatContext, "tick">;
}

export class ScannedRows implements CellLayout {
  readonly rows: number;
  readonly hasEmpty: readonly boolean[];
  readonly freeOf: string | undefined;
  readonly #reading: Reading;
  readonly #around: Surroundings;
  readonly #firstRows: number[] = [];
  readonly #blocks: readonly Judged[];
  readonly #columns: Set<number>;
  #passes = 0;
  #hasFooter = false;

  constructor(reading: Reading, { blocks, findings, hasQuotes }: Scanned, around: Surroundings) {
    const { delimiter, quote } = reading.dialect;
    this.#reading = reading;
    this.#around = around;
    this.#blocks = blocks.filter(({ rows }) => rows > 0);
    this.#columns = new Set(around.columns);
    let rows = 0;
    for (const block of this.#blocks) {
      this.#firstRows.push(rows);
      rows += block.rows;
    }
    this.rows = rows;
    this.hasEmpty = findings.map(({ hasEmpty }) => hasEmpty);
    this.freeOf = hasQuotes || quote !== '"' ? undefined : delimiter;
  }

  readonly lineOf = (position: number): number => {
    const index = lastAtMost(this.#firstRows.length, (each) => this.#firstRows[each] as number, position);
    const block = this.#blocks[index];
    if (block === undefined) return position + 1;
    const { jumps, line } = block;
    const row = position - (this.#firstRows[index] as number);
    const jump = 2 * lastAtMost(jumps.length / 2, (each) => jumps[2 * each] as number, row);
    return line + (jumps[jump + 1] as number) + row - (jumps[jump] as number);
  };

  fileWith(wanted: readonly number[]): string {
    const { file } = this.#around;
    const isLacking = (column: number): boolean => !this.#columns.has(column);
    if (wanted.some(isLacking)) {
      const takesAll = this.#blocks.length === 1 || ++this.#passes > MOST_PASSES;
      this.#layOut((takesAll ? [...this.hasEmpty.keys()] : wanted).filter(isLacking));
    }
    if (!this.#hasFooter) addFooter({ file, columns: [...this.#columns] }, this.#blocks);
    this.#hasFooter = true;
    return file.path;
  }

  /** Each row's cells. A short row is not padded, nor a long one cut. */
  *cells(): Generator<readonly string[]> {
    const reader = new RowReader(this.#reading);
    try {
      for (const { from, to, line, gaps } of this.#blocks) {
        let offset = from;
        for (const gap of [...gaps, { from: to, to }]) {
          for (; offset < gap.from; offset = reader.next.offset) yield reader.read({ offset, line })?.cells ?? [];
          offset = gap.to;
        }
      }
    } finally {
      reader.close();
    }
  }

  #layOut(columns: readonly number[]): void {
    const { file, helpers, context } = this.#around;
    let index = 0;
    for (const { pages } of rescan(this.#reading, this.#blocks, { order: { file, columns }, helpers }, context)) {
      const block = this.#blocks[index++] as Judged;
      for (const [column, page] of pages) block.pages.set(column, page);
    }
    for (const column of columns) this.#columns.add(column);
    this.#hasFooter = false;
  }
}
