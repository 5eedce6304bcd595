// The rows that a scan kept, in each form that the engine asks for.
import type { ColumnOrder } from "../../columns/column-file.ts";
import { ColumnStore } from "../../columns/column-store.ts";
import type { FormatContext } from "../../context.ts";
import { lastAtMost } from "../../files/line-index.ts";
import type { RowBlocks } from "../../row-copy/row-blocks.ts";
import type { CellLayout } from "../../source.ts";
import { RowReader, type ScanSettings } from "../data-rows.ts";
import { hasEmptyCells } from "../profile.ts";
import type { Judged } from "./review.ts";
import { rescan, type Scanned } from "./scan.ts";

export interface LayoutPlan {
  /** The columns that the scan has already written as Parquet. */
  readonly order: ColumnOrder;
  readonly helpers: number;
  readonly context: Pick<FormatContext, "tick">;
}

export class ScannedRows extends ColumnStore implements CellLayout {
  readonly rows: number;
  readonly hasEmpty: readonly boolean[];
  readonly freeOf: string | undefined;
  readonly #settings: ScanSettings;
  readonly #firstRows: number[] = [];
  readonly #blocks: readonly Judged[];

  constructor(
    settings: ScanSettings,
    { blocks, profiles, hasQuotes }: Scanned,
    { order, helpers, context }: LayoutPlan,
  ) {
    const filled = blocks.filter(({ rows }) => rows > 0);
    super(order, filled, profiles.length, (more) => [...rescan(settings, filled, { order: more, helpers }, context)]);
    const { delimiter, quote } = settings.dialect;
    this.#settings = settings;
    this.#blocks = filled;
    let rows = 0;
    for (const block of this.#blocks) {
      this.#firstRows.push(rows);
      rows += block.rows;
    }
    this.rows = rows;
    this.hasEmpty = profiles.map(hasEmptyCells);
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

  rowBlocks(): RowBlocks {
    const blocks = this.#blocks.map(({ from, to, line, gaps, rows, isVerbatim }) => ({
      from,
      to,
      line,
      gaps,
      rows,
      isVerbatim,
    }));
    return { kind: "delimited", settings: this.#settings, blocks };
  }

  /** Each row's cells. A short row is not padded, nor a long one cut. */
  *cells(): Generator<readonly string[]> {
    const reader = new RowReader(this.#settings);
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
}
