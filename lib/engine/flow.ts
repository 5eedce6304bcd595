// A collection on its way between steps, in whichever form the last one left it.
import { spool } from "../formats/files/spool.ts";
import { WORKBOOK_FORMATS } from "../formats/options.ts";
import { type Source, untypedOf } from "../formats/source.ts";
import { declaredFormats, type ValueOptions } from "../schema/declare.ts";
import { type Formats, uncertainFormats } from "../schema/formats.ts";
import type { ColumnSchema } from "../schema/infer.ts";
import { type FormatKey, warnOfFormat } from "../schema/problems.ts";
import { countOf } from "../schema/shape.ts";
import { familyOf, nullColumn, shapeOf } from "../table/column.ts";
import { tableOfLoaded } from "../table/json/documents.ts";
import { shapeAcrossPartitions } from "../table/partitions/partitions.ts";
import type { LineFinder } from "../table/row-context.ts";
import { itemsOf } from "../table/rows/bridge.ts";
import { sql } from "../table/sql/fragment.ts";
import { annotated, type Table } from "../table/table.ts";
import { declaredTextsOf, withDeclaredText } from "../table/types/declared.ts";
import { derivedFormats, formatsByName, inspectedFormats, withFormatsOf } from "../table/types/formats.ts";
import { needsStats } from "../table/types/gather.ts";
import { withFileFormats } from "../table/types/typed.ts";
import type { Item } from "../values/item.ts";
import type { Warn } from "../values/problems/problem.ts";
import type { Reject } from "../values/report.ts";
import { scanCells } from "./database/scan.ts";
import { labelledItems } from "./labels.ts";
import { withNumberFormats } from "./read/number-formats.ts";
import type { Workspace } from "./workspace.ts";

export interface Flow {
  items(): Promise<Iterable<Item>>;
  table(): Promise<Table>;
  /** Set when `table` is the cheaper form. */
  readonly isTable?: boolean;
  /** The line of the input that an item starts on, while the items are still the input's. */
  readonly lineOf?: LineFinder;
  /** From an item's position to its position in the run's input, while the items are still the input's. */
  readonly inputRow?: (position: number) => number;
  /** While the items are those of a file that has only text: what its reader inferred. */
  readonly schema?: readonly ColumnSchema[];
  /** Set while the items are those of a workbook. */
  readonly isDouble?: boolean;
  /** Set after an item step: what is known about the collection from before that step. */
  readonly past?: Past;
}

export interface Past {
  /** The collection that the item steps started from. */
  readonly start: Flow;
  /** The names that the fields would have, for when there is no item to show them. */
  header(): Promise<readonly string[]>;
  /** Whether one of the steps puts text of its own into a field. */
  writesText(field: string): boolean;
  /** Whether one of them is the user's own, so that a new field may hold anything. */
  readonly hasOwnStep: boolean;
}

/** Where a row is, for its reject. */
export function whereIs(position: number, lineOf: Flow["lineOf"]): Pick<Reject, "source" | "line" | "position"> {
  return lineOf ? { source: lineOf.sourceOf?.(position), line: lineOf(position) } : { position };
}

export function flowOfTable(table: Table, lineOf?: LineFinder): Flow {
  return { isTable: true, items: () => itemsOf(table), table: async () => table, lineOf };
}

/** Fields that item steps have passed on are as they were before those steps. */
async function withEarlierTraits(work: Workspace, { start, hasOwnStep }: Past, table: Table): Promise<Table> {
  const ofNewName = hasOwnStep ? uncertainFormats : undefined;
  if (start.isTable) {
    const before = await start.table();
    return withDeclaredText(withFormatsOf([before], table, ofNewName), declaredTextsOf(before));
  }
  // Making a table of the earlier items takes a pass over them, so that waits until a format is in question.
  return annotated(table, (column) => {
    const known = start.schema?.find(({ name }) => name === column.name)?.formats ?? {
      ...declaredFormats(work.valueOptions),
      isDouble: start.isDouble,
    };
    const inspect = async (): Promise<Formats> =>
      inspectedFormats(formatsByName((await start.table()).columns, ofNewName)(column.name) ?? { known });
    return { ...column, formats: { known, inspect: needsStats(column) ? inspect : undefined } };
  });
}

