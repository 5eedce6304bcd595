import type { CellType } from "../schema/cell-type.ts";
import type { Formats } from "../schema/formats.ts";
import { emptyShape, type Shape } from "../schema/shape.ts";
import type { ColumnStats } from "../schema/stats.ts";
import { NULL_SQL, type Sql } from "./sql/fragment.ts";
import { isExact, NULL, type SqlType, type Value } from "./sql/types.ts";

/** What a column's file showed of its formats, before any step removed rows. It travels with the column's values. */
export interface FileFormats {
  readonly known: Formats;
  /** Set if the file's cells have not been inspected yet, which takes a query. Gives all that they show. */
  readonly inspect?: () => Promise<Formats>;
  /** The column also has rows from other files or columns. */
  readonly isMixed?: boolean;
  /** For a column of records: the formats of a field inside them. */
  readonly ofField?: (name: string) => FileFormats | undefined;
  /** In a batch, the column's statistics over all the files. They replace those of the rows that reach a step. */
  readonly batchStats?: ColumnStats;
}

interface Named {
  /** The user's name for it. */
  readonly name: string;
  /** An expression over the table's plan, safe to put beside any operator. */
  readonly sql: Sql;
  /** Without it, only the recipe's `input` options are known. */
  readonly formats?: FileFormats;
  /** Its `sql` when it was read. While the two are the same, no step has changed its values. */
  readonly asRead?: Sql;
  /** The currencies of the amounts that its numbers were computed from. */
  readonly currencies?: readonly string[];
  /** The recipe says that it is text, so it is never read as anything else. */
  readonly isDeclaredText?: boolean;
  /** How the workbook that it came from showed it, such as `0.0%`. */
  readonly numberFormat?: string;
  /** For a tuple such as `(a, b)` inside an expression: its members, by which it is compared. */
  readonly members?: readonly Column[];
}

/** Text from an untyped format, as it was written; SQL null for an empty cell. */
export interface CellColumn extends Named {
  readonly storage: "cell";
  readonly cells: CellType;
  /** Set when no cell holds this delimiter, a quote or a line break. */
  readonly freeOf?: string;
  /** Whether every cell of its file is plainly words, or at least half of them. */
  readonly words?: "all" | "most";
}

/** Wire JSON (values/wire.ts) held as VARCHAR. SQL null is a missing field; JSON's null is the text `null`. */
export interface JsonColumn extends Named {
  readonly storage: "json";
  /** Describes all the values. It may be wider than need be, if rows were removed after it was measured. */
  readonly shape: Shape;
}

/** A DuckDB value: read from Parquet, or computed. */
export interface NativeColumn extends Named {
  readonly storage: "native";
  readonly type: SqlType;
  /** Computed numbers are written without trailing zeros, and to 15 digits when they are floating point. */
  readonly computed: boolean;
}

/** A field of a table. It stays in the form it came in, so what no step changes is never parsed or reprinted. */
export type Column = CellColumn | JsonColumn | NativeColumn;

/** What all the filled values of a column are stored as. What they mean is decided in types/typed.ts. */
export type Family = "number" | "text" | "date" | "boolean" | "list" | "record" | "mixed" | "empty" | "other";

/** Stands for a count of strings that is not known, and outweighs any that is. */
const MANY = 2 ** 40;

/** The shape of JSON about which nothing is known. Its infinite `digits` survive a merge. */
export const ANY_SHAPE: Shape = {
  ...emptyShape(),
  nulls: 1,
  booleans: 1,
  numbers: 1,
  strings: MANY,
  dates: 1,
  lists: 1,
  records: 1,
  digits: Infinity,
  spelled: true,
};

export function isUnknown(shape: Shape): boolean {
  return shape.digits === Infinity;
}

export function elementShape(shape: Shape): Shape {
  return isUnknown(shape) ? ANY_SHAPE : (shape.element ?? emptyShape());
}

export function computed(name: string, { sql, type }: Value): NativeColumn {
  return { storage: "native", name, sql, type, computed: true };
}

export function nullColumn(name: string): NativeColumn {
  return computed(name, { sql: NULL_SQL, type: NULL });
}

