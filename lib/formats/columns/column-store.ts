// Tracks which of an input's columns are in its Parquet file. A missing one is added, by another pass over the input,
// when a query first needs it.
import { addFooter, type ColumnFile, type ColumnOrder } from "./column-file.ts";
import type { Page, RowGroup } from "./parquet.ts";

/** After so many passes for single queries, the next lays out every column that is left. */
const MOST_PASSES = 2;

/** Goes through the input again, and gives each block's new pages. */
type Pass = (order: ColumnOrder) => readonly RowGroup[];

export class ColumnStore {
  readonly #file: ColumnFile;
  readonly #columns: Set<number>;
  readonly #width: number;
  readonly #pass: Pass;
  #groups: readonly RowGroup[];
  #passes = 0;
  #hasFooter = false;

  /** `groups` hold the pages of `laidOut`. A column numbered `width` or above is laid out only when it is asked for. */
  constructor(laidOut: ColumnOrder, groups: readonly RowGroup[], width: number, pass: Pass) {
    this.#file = laidOut.file;
    this.#columns = new Set(laidOut.columns);
    this.#groups = groups;
    this.#width = width;
    this.#pass = pass;
  }

  has(column: number): boolean {
    return this.#columns.has(column);
  }

  /** The path of a whole Parquet file with at least these columns. */
  fileWith(wanted: readonly number[]): string {
    const isLacking = (column: number): boolean => !this.#columns.has(column);
    if (wanted.some(isLacking)) {
      const others = ++this.#passes > MOST_PASSES ? Array(this.#width).keys() : [];
      this.#layOut([...new Set([...wanted, ...others])].filter(isLacking));
    }
    if (!this.#hasFooter) addFooter({ file: this.#file, columns: [...this.#columns] }, this.#groups);
    this.#hasFooter = true;
    return this.#file.path;
  }

  #layOut(columns: readonly number[]): void {
    this.#groups = this.#pass({ file: this.#file, columns }).map(({ rows, pages }, index) => ({
      rows,
      pages: new Map<number, Page>([...(this.#groups[index]?.pages ?? []), ...pages]),
    }));
    for (const column of columns) this.#columns.add(column);
    this.#hasFooter = false;
  }
}
