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

interface JsonPartColumn extends Pick<Column, "name" | "isDeclaredText" | "currencies"> {
  readonly storage: "json";
  /** It was a column before an item step, and may be gone. */
  readonly isFormer?: boolean;
}

type PartColumn = Omit<CellColumn, "sql"> | Omit<NativeColumn, "sql"> | JsonPartColumn;

/** What must be known of all the parts to make a table of any of them. It is plain JSON. */
export interface Outline {
  readonly columns: readonly PartColumn[];
  readonly shape: PlainShape;
}

function asJson({ name, isDeclaredText, currencies }: Column | PartColumn): JsonPartColumn {
  return { storage: "json", name, isDeclaredText, currencies };
}

function partColumn(column: Column): PartColumn {
  const { name, isDeclaredText } = column;
  if (column.storage === "cell") return { storage: "cell", name, cells: column.cells, isDeclaredText };
  if (column.storage === "json" || /list|struct|map|null/.test(column.type.kind)) return asJson(column);
  const { type, computed, currencies } = column;
  return { storage: "native", name, type, computed, currencies, isDeclaredText };
}

/** Past an item step, all that is still known is which currencies some fields were computed from. */
async function columnsOf(flow: Flow): Promise<PartColumn[]> {
  if (flow.isTable) {
    const table = await flow.table();
    return table.bare === FALSE ? table.columns.map(partColumn) : [];
  }
  const start = flow.past?.start;
  const former = start?.isTable ? (await start.table()).columns : [];
  const amounts = former.filter(({ currencies = [] }) => currencies.length > 0);
  return amounts.map(({ name, currencies }) => ({ storage: "json", name, currencies, isFormer: true }));
}

export async function writePart(work: Workspace, flow: Flow): Promise<{ path: string; outline: Outline }> {
  const columns = await columnsOf(flow);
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

/** What a part says of a column, as text. Its decimals may be narrower than another's, and its currencies fewer. */
function signature(column: PartColumn): string {
  const isComputed = column.storage === "native" && column.computed;
  return JSON.stringify({ ...column, currencies: undefined, ...(isComputed && { type: column.type.name }) });
}

const isFormer = (column: PartColumn): boolean => column.storage === "json" && column.isFormer === true;

/** The first part's columns, with the currencies of both. Those on which the other does not agree are only JSON. */
export function mergeColumns(a: Outline["columns"], b: Outline["columns"]): Outline["columns"] {
  const others = new Map(b.map((column) => [column.name, column]));
  const merged = a.map((column) => {
    const other = others.get(column.name);
    others.delete(column.name);
    const isShared = isFormer(column) || (other !== undefined && signature(other) === signature(column));
    const currencies = other?.currencies && [...new Set([...(column.currencies ?? []), ...other.currencies])];
    return { ...(isShared ? column : asJson(column)), currencies: currencies ?? column.currencies };
  });
  return [...merged, ...[...others.values()].filter(isFormer)];
}

export const hasAmounts = (columns: Outline["columns"]): boolean =>
  columns.some(({ currencies }) => currencies?.length);

export function mergeOutlines(a: Outline, b: Outline): Outline {
  return { columns: mergeColumns(a.columns, b.columns), shape: MERGES.shape(a.shape, b.shape) };
}

/** A table of the parts' items, with each column that they all agree on back in its own storage. */
export function restored(table: Table, columns: Outline["columns"]): Table {
  const back = (kept: PartColumn, found: Column | undefined): Column => {
    const isExact = kept.storage === "native" && kept.computed && kept.type.digits !== undefined;
    if (kept.storage === "json" || isExact) {
      const column = found ?? nullColumn(kept.name);
      return kept.currencies?.length ? { ...column, currencies: kept.currencies } : column;
    }
    const text = found ? spellingOf(table, found) : NULL_SQL;
    return { ...kept, sql: typed(text, kept.storage === "cell" ? TEXT : kept.type).sql };
  };
  if (table.open) {
    const present = columns.filter((kept) => !isFormer(kept));
    if (present.length === 0) return table;
    return { ...table, columns: present.map((kept) => back(kept, undefined)), base: undefined, open: false };
  }
  const byName = new Map(columns.map((kept) => [kept.name, kept]));
  const own = table.columns.map((found) => {
    const kept = byName.get(found.name);
    return kept ? back(kept, found) : found;
  });
  const texts = columns.filter(({ isDeclaredText }) => isDeclaredText).map(({ name }) => name);
  return withDeclaredText({ ...table, columns: own }, texts);
}
