// A batch's part file holds the rows that the row-by-row steps produce from one input file. Its first line describes
// the columns, and each other line is an item as wire JSON.
import { readLines, writeText } from "../../formats/files/line-file.ts";
import type { RecipeStep } from "../../recipe/recipe.ts";
import { type Formats, mergeFormats } from "../../schema/formats.ts";
import { type CellColumn, type Column, type NativeColumn, nullColumn } from "../../table/column.ts";
import { MERGES } from "../../table/partitions/partitions.ts";
import { withDeclaredText } from "../../table/types/declared.ts";
import { asWritten } from "../../table/types/as-written.ts";
import { FALSE, NULL_SQL } from "../../table/sql/fragment.ts";
import { TEXT, typed } from "../../table/sql/types.ts";
import { annotated, type Table } from "../../table/table.ts";
import { type PlainShape, toPlainShape } from "../../schema/plain-shape.ts";
import { emptyShape, observe } from "../../schema/shape.ts";
import { MARK, toWire } from "../../values/wire.ts";
import type { Flow } from "../flow.ts";
import type { Workspace } from "../workspace.ts";
import { columnsNamedIn } from "./stats.ts";

interface PartHead {
  /** The wire marker (values/wire.ts) of the process that wrote the file. */
  readonly mark: string;
  /** The columns' types and formats, which the JSON items do not record. */
  readonly columns: PartColumn[];
}

interface JsonPartColumn extends Pick<Column, "name" | "isDeclaredText" | "currencies"> {
  readonly storage: "json";
  /** The field was a column before an item step, which may have removed it. */
  readonly isFormer?: boolean;
}

type PartColumn = (Omit<CellColumn, "sql" | "formats"> | Omit<NativeColumn, "sql" | "formats"> | JsonPartColumn) & {
  readonly formats?: Formats;
};

/** What must be known of all the parts to make a table of any of them. It is plain JSON. */
export interface Outline {
  readonly columns: readonly PartColumn[];
  readonly shape: PlainShape;
}

function asJson({ name, isDeclaredText, currencies }: Column | PartColumn): PartColumn {
  return { storage: "json", name, isDeclaredText, currencies };
}

function partColumn(column: Column): PartColumn {
  const { name, isDeclaredText } = column;
  if (column.storage === "cell") return { storage: "cell", name, cells: column.cells, isDeclaredText };
  if (column.storage === "json" || /list|struct|map|null/.test(column.type.kind)) return asJson(column);
  const { type, computed, currencies } = column;
  return { storage: "native", name, type, computed, currencies, isDeclaredText };
}

/** The last stage cannot query the input file, so the formats of the columns that its steps name are inspected now. */
async function withFormats(
  table: Table,
  later: readonly RecipeStep[],
  describe: (column: Column) => PartColumn,
): Promise<PartColumn[]> {
  const named = new Set(columnsNamedIn(later, table));
  const columns: PartColumn[] = [];
  for (const column of table.columns) {
    const { known, inspect } = column.formats ?? {};
    const formats = inspect ? (named.has(column) ? await inspect() : undefined) : known;
    columns.push({ ...describe(column), formats });
  }
  return columns;
}

/** Past an item step, all that is still known is the formats and currencies that some fields had. */
async function columnsOf(flow: Flow, later: readonly RecipeStep[]): Promise<PartColumn[]> {
  if (flow.isTable) {
    const table = await flow.table();
    return table.bare === FALSE ? withFormats(table, later, partColumn) : [];
  }
  const start = flow.past?.start;
  if (!start?.isTable) return [];
  return withFormats(await start.table(), later, ({ name, currencies }) => ({
    storage: "json",
    name,
    currencies,
    isFormer: true,
  }));
}

/** `later` are the steps that will run on the parts. */
export async function writePart(
  work: Workspace,
  flow: Flow,
  later: readonly RecipeStep[],
): Promise<{ path: string; outline: Outline }> {
  const columns = await columnsOf(flow, later);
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

/**
 * Two parts can share a column's storage if its signature is equal. Decimal widths, currencies and formats may differ.
 */
function signature(column: PartColumn): string {
  const isComputed = column.storage === "native" && column.computed;
  return JSON.stringify({
    ...column,
    currencies: undefined,
    formats: undefined,
    ...(isComputed && { type: column.type.name }),
  });
}

const isFormer = (column: PartColumn): boolean => column.storage === "json" && column.isFormer === true;

/**
 * The first part's columns, with the formats and currencies of both. A column that differs between them becomes JSON.
 */
export function mergeColumns(a: Outline["columns"], b: Outline["columns"]): Outline["columns"] {
  const others = new Map(b.map((column) => [column.name, column]));
  const merged = a.map((column) => {
    const other = others.get(column.name);
    others.delete(column.name);
    const isShared = isFormer(column) || (other !== undefined && signature(other) === signature(column));
    const currencies = other?.currencies && [...new Set([...(column.currencies ?? []), ...other.currencies])];
    const formats =
      column.formats && other?.formats
        ? mergeFormats(column.formats, other.formats)
        : (column.formats ?? other?.formats);
    return { ...(isShared ? column : asJson(column)), formats, currencies: currencies ?? column.currencies };
  });
  return [...merged, ...[...others.values()].filter(isFormer)];
}

/** Whether any column has currencies or formats that would be lost if only the items were passed on. */
export const needsColumns = (columns: Outline["columns"]): boolean =>
  columns.some(
    ({ currencies, formats }) => currencies?.length || (formats?.decimal?.example ?? formats?.date?.example),
  );

export function mergeOutlines(a: Outline, b: Outline): Outline {
  return { columns: mergeColumns(a.columns, b.columns), shape: MERGES.shape(a.shape, b.shape) };
}

/** Convert each column of the parts' items from JSON back to the storage that it had in every part. */
export function restored(table: Table, columns: Outline["columns"]): Table {
  const back = (kept: PartColumn, found: Column | undefined): Column => {
    const formats = kept.formats ? { known: kept.formats } : found?.formats;
    const isExact = kept.storage === "native" && kept.computed && kept.type.digits !== undefined;
    if (kept.storage === "json" || isExact)
      return { ...(found ?? nullColumn(kept.name)), formats, currencies: kept.currencies };
    const text = found ? asWritten(table, found) : NULL_SQL;
    return { ...kept, formats, sql: typed(text, kept.storage === "cell" ? TEXT : kept.type).sql };
  };
  if (table.open) {
    const present = columns.filter((kept) => !isFormer(kept));
    if (present.length === 0) return table;
    return { ...table, columns: present.map((kept) => back(kept, undefined)), base: undefined, open: false };
  }
  const byName = new Map(columns.map((kept) => [kept.name, kept]));
  const own = annotated(table, (found) => {
    const kept = byName.get(found.name);
    return kept ? back(kept, found) : found;
  });
  const isAsLoaded = own.columns.every(({ storage }) => storage === "json");
  const texts = columns.filter(({ isDeclaredText }) => isDeclaredText).map(({ name }) => name);
  return withDeclaredText(isAsLoaded ? own : { ...own, base: table.base }, texts);
}
