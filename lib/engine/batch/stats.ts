// The merged statistics of a combined batch's files, with which each file is read as it would be in one run over all.
import { type Source, untypedOf } from "../../formats/source.ts";
import type { RecipeStep } from "../../recipe/recipe.ts";
import type { CellType } from "../../schema/cell-type.ts";
import { orderOf } from "../../schema/dates.ts";
import { declaredFormats, overridesOf, type ValueOptions } from "../../schema/declare.ts";
import { amongOtherFiles, type Formats } from "../../schema/formats.ts";
import { type ColumnSchema, inferSchema } from "../../schema/infer.ts";
import type { DecimalMark } from "../../schema/numbers.ts";
import {
  type CellGroup,
  type ColumnStats,
  counterparts,
  type FileStats,
  isFilled,
  mergeColumnStats,
  mergeFileStats,
} from "../../schema/stats.ts";
import { type Column, jsonColumn } from "../../table/column.ts";
import { MERGES } from "../../table/partitions/partitions.ts";
import { derivedFormats } from "../../table/types/formats.ts";
import { gatherStats } from "../../table/types/gather.ts";
import { raw } from "../../table/sql/fragment.ts";
import { annotated, findColumn, namesOf, type Table } from "../../table/table.ts";
import { fromPlainShape, type PlainShape, toPlainShape } from "../../schema/plain-shape.ts";
import { matchName } from "../../values/record.ts";
import type { InputInfo } from "../../values/report.ts";
import { emptyShape, mergeShapes } from "../../schema/shape.ts";

const NO_TEXT = raw("null::varchar");

/** It is stored as JSON, and only for as long as its job runs. */
export interface BatchStats {
  /** The format of the first file. */
  readonly format: string;
  readonly info?: InputInfo;
  /** The decimal marks that the files show, the first file's first. */
  readonly marks?: readonly DecimalMark[];
  /** The columns of tables, in first-seen order. An earlier release kept more after each name. */
  readonly columns: readonly (readonly [name: string, ...unknown[]])[];
  /** The shape of the items in files that are not tables, such as JSON. */
  readonly shape: PlainShape;
  /** The statistics of the files that have only text, by dialect. It is absent if an earlier release began the job. */
  readonly stats?: readonly FileStats[];
  /** The statistics of the fields that the row-by-row steps name, in files of any format. */
  readonly namedStats?: FileStats["columns"];
}

/** The statistics of one file. `names` are its columns if it is a table. Columns that are `isLeftOut` are omitted. */
export function batchStatsOf(
  source: Source,
  names: readonly string[],
  isLeftOut: (name: string) => boolean,
): BatchStats {
  const kept = <Entry extends readonly [string, ...unknown[]]>(entries: readonly Entry[]): Entry[] =>
    entries.filter(([name]) => !isLeftOut(name));
  const shape = toPlainShape(source.kind === "documents" ? source.layout().shape : emptyShape());
  const stats = untypedOf(source)?.stats;
  return {
    format: source.info.format,
    columns: kept(names.map((name) => [name] as const)),
    shape: { ...shape, fields: kept(shape.fields) },
    stats: stats ? [{ ...stats, columns: kept(stats.columns) }] : [],
  };
}

const namesIn = ({ columns }: BatchStats): string[] => columns.map(([name]) => name);

/** Call this in the files' order, which decides the order of the columns. */
export function mergeBatchStats(a: BatchStats, b: BatchStats): BatchStats {
  const matches = counterparts(namesIn(b), namesIn(a));
  return {
    ...a,
    marks: [...new Set([...(a.marks ?? []), ...(b.marks ?? [])])],
    columns: [...a.columns, ...b.columns.filter((_, index) => matches[index] === undefined)],
    shape: MERGES.shape(a.shape, b.shape),
    stats: a.stats && b.stats && mergeFileStats([...a.stats, ...b.stats]),
    namedStats: a.stats && b.stats && mergeColumnStats(a.namedStats ?? [], b.namedStats ?? []),
  };
}

/** The columns whose dates are day first in some files and month first in others. */
export function withMixedDateOrder({ stats = [] }: BatchStats): string[] {
  const orderOfCell = ({ formats = [] }: CellGroup): string => [...new Set(formats.map(orderOf))].join();
  const isMixed = (cells: ColumnStats): boolean =>
    cells.filter(isFilled).every(({ formats }) => formats) &&
    ["day", "month"].every((order) => cells.map(orderOfCell).includes(order));
  const columns = stats.map((file) => file.columns).reduce(mergeColumnStats, []);
  return columns.flatMap(([name, cells]) => (isMixed(cells) ? name : []));
}

