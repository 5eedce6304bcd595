// Gives a step a column with its inferred type (schema/column-type.ts). Most columns have one from how they are stored.
// For text and mixed values it depends on the rows that reach the step, whose statistics are gathered only if need be.
import { type InferredType, inferType, UNINSPECTED } from "../../schema/column-type.ts";
import { isAllDigits } from "../../schema/dates.ts";
import { declaredFormats, overridesOf, type ValueOptions } from "../../schema/declare.ts";
import type { Format, Formats } from "../../schema/formats.ts";
import { type ColumnSchema, inferSchema } from "../../schema/infer.ts";
import { warnOfMarkers } from "../../schema/problems.ts";
import type { ColumnStats } from "../../schema/stats.ts";
import type { Warn } from "../../values/problems/problem.ts";
import {
  type Column,
  elementShape,
  type Family,
  familyOf,
  type FileFormats,
  isUnknown,
  jsonColumn,
  shapeOf,
} from "../column.ts";
import { elementsOf, jsonField } from "../json/access.ts";
import { shapeAcrossPartitions } from "../partitions/partitions.ts";
import { amongElements, type RowContext } from "../row-context.ts";
import { Name, type Sql } from "../sql/fragment.ts";
import { annotated, type Table } from "../table.ts";
import { derivedFormats } from "./formats.ts";
import { declaredDateFormat, gatherStats, measure, needsStats, wordsIn } from "./gather.ts";

/** A column, and what its values mean. Every view of a column takes one of these. */
export type Typed<Stored extends Column = Column> = Stored & {
  readonly inferred: InferredType;
  /** For lists in JSON: an element, under the name that a lambda gives it. */
  readonly element?: Typed;
};

/**
 * What a step needs to know, each more than the last.
 * - `nulls`: which values are missing.
 * - `keys`: that, and whether they are dates.
 * - `order`: whether they are numbers, dates or text.
 * - `values`: the numbers and dates among them, however few.
 */
export type Need = "nulls" | "keys" | "order" | "values";

/** The family of a column's values by their meaning. Mismatches do not count. */
export function meaningOf(column: Typed): Family {
  const family = familyOf(column);
  const { meaning } = column.inferred;
  if (family === "number" && meaning === "date") return meaning;
  if (family !== "text" && family !== "mixed") return family;
  return meaning === "missing" ? "empty" : meaning === "text" ? family : meaning;
}

/** Whether a column of text has missing values that are not stored as null. */
export function hasWrittenNulls({ inferred }: Typed): boolean {
  return inferred.hasBlanks && (inferred.meaning === "number" || inferred.meaning === "date");
}

/** Whether what is known already answers the need, so that statistics could change nothing. */
function isSettled(context: RowContext, column: Column, need: Need): boolean {
  const words = wordsIn(column);
  if (words === "all") return true;
  if (need === "values") return false;
  const cells = column.storage === "cell" && column.cells.kind === "text" ? column.cells : undefined;
  const isStillMostlyWords = words === "most" && context.plan.facts.isWhole && column.sql === column.asRead;
  if (need === "order") return isStillMostlyWords && !cells?.numbers;
  if (isStillMostlyWords || (column.storage === "native" && column.computed)) return true;
  return cells?.markers === false && (need === "nulls" || cells.dates === false);
}

/** Caches statistics by a column's SQL, and then by the rows that they were gathered from. */
const gathered = new WeakMap<Sql, Map<unknown, Promise<ColumnStats[]>>>();

async function statsOf(context: RowContext, column: Column): Promise<ColumnStats> {
  const byRows = gathered.get(column.sql) ?? new Map<unknown, Promise<ColumnStats[]>>();
  const rows = context.spread ?? context.plan.facts.rows;
  const stats = byRows.get(rows) ?? gatherStats(context, [column]);
  gathered.set(column.sql, byRows.set(rows, stats));
  return (await stats)[0] as ColumnStats;
}

async function inferAmongRows(context: RowContext, column: Column): Promise<InferredType> {
  const { known = declaredFormats(context.db.valueOptions), inspect, isMixed, batchStats } = column.formats ?? {};
  const stats = batchStats ?? (await statsOf(context, column));
  const own = inferType(stats, known);
  // The whole file decides any format that these rows do not prove. Rows from several files prove nothing.
  const isOpen = (format: Format | undefined): boolean =>
    format !== undefined &&
    format.source !== "declared" &&
    (isMixed || format.source === "guessed" || format.basis !== undefined);
  const needsMark = stats.some(({ numbers }) => numbers?.["."]?.thousands || numbers?.[","]?.thousands);
  const needsFile =
    (needsMark && isOpen(own.formats.decimal)) || (own.formats.date?.example !== undefined && isOpen(own.formats.date));
  return inspect && needsFile ? inferType(stats, await inspect()) : own;
}

/** Under a date format such as `%Y%m%d`, the whole numbers of a typed file may be dates, as those of a CSV are. */
function mayBeDigitDates(context: RowContext, column: Column): boolean {
  const isStored = column.storage === "json" || (column.storage === "native" && !column.computed);
  return isStored && isAllDigits(declaredDateFormat(context, column) ?? "") && shapeOf(column).scale === 0;
}