function withWrittenText({ writesText }: Past, table: Table): Table {
  return annotated(table, (column) => {
    const { name, formats } = column;
    const isText = familyOf(column) !== "number" && familyOf(column) !== "date";
    return formats && isText && writesText(name)
      ? { ...column, formats: derivedFormats(formats, uncertainFormats) }
      : column;
  });
}

/**
 * Call this where numbers or dates leave as values, and not as the text of their cells: for an item step, or in JSON.
 */
export async function warnOfGuesses(flow: Flow, key: FormatKey, warn: Warn): Promise<void> {
  const kind = key === "date" ? "date" : "number";
  for (const { name, cells, formats } of flow.schema ?? [])
    if (cells.kind === kind) warnOfFormat(warn, name, formats, key);
  if (flow.schema ?? !flow.isTable) return;
  for (const column of (await flow.table()).columns) {
    const hasValues = familyOf(column) === kind || shapeOf(column)[`${kind}s`] > 0;
    if (hasValues && column.formats) warnOfFormat(warn, column.name, column.formats.known, key);
  }
}

/** Offset the row positions of one partition's table by the number of rows in the earlier partitions. */
export function countedFrom(before: number | undefined, table: Table): Table {
  if (before === undefined || table.origin === undefined) return table;
  return { ...table, origin: { sql: sql`(${table.origin.sql} + ${before})` } };
}

export function flowOfItems(work: Workspace, items: Iterable<Item>, past?: Past): Flow {
  const table = async (): Promise<Table> => {
    const db = await work.session();
    const own = spool(items, work.tempPath("wire"));
    const rows = countOf(own.shape);
    // Items that no step has made belong to a second collection, which every partition has whole.
    const before = past && db.partitions?.rowsBefore(rows);
    const shape = past ? await shapeAcrossPartitions(db, "items", async () => own.shape) : own.shape;
    const loaded = countedFrom(before, tableOfLoaded(db, db.loadFile({ ...own, shape }, rows)));
    if (past === undefined) return withFileFormats(loaded, work.valueOptions);
    if (!loaded.open) return withWrittenText(past, await withEarlierTraits(work, past, loaded));
    const header = await past.header();
    return header.length === 0 ? loaded : { ...loaded, columns: header.map(nullColumn), base: undefined };
  };
  return { items: async () => items, table, past };
}

export interface Opened {
  readonly flow: Flow;
  readonly source: Source;
  readonly rows: number;
  readonly skipped: number;
  /** Whether it is a file of rejects that has been sent in again. */
  readonly isCorrected?: boolean;
}

export async function flowOfSource(work: Workspace, source: Source, options: ValueOptions): Promise<Opened> {
  if (source.kind === "parquet") {
    const { table, rows } = await (await import("./read/parquet.ts")).openParquet(work, source.path);
    return { flow: flowOfTable(withFileFormats(table, options)), source, rows, skipped: 0 };
  }
  const { rows, skipped, lineOf } = source;
  const schema = untypedOf(source)?.schema;
  const isDouble = WORKBOOK_FORMATS.some((format) => format === source.info.format) || undefined;
  const scan = async (): Promise<Table> => {
    const db = await work.session();
    if (source.kind === "cells") return withFileFormats(scanCells(db, source), options, schema);
    const table = tableOfLoaded(db, db.loadFile(source.layout(), rows), lineOf);
    return rows === 0 && source.names
      ? { ...table, columns: source.names.map(nullColumn), base: undefined, open: false }
      : withFileFormats(withNumberFormats(table, source.numberFormats), options, schema, { isDouble });
  };
  let table: Promise<Table> | undefined;
  const items = { [Symbol.iterator]: () => labelledItems(undefined, () => source.items(), work.tick) };
  const flow = {
    items: async () => items,
    table: () => (table ??= scan()),
    isTable: source.kind === "cells",
    lineOf,
    schema,
    isDouble,
  };
  return { flow, source, rows, skipped };
}
