// A part of a batch: the rows that the row-by-row steps leave of one file, as wire JSON below a line about their columns.
import { readLines, writeText } from "../../formats/files/line-file.ts";
import { type CellColumn, type Column, type NativeColumn, nullColumn } from "../../table/column.ts";
import { MERGES } from "../../table/parts/parts.ts";
import { withDeclaredText } from "../../table/reading/declared.ts";
import { spellingOf } from "../../table/reading/spelling.ts";
import { FALSE, NULL_SQL } from "../../table/sql/fragment.ts";
import { TEXT, typed } from "../../table/sql/types.ts";
import type { Table } from "../../table/table.ts";
import { type PlainShape, toPlainShape } from "../../values/plain-shape.ts";
import { emptyShape, observe } from "../../values/shape.ts";
import { MARK, toWire } from "../../values/wire.ts";
import type { Flow } from "../flow.ts";
import type { Workspace } from "../workspace.ts";

interface PartHead {
  /** That of the process which wrote it. */
  readonly mark: string;
  /** What the columns were, which JSON alone would forget. */
  readonly columns: PartColumn[];
}

type PartColumn =
  Omit<CellColumn, "sql"> | Omit<NativeColumn, "sql"> | { storage: "json"; name: string; isDeclaredText?: boolean };

/** What must be known of all the parts to make a table of any of them. It is plain JSON. */
export interface Outline {
  readonly columns: readonly PartColumn[];
  readonly shape: PlainShape;
}

const asJson = ({ name, isDeclaredText }: Column | PartColumn): PartColumn => ({
  storage: "json",
  name,
  isDeclaredText,
});

function partColumn(column: Column): PartColumn {
  const { name, isDeclaredText } = column;
  if (column.storage === "cell") return { storage: "cell", name, cells: column.cells, isDeclaredText };
  if (column.storage === "json" || /list|struct|map|null/.test(column.type.kind)) return asJson(column);
  const { type, computed, currencies } = column;
  return { storage: "native", name, type, computed, currencies, isDeclaredText };
}

export async function writePart(work: Workspace, flow: Flow): Promise<{ path: string; outline: Outline }> {
  const table = flow.isTable ? await flow.table() : undefined;
  const columns = table?.bare === FALSE ? table.columns.map(partColumn) : [];
  const path = work.tempPath("part");
  const items = await flow.items();
  const shape = emptyShape();
  writeText(path, (writer) => {
    writer.write(`${JSON.stringify({ mark: MARK, columns } satisfies PartHead)}\n`);
    for (const item of items) {
      work.rows.out++;
      observe(shape, item);
      writer.write(`${toWire(item)}\n`);
    }
  });
  return { path, outline: { columns, shape: toPlainShape(shape) } };
}

export function columnsOfPart(path: string): Outline["columns"] {
  const [first = ""] = readLines(path);
  return (JSON.parse(first) as PartHead).columns;
}

/** The items of some parts, as this process's wire JSON. */
export function* linesOfParts(paths: readonly string[], tick: () => void): Generator<string> {
  for (const path of paths) {
    let head: PartHead | undefined;
    for (const line of readLines(path)) {
      tick();
      if (head) yield line.replaceAll(head.mark, MARK);
      head ??= JSON.parse(line) as PartHead;
    }
  }
}

/** What a part says of a column, as text; a part's own decimals may be narrower than another's. */
function signature(column: PartColumn): string {
  const isComputed = column.storage === "native" && column.computed;
  return JSON.stringify(isComputed ? { ...column, type: column.type.name } : column);
}

/** The first part's columns. Those on which the other does not agree are only JSON. */
export function mergeColumns(a: Outline["columns"], b: Outline["columns"]): Outline["columns"] {
  const others = new Set(b.map(signature));
  return a.map((column) => (others.has(signature(column)) ? column : asJson(column)));
}

export function mergeOutlines(a: Outline, b: Outline): Outline {
  return { columns: mergeColumns(a.columns, b.columns), shape: MERGES.shape(a.shape, b.shape) };
}

/** A table of the parts' items, with each column that they all agree on back in its own storage. */
export function restored(table: Table, columns: Outline["columns"]): Table {
  const back = (kept: PartColumn, found: Column | undefined): Column => {
    const isExact = kept.storage === "native" && kept.computed && kept.type.digits !== undefined;
    if (kept.storage === "json" || isExact) return found ?? nullColumn(kept.name);
    const text = found ? spellingOf(table, found) : NULL_SQL;
    return { ...kept, sql: typed(text, kept.storage === "cell" ? TEXT : kept.type).sql };
  };
  if (table.open) {
    if (columns.length === 0) return table;
    return { ...table, columns: columns.map((kept) => back(kept, undefined)), base: undefined, open: false };
  }
  const byName = new Map(columns.map((kept) => [kept.name, kept]));
  const own = table.columns.map((found) => {
    const kept = byName.get(found.name);
    return kept ? back(kept, found) : found;
  });
  const texts = columns.filter(({ isDeclaredText }) => isDeclaredText).map(({ name }) => name);
  return withDeclaredText({ ...table, columns: own }, texts);
}
