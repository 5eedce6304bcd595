// A file of sound JSON lines, with its items and their fields laid out for DuckDB as each is needed.
import { statSync } from "node:fs";
import { type ColumnOrder, newColumnFile } from "../../columns/column-file.ts";
import { ColumnStore } from "../../columns/column-store.ts";
import type { FormatContext } from "../../context.ts";
import { tickForBytes } from "../../threads/job.ts";
import { helpersFor, resultsOf } from "../../threads/pool.ts";
import type { RowBlocks } from "../../row-copy/row-blocks.ts";
import { type FirstPass, type LineBlock, type LineColumn, type LinesConfig, type Range, SCAN_LINES } from "./block.ts";

const BLOCK_BYTES = 1 << 22;

export type LinesContext = Pick<FormatContext, "tempPath" | "tick" | "budget">;

export function rangesOf(path: string, blockBytes = BLOCK_BYTES): Range[] {
  const { size } = statSync(path);
  const ranges: Range[] = [];
  for (let from = 0; from < size; from += blockBytes) ranges.push({ from, to: Math.min(from + blockBytes, size) });
  return ranges;
}

/** Scans each range in order, and yields the blocks that hold at least one line. */
export function* lineBlocks(config: LinesConfig, tasks: readonly Range[], context: LinesContext): Generator<LineBlock> {
  const size = tasks.at(-1)?.to ?? 0;
  for (const [task, result] of resultsOf(SCAN_LINES, config, tasks, helpersFor(size, context.budget?.memoryMb))) {
    const block = result ?? SCAN_LINES.run(config, task);
    tickForBytes(context.tick, block.to - block.from);
    if (block.from < block.to) yield block;
  }
}

export class LineFile {
  /** The number of the column that holds whole items. */
  readonly itemColumn: number;
  readonly #path: string;
  readonly #context: LinesContext;
  readonly #fields: readonly string[];
  readonly #numbers: ReadonlyMap<string, number>;
  readonly #store: ColumnStore;
  readonly #first: FirstPass | undefined;
  readonly #irregular = new Set<number>();
  #blocks: readonly LineBlock[] | undefined;

  /** `fields` are all that the items have. */
  constructor(path: string, fields: Iterable<string>, context: LinesContext, first?: FirstPass) {
    this.#path = path;
    this.#context = context;
    this.#first = first;
    this.#fields = [...new Set([...(first?.fields.map(({ field }) => field) ?? []), ...fields])];
    this.#numbers = new Map(this.#fields.map((field, number) => [field, number]));
    this.itemColumn = this.#fields.length;
    const file = first?.file ?? newColumnFile(context.tempPath("parquet"));
    const laidOut = { file, columns: [...(first?.fields.keys() ?? [])] };
    this.#store = new ColumnStore(laidOut, first?.blocks ?? [], this.#fields.length, (order) => this.#pass(order));
    if (first) this.#note(first.blocks);
  }

  columnOf(field: string): number {
    return this.#numbers.get(field) as number;
  }

  has(column: number): boolean {
    return this.#store.has(column);
  }

  /** As for a `CellLayout`. A field is its JSON, and empty where it is missing. */
  fileWith(columns: readonly number[]): string {
    return this.#store.fileWith(columns);
  }

  /** Whether DuckDB would print any of a column's JSON differently from the file. The column must be laid out. */
  isIrregular(column: number): boolean {
    return this.#irregular.has(column);
  }

  /** Whether a column is laid out bare (see `GridField`), and if so whether it has any tagged value. */
  formOf(column: number): "json" | "bare" | "tagged" {
    if (!this.#first?.fields[column]?.isBare) return "json";
    return this.#first.blocks.some(({ tagged }) => tagged.includes(column)) ? "tagged" : "bare";
  }

  /** A row is one cell: its line, with no blanks. */
  rowBlocks(): RowBlocks {
    const blocks = this.#blocks ?? this.#pass();
    const bare = blocks.map(({ from, to, rows, isVerbatim }) => ({ from, to, rows, isVerbatim }));
    return { kind: "lines", path: this.#path, blocks: bare };
  }

  #pass(given?: ColumnOrder): readonly LineBlock[] {
    const columnOf = (number: number): LineColumn => ({ number, field: this.#fields[number] });
    const order = given && { file: given.file, columns: given.columns.map(columnOf) };
    const ranges = this.#blocks?.map(({ from, to }) => ({ from, to })) ?? rangesOf(this.#path);
    const blocks = [...lineBlocks({ path: this.#path, isTrusted: true, order }, ranges, this.#context)];
    if (blocks.some(({ shape }) => !shape)) throw new Error(`${this.#path} has a line that is not sound JSON`);
    this.#note(blocks);
    return blocks;
  }

  #note(blocks: readonly LineBlock[]): void {
    this.#blocks = blocks;
    for (const { irregular } of blocks) for (const column of irregular) this.#irregular.add(column);
  }
}
