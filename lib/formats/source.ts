// What a reader hands to the engine. By then it has seen the whole file: every row that could not be read has been
// rejected, every warning given, and each path below is inside the run's folder and certain to load in DuckDB.
import type { Overrides } from "../schema/declare.ts";
import type { ColumnSchema } from "../schema/infer.ts";
import type { FileStats } from "../schema/stats.ts";
import type { Item } from "../values/item.ts";
import type { InputInfo } from "../values/report.ts";
import type { Shape } from "../schema/shape.ts";
import type { FirstPass } from "./json/scan/block.ts";
import type { RowBlocks } from "./row-copy/row-blocks.ts";

export interface InputFile {
  /** Inside the run's folder. It may be a hard link to the user's file, so it is never written to. */
  readonly path: string;
  /** The name that the user knows it by. Its extension is a hint. */
  readonly name: string;
}

interface OpenSource {
  readonly info: InputInfo;
  /** Rows that were read: neither rejected nor skipped. */
  readonly rows: number;
  /** Wholly empty rows. */
  readonly skipped: number;
  /** The rows, streamed from disk. May be called again. */
  items(): Iterable<Item>;
  /** The line in the user's file, from 1, on which a row starts. Absent when the format has no lines. */
  readonly lineOf?: (position: number) => number;
}

/** How DuckDB reads a `CellSource`. Columns are numbered as its names are. */
export interface CellLayout {
  /**
   * The path of a Parquet file with at least these columns, named by `columnName`, and a row for each of the source's.
   * An empty cell is the empty text. It is asked for only with a column and a row, and may take a pass over the input.
   */
  fileWith(columns: readonly number[]): string;
  /** Whether a column has been laid out already. */
  has(column: number): boolean;
  /** For copying rows to the result as bytes. */
  rowBlocks(): RowBlocks;
  readonly hasEmpty: readonly boolean[];
  /** Set when no cell holds this delimiter, a quote or a line break. */
  readonly freeOf?: string;
}

/** The statistics and schema of a format whose cells are all text. Files that are read as one are retyped together. */
export interface Untyped<Retyped> {
  /** No two of its columns have the same name. */
  readonly stats: FileStats;
  /** For each column. */
  readonly overrides: readonly Overrides[];
  readonly schema: readonly ColumnSchema[];
  retyped(schema: readonly ColumnSchema[]): Retyped;
}

/** Rows of untyped cells: CSV and TSV. */
export interface CellSource extends OpenSource, Untyped<CellSource> {
  readonly kind: "cells";
  readonly layout: CellLayout;
  readonly names: readonly string[];
}

/**
 * A file with one item a line as wire JSON (values/wire.ts): no empty line, no repeated key, no lone surrogate. There may
 * be blanks between tokens, and a return before a line feed.
 */
export interface DocumentLayout {
  readonly path: string;
  readonly shape: Shape;
  /** Given when the reader has already been through these very lines with the kernel. */
  readonly firstPass?: FirstPass;
}

/** Typed items: JSON, NDJSON, workbooks, lines and kv. */
export interface DocumentSource extends OpenSource {
  readonly kind: "documents";
  /** The fields of a sheet that has a header and no rows. */
  readonly names?: readonly string[];
  /** A workbook's number format, such as `0.00%`, for each field whose numbers or dates all have the same one. */
  readonly numberFormats?: ReadonlyMap<string, string>;
  readonly untyped?: Untyped<DocumentSource>;
  /** Called at most once, and only when a table step or the output format needs it. */
  layout(): DocumentLayout;
}

/** A Parquet file, which DuckDB reads itself. */
export interface ParquetSource {
  readonly kind: "parquet";
  readonly info: InputInfo;
  readonly path: string;
}

export type Source = CellSource | DocumentSource | ParquetSource;

export function untypedOf(source: Source): Untyped<Source> | undefined {
  return source.kind === "cells" ? source : source.kind === "documents" ? source.untyped : undefined;
}
