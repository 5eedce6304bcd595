// A collection on its way between steps, in whichever form the last one left it.
import type { Source } from "../formats/source.ts";
import { spool } from "../formats/files/spool.ts";
import { type Column, type Lineage, nullColumn } from "../table/column.ts";
import { tableOfLoaded } from "../table/json/documents.ts";
import { agreedShape } from "../table/parts/parts.ts";
import type { LineFinder } from "../table/place.ts";
import { declaredTextsOf, withDeclaredText } from "../table/reading/declared.ts";
import { wholeReading, withLineages } from "../table/reading/read.ts";
import { itemsOf } from "../table/rows/bridge.ts";
import { sql } from "../table/sql/fragment.ts";
import type { Table } from "../table/table.ts";
import { type Reading, WORDS } from "../values/cells/reading.ts";
import type { Item } from "../values/item.ts";
import type { Reject } from "../values/report.ts";
import { countOf } from "../values/shape.ts";
import { labelledItems } from "./labels.ts";
import { withNumberFormats } from "./read/number-formats.ts";
import { scanCells } from "./database/scan.ts";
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
  /** Set after an item step: what is known of the items from before it. */
  readonly past?: Past;
}

export interface Past {
  /** The collection that the item steps started from. */
  readonly start: Flow;
  /** The names that the fields would have, for when there is no item to show them. */
  header(): Promise<readonly string[]>;
}

/** Where a row is, for its reject. */
export function whereIs(position: number, lineOf: Flow["lineOf"]): Pick<Reject, "source" | "line" | "position"> {
  return lineOf ? { source: lineOf.sourceOf?.(position), line: lineOf(position) } : { position };
}

export function flowOfTable(table: Table): Flow {
  return { isTable: true, items: () => itemsOf(table), table: async () => table };
}

/** A field that item steps have passed on has the lineage of the one of its name before them. */
function lineageIn(start: Flow, { name }: Column): Lineage {
  const reading = async (): Promise<Reading> => {
    const earlier = await start.table();
    const column = earlier.columns.find((each) => each.name === name);
    return column ? wholeReading(earlier, column) : WORDS;
  };
  return { reading };
}

/** The table of one part, with its rows known by their positions among those of all the parts. */
export function countedFrom(before: number | undefined, table: Table): Table {
  if (before === undefined || table.origin === undefined) return table;
  return { ...table, origin: { sql: sql`(${table.origin.sql} + ${before})` } };
}

export function flowOfItems(work: Workspace, items: Iterable<Item>, past?: Past): Flow {
  const table = async (): Promise<Table> => {
    const db = await work.session();
    const own = spool(items, work.tempPath("wire"));
    const rows = countOf(own.shape);
    // Items that no step has made are a second collection's, which every part has whole.
    const before = past && db.parts?.rowsBefore(rows);
    const shape = past ? await agreedShape(db, "items", async () => own.shape) : own.shape;
    const loaded = countedFrom(before, tableOfLoaded(db, db.loadFile({ ...own, shape }, rows)));
    if (past === undefined) return withLineages(loaded);
    if (!loaded.open) {
      const texts = past.start.isTable ? declaredTextsOf(await past.start.table()) : [];
      return withDeclaredText(
        withLineages(loaded, (column) => lineageIn(past.start, column)),
        texts,
      );
    }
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
  readonly isMended?: boolean;
}

export async function flowOfSource(work: Workspace, source: Source): Promise<Opened> {
  if (source.kind === "parquet") {
    const { table, rows } = await (await import("./read/parquet.ts")).openParquet(work, source.path);
    return { flow: flowOfTable(table), source, rows, skipped: 0 };
  }
  const { rows, skipped, lineOf } = source;
  const scan = async (): Promise<Table> => {
    const db = await work.session();
    if (source.kind === "cells") return scanCells(db, source);
    const table = tableOfLoaded(db, db.loadFile(source.layout(), rows), lineOf);
    return rows === 0 && source.names
      ? { ...table, columns: source.names.map(nullColumn), base: undefined, open: false }
      : withLineages(withNumberFormats(table, source.numberFormats));
  };
  let table: Promise<Table> | undefined;
  const items = { [Symbol.iterator]: () => labelledItems(undefined, () => source.items(), work.tick) };
  const flow = { items: async () => items, table: () => (table ??= scan()), isTable: source.kind === "cells", lineOf };
  return { flow, source, rows, skipped };
}