export function isNullColumn(column: Column): boolean {
  return column.storage === "native" && column.type.kind === "null";
}

export function jsonColumn(name: string, sql: Sql, shape: Shape): JsonColumn {
  return { storage: "json", name, sql, shape };
}

const COUNTS = [
  ["numbers", "number"],
  ["strings", "text"],
  ["dates", "date"],
  ["booleans", "boolean"],
  ["lists", "list"],
  ["records", "record"],
] as const;

const FAMILY_OF_KIND: Record<SqlType["kind"], Family> = {
  integer: "number",
  decimal: "number",
  float: "number",
  text: "text",
  boolean: "boolean",
  date: "date",
  json: "mixed",
  list: "list",
  struct: "record",
  map: "record",
  null: "empty",
  other: "other",
};

export function familyOf(column: Column): Family {
  if (column.storage === "cell") return column.cells.kind;
  if (column.storage === "native") return FAMILY_OF_KIND[column.type.kind];
  const { shape } = column;
  // JSON writes a date as a string, so dates beside strings are text.
  const present = COUNTS.filter(([count]) => shape[count] > 0 && !(count === "dates" && shape.strings > 0));
  return present.length > 1 ? "mixed" : (present[0]?.[1] ?? "empty");
}

function shapeOfType(type: SqlType): Shape {
  const shape = { ...emptyShape(), nulls: 1 };
  if (isExact(type)) return { ...shape, numbers: 1, digits: type.digits ?? 0, scale: type.scale ?? 0 };
  if (type.kind === "float") return { ...shape, numbers: 1, digits: 309, scale: 324 };
  if (type.kind === "json" || type.kind === "map") return ANY_SHAPE;
  if (type.kind === "list") return listShape(shapeOfType(type.element as SqlType));
  if (type.kind === "struct") return recordShape((type.fields ?? []).map(([name, of]) => [name, shapeOfType(of)]));
  if (type.kind === "boolean") return { ...shape, booleans: 1 };
  return type.kind === "null" ? shape : { ...shape, strings: MANY };
}

export function listShape(element: Shape): Shape {
  return { ...emptyShape(), lists: 1, element, spelled: element.spelled };
}

export function recordShape(fields: readonly (readonly [string, Shape])[]): Shape {
  return { ...emptyShape(), records: 1, fields: new Map(fields), spelled: fields.some(([, field]) => field.spelled) };
}

/** Whether some cells of a text column are numbers, which as JSON strings would be taken for text. */
export function hidesNumbers({ cells, isDeclaredText }: CellColumn): boolean {
  return cells.kind === "text" && cells.numbers === true && !isDeclaredText;
}

function shapeOfCells(column: CellColumn): Shape {
  const { cells } = column;
  const shape = { ...emptyShape(), nulls: 1 };
  switch (cells.kind) {
    case "empty":
      return shape;
    case "number":
      return { ...shape, numbers: 1, digits: cells.digits, scale: cells.scale, spelled: true };
    case "date":
      return cells.format === "iso"
        ? { ...shape, strings: MANY, spelled: cells.markers === true }
        : { ...shape, dates: 1, spelled: true };
    case "text":
      return column.words === "all"
        ? { ...shape, strings: 1, words: 1 }
        : { ...shape, strings: MANY, spelled: hidesNumbers(column) };
  }
}

/** Whether a column of JSON may hold numbers that came from cells, each with its text beside its value. */
export const holdsSpelledNumbers = (column: Column): boolean =>
  column.storage === "json" && column.shape.spelled && column.shape.numbers > 0;

/** The shape of a column's values once they are wire JSON. */
export function shapeOf(column: Column): Shape {
  if (column.storage === "json") return column.shape;
  if (column.storage === "cell") return shapeOfCells(column);
  return column.type.isInstant ? { ...emptyShape(), nulls: 1, dates: 1, spelled: true } : shapeOfType(column.type);
}

/** The currencies that any of these was computed from. */
export function currenciesBehind(columns: readonly Column[]): string[] {
  return [...new Set(columns.flatMap(({ currencies = [] }) => currencies))];
}

export function isNested(column: Column): boolean {
  const { lists, records } = shapeOf(column);
  return lists + records > 0;
}