/** Give a file of items the shape of all the batch's files. */
export function conformedSource(source: Source, merged: BatchStats): Source {
  if (source.kind !== "documents") return source;
  const layout = source.layout();
  // A file of keys and values has been typed again since then, so its own shape may be the wider one.
  const shape = mergeShapes(fromPlainShape(merged.shape), layout.shape);
  for (const [name] of merged.columns) if (!shape.fields.has(name)) shape.fields.set(name, emptyShape());
  return { ...source, layout: () => ({ ...layout, shape }) };
}

/** The cell type of each column in the batch's files, for use where one file lacks that column. */
function cellsElsewhere({ stats = [] }: BatchStats, options: ValueOptions): Map<string, CellType> {
  const schemas = stats.flatMap((file) => {
    const overrides = file.columns.map(() => overridesOf(options));
    return inferSchema(file, overrides, stats);
  });
  return new Map(schemas.map(({ name, cells }) => [name, cells]));
}

/** Give one file's table all the columns of the batch, in the batch's order. */
export function conformedTable(table: Table, merged: BatchStats, options: ValueOptions): Table {
  const matches = counterparts(namesOf(table), namesIn(merged));
  const own = new Map(matches.map((name, index) => [name, table.columns[index] as Column]));
  let others: Map<string, CellType> | undefined;
  const columns = namesIn(merged).map((name): Column => {
    const column = own.get(name);
    if (column) return { ...column, name };
    const cells = (others ??= cellsElsewhere(merged, options)).get(name) ?? { kind: "empty" };
    return { storage: "cell", name, sql: NO_TEXT, cells };
  });
  const elsewhere = merged.shape.fields.filter(([name]) => !findColumn({ ...table, columns }, name));
  const missing = elsewhere.map(([name]) => jsonColumn(name, NO_TEXT, emptyShape()));
  return { ...table, columns: [...columns, ...missing], open: columns.length + missing.length === 0 };
}

/** The columns of a table whose names occur in the options of these steps. */
export function columnsNamedIn(steps: readonly RecipeStep[], { columns }: Table): Column[] {
  const options = JSON.stringify(steps.map((step) => step.options)).toLowerCase();
  return columns.filter(({ name }) => options.includes(JSON.stringify(name.trim().toLowerCase()).slice(1, -1)));
}

/**
 * The scanner's statistics for the columns that it has proven to be all numbers or all dates. They do not say in which
 * row a cell is, which a message about a type mismatch needs, so any other column is gathered by SQL.
 */
export function scannedStatsOf(source: Source): FileStats["columns"] {
  if (source.kind !== "cells") return [];
  return source.stats.columns.filter((_, index) => {
    const { cells, isPartial } = source.schema[index] as ColumnSchema;
    return !isPartial && cells.kind !== "text";
  });
}

/** The statistics of the columns that these steps name. Those that were `scanned` already cost no query. */
export async function namedStatsOf(
  steps: readonly RecipeStep[],
  table: Table,
  scanned: FileStats["columns"],
): Promise<FileStats["columns"]> {
  const named = columnsNamedIn(steps, table).filter(
    (column) => column.storage !== "native" || column.type.kind === "text",
  );
  const known = new Map(scanned);
  const unknown = named.filter(({ name }) => !known.has(name));
  const gather = (): Promise<ColumnStats[]> => gatherStats(table, unknown);
  // For a file in ranges only the last stage's result is kept, so the ranges need not wait for each other.
  const gathered = await (table.db.partitions?.forLastStage(gather) ?? gather());
  unknown.forEach(({ name }, index) => known.set(name, gathered[index] ?? []));
  return named.map(({ name }) => [name, known.get(name) ?? []]);
}

/** One file's table, in which text has the type that it has in all the files together. */
export function withBatchStats(table: Table, merged: BatchStats): Table {
  const named = new Map(merged.namedStats);
  return annotated(table, (column) => {
    const batchStats = named.get(matchName(column.name, [...named.keys()]) ?? "");
    if (batchStats === undefined) return column;
    const amongOthers = ({ decimal, date, ...others }: Formats): Formats => ({
      ...others,
      decimal: amongOtherFiles(decimal),
      date: amongOtherFiles(date),
    });
    const own = derivedFormats(column.formats ?? { known: declaredFormats(table.db.valueOptions) }, amongOthers);
    return {
      ...column,
      formats: { ...own, isMixed: true, batchStats },
      ...(column.storage === "cell" && { words: undefined }),
    };
  });
}