async function typeFor(context: RowContext, column: Column, need: Need): Promise<InferredType> {
  const family = familyOf(column);
  const asStored = { ...UNINSPECTED, formats: column.formats?.known ?? {} };
  if (family === "number" && (need === "order" || need === "values") && mayBeDigitDates(context, column)) {
    const inferred = await inferAmongRows(context, column);
    return inferred.meaning === "date" ? inferred : asStored;
  }
  const isStoredDates = family === "date" && column.storage === "json";
  if (family !== "text" && family !== "mixed" && !isStoredDates) return asStored;
  if (isStoredDates ? need === "nulls" : isSettled(context, column, need)) return UNINSPECTED;

  const isDeclaredText = family === "text" && (column.isDeclaredText || context.db.valueOptions.types === "text");
  if (isDeclaredText && need !== "values") return UNINSPECTED;
  const inferred = await inferAmongRows(context, column);
  if (isDeclaredText) return { ...inferred, meaning: "text", mismatch: undefined, hint: undefined };
  if (inferred.hasMarkers && (inferred.meaning === "number" || inferred.meaning === "date"))
    warnOfMarkers(warnerOf(context), column.name, inferred.meaning);
  return inferred;
}

export const warnerOf = ({ db }: Pick<RowContext, "db">): Warn => db.warn.bind(db);

/** The column with the shape of the values that are there, where its known shape leaves their type open. */
export async function measured<Stored extends Column>(context: RowContext, column: Stored): Promise<Stored> {
  const isOpen = column.storage === "json" && (familyOf(column) === "mixed" || isUnknown(column.shape));
  return isOpen
    ? { ...column, shape: await shapeAcrossPartitions(context.db, column.name, () => measure(context, column)) }
    : column;
}

export async function typedFor<Stored extends Column>(
  context: RowContext,
  given: Stored,
  need: Need,
): Promise<Typed<Stored>> {
  const isUnmeasured = given.storage === "json" && isUnknown(given.shape);
  const column = isUnmeasured && need !== "nulls" ? await measured(context, given) : given;
  const inferred = isUnmeasured && need === "nulls" ? UNINSPECTED : await typeFor(context, column, need);
  return { ...column, inferred, element: undefined };
}

/** Like `typedFor`, but the elements of lists in JSON are typed too, at any depth. */
export async function typedWithElements(context: RowContext, given: Column, need: Need): Promise<Typed> {
  const column = await typedFor(context, given, need === "nulls" ? "keys" : need);
  if (column.storage !== "json" || column.shape.lists === 0) return column;
  const name = new Name();
  const formats = column.formats && derivedFormats(column.formats);
  const element = { ...jsonColumn(`${column.name}[…]`, name, elementShape(column.shape)), formats };
  const isPlain = need === "nulls" && familyOf(element) === "text";
  const inside = amongElements(context, elementsOf(column), name);
  return {
    ...column,
    element: isPlain ? { ...element, inferred: UNINSPECTED } : await typedWithElements(inside, element, need),
  };
}

/**
 * A file's table, with the formats of its columns. `schema` has those that its reader inferred. The others are inferred
 * together, from all the rows, when a step first needs them.
 */
export function withFileFormats(
  table: Table,
  options: ValueOptions,
  schema: readonly ColumnSchema[] = [],
  more: Formats = {},
): Table {
  const declared = { ...declaredFormats(options), ...more };
  const ofReader = new Map(schema.map((column) => [column.name, column]));
  let inspected: Promise<Map<string, Formats>> | undefined;
  const inspectAll = async (): Promise<Map<string, Formats>> => {
    const columns = own.columns.filter(({ formats }) => formats?.inspect);
    const stats = await gatherStats(own, columns);
    const file = { format: "typed", columns: columns.map(({ name }, index) => [name, stats[index] ?? []] as const) };
    const overrides = columns.map(() => overridesOf(options));
    return new Map(inferSchema(file, overrides).map(({ name, formats }) => [name, { ...formats, ...more }]));
  };
  const inspectAlone = async (column: Column, known: Formats): Promise<Formats> =>
    inferType(await statsOf(own, { ...column, formats: { known } }), known).formats;

  const formatsOf = (column: Column, isInner = false): FileFormats => {
    const inferred = ofReader.get(column.name);
    const known = inferred?.formats ?? declared;
    if (column.storage === "json" && column.shape.records > 0) {
      const fields = new Map<string, FileFormats>();
      const ofField = (name: string): FileFormats | undefined => {
        if (!fields.has(name) && column.shape.fields.has(name))
          fields.set(name, formatsOf(jsonField(column, name), true));
        return fields.get(name);
      };
      return { known, ofField };
    }
    if (inferred?.isPartial) {
      // What the scanner guessed from the cells that it saw gives way to what the others prove.
      const { decimal, date } = known;
      const open = {
        ...known,
        decimal: decimal && { ...decimal, example: undefined },
        date: date?.source === "declared" ? date : undefined,
      };
      return { known, inspect: () => inspectAlone(column, open) };
    }
    if (inferred || !needsStats(column)) return { known };
    if (isInner) return { known, inspect: () => inspectAlone(column, known) };
    return { known, inspect: async () => (await (inspected ??= inspectAll())).get(column.name) as Formats };
  };
  const own: Table = annotated(table, (column) => ({ ...column, formats: formatsOf(column), asRead: column.sql }));
  return own;
}
