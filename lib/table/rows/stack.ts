// Putting values from several sources into one column, and several tables into one. No value is changed, and each keeps
// its meaning: a date stays that date, and a cell is one key whether its own column was numbers or text.
import type { CellType, TextCells } from "../../schema/cell-type.ts";
import { orderOf } from "../../schema/dates.ts";
import { warnOfMixedOrder } from "../../schema/problems.ts";
import { mergeShapes } from "../../schema/shape.ts";
import { type Column, currenciesBehind, familyOf, isNullColumn, jsonColumn, nullColumn, shapeOf } from "../column.ts";
import { tableOfJson } from "../json/documents.ts";
import { asJson, bareColumn, fieldJson, itemJson, untypedJson, wholeItem } from "../json/encode.ts";
import { isMarked, marked } from "../json/marks.ts";
import { printScalar } from "../json/print.ts";
import { type Output, union } from "../plan/nodes.ts";
import type { RowContext } from "../row-context.ts";
import { mapSequentially } from "../sequential.ts";
import { list, Name, NULL_SQL, raw, sql, type Sql } from "../sql/fragment.ts";
import { share, sharing } from "../sql/share.ts";
import { TEXT, typed } from "../sql/types.ts";
import { findColumn, newTable, sequenced, type Table } from "../table.ts";
import { asWritten, stringText } from "../types/as-written.ts";
import { ambiguousDateIn, datesAmong, formatOf } from "../types/dates.ts";
import { sharedFormats, stackedFormats, withFormatsOf } from "../types/formats.ts";
import { meaningOf, type Typed, typedFor, warnerOf } from "../types/typed.ts";
import { holdIfWide } from "./store.ts";

/** A column, and the rows that its values belong to. */
type Source = readonly [RowContext, Column];

function mergeTexts(a: TextCells, b: TextCells): TextCells {
  const markers = a.markers !== false || b.markers !== false;
  const dates = a.dates !== false || b.dates !== false;
  return { kind: "text", formulas: a.formulas || b.formulas, numbers: a.numbers || b.numbers, markers, dates };
}

function mergeCells(a: CellType, b: CellType): CellType | undefined {
  if (a.kind === "empty" || b.kind === "empty") return a.kind === "empty" ? b : a;
  if (a.kind === "text" && b.kind === "text") return mergeTexts(a, b);
  if (a.kind === "number" && b.kind === "number" && a.decimal === b.decimal && a.thousands === b.thousands) {
    const widths = { digits: Math.max(a.digits, b.digits), scale: Math.max(a.scale, b.scale) };
    return { ...a, ...widths, long: a.long || b.long, markers: a.markers || b.markers, padded: a.padded || b.padded };
  }
  if (a.kind === "date" && b.kind === "date" && a.format === b.format && !a.ambiguous === !b.ambiguous)
    return { ...a, time: a.time || b.time, zoned: a.zoned || b.zoned, markers: a.markers || b.markers };
  return undefined;
}

/** Declared text stays declared beside other text, such as a literal. Otherwise its type would be inferred again. */
function staysText(columns: readonly Column[]): true | undefined {
  const areTexts = columns.every((column) => familyOf(column) === "text" || familyOf(column) === "empty");
  return (areTexts && columns.some((column) => column.isDeclaredText)) || undefined;
}

/** Beside a column that is declared text, the cells of an untyped file are text too, whatever they look like. */
function asDeclared(column: Column): Column {
  if (column.storage !== "cell" || column.cells.kind === "empty" || column.isDeclaredText) return column;
  return { ...column, cells: { kind: "text", formulas: true, isDeclared: true }, isDeclaredText: true };
}

/** One storage for the values of both, if they have one other than JSON. */
function merged(a: Column, b: Column): Column | undefined {
  const shared = {
    formats: sharedFormats([a, b]),
    isDeclaredText: staysText([a, b]),
    numberFormat: a.numberFormat === b.numberFormat ? a.numberFormat : undefined,
  };
  if (a.storage === "cell" && b.storage === "cell") {
    const cells = mergeCells(a.cells, b.cells);
    const freeOf = a.freeOf === b.freeOf ? a.freeOf : undefined;
    return (
      cells && { ...a, ...shared, cells, freeOf, words: a.words === "all" && b.words === "all" ? "all" : undefined }
    );
  }
  if (a.storage !== "native" || b.storage !== "native") return undefined;
  if (a.type.name !== b.type.name || a.computed !== b.computed || !a.type.isInstant !== !b.type.isInstant)
    return undefined;
  return { ...((a.type.digits ?? 0) >= (b.type.digits ?? 0) ? a : b), ...shared, currencies: currenciesBehind([a, b]) };
}

/** Text that is dates in some format, with each date marked, so that it need not be read again beside other text. */
function withDatesMarked(context: RowContext, column: Typed): Column {
  const json = sharing(column, (each) =>
    share(printScalar(datesAmong(context, each), true), (iso) => {
      const date = marked("date", iso, asWritten(context, each));
      return sql`coalesce(${date}, ${fieldJson(context, each, "wire")})`;
    }),
  );
  return {
    ...jsonColumn(column.name, json, { ...shapeOf(column), dates: 1, words: 0, spelled: true }),
    formats: column.formats,
  };
}

/** Typed text, with what looks like a number marked as a cell of an untyped format is. */
function withCellsMarked(context: RowContext, column: Column): Column {
  const json = sharing(asJson(context, column), (each) => {
    const isString = sql`starts_with(${each}, '"') and not ${isMarked(each)}`;
    return sql`(case when ${isString} then ${share(stringText(each.sql), untypedJson)} else ${each} end)`;
  });
  return { ...jsonColumn(column.name, json, { ...shapeOf(column), spelled: true }), formats: column.formats };
}

function warnOfOrders(context: RowContext, dates: readonly Typed[]): void {
  const known = dates.filter((column) => ambiguousDateIn(column) === undefined);
  const orders = new Set(known.map((column) => orderOf(formatOf(column) ?? "")));
  if (!orders.has("day") || !orders.has("month")) return;
  const names = known.map(({ name }) => name);
  warnOfMixedOrder(warnerOf(context), names);
}

/** The columns, each in a form that keeps its meaning beside the others. One that needs no change is given back. */
async function keepingMeaning(sources: readonly Source[]): Promise<Column[]> {
  const filled = sources.filter(([, column]) => familyOf(column) !== "empty");
  const [first] = filled;
  if (first === undefined || filled.length === 1) return sources.map(([, column]) => column);
  const hasDeclaredText = filled.some(([, column]) => column.isDeclaredText && column.storage !== "native");
  const areAllText = filled.every(([, column]) => column.storage === "cell" || familyOf(column) === "text");
  if (hasDeclaredText && areAllText) return sources.map(([, column]) => asDeclared(column));
  const typedColumns = new Map<Column, Typed>();
  for (const [context, column] of filled) typedColumns.set(column, await typedFor(context, column, "keys"));
  const dates = [...typedColumns.values()].filter((column) => meaningOf(column) === "date");
  warnOfOrders(first[0], dates);
  const isOneFormat = dates.length === filled.length && new Set(dates.map(formatOf)).size === 1;
  const hasUntypedNumbers = filled.some(([, column]) => column.storage === "cell" && column.cells.kind === "number");
  return sources.map(([context, column]) => {
    const own = typedColumns.get(column);
    if (own === undefined || familyOf(column) !== "text") return column;
    const isFormattedDates = dates.includes(own) && own.inferred.dates.inFormat && ambiguousDateIn(own) === undefined;
    if (isFormattedDates && !isOneFormat) return withDatesMarked(context, own);
    return hasUntypedNumbers && column.storage !== "cell" ? withCellsMarked(context, column) : column;
  });
}

/** Gives SQL for one of some options, which are all in one storage. In JSON, null may be the text `null`. */
export type Chooser = (options: Sql[], isJson: boolean) => Sql;

/** Chooses the first of two options where a condition holds, and the second elsewhere. */
export function firstWhen(condition: Sql): Chooser {
  return (options) => sql`(case when ${condition} then ${list(options, " else ")} end)`;
}

/** Like `oneOf`, for columns whose types need not be inferred, such as two of the same field. */
export function combined(context: RowContext, columns: readonly Column[], choose: Chooser): Column {
  const name = columns[0]?.name ?? "value";
  const [first, ...others] = columns.filter((column) => !isNullColumn(column));
  if (first === undefined) return nullColumn(name);
  const shared = others.reduce<Column | undefined>((all, column) => all && merged(all, column), first);
  if (shared && shared.storage !== "json") {
    const nothing = typed(NULL_SQL, shared.storage === "cell" ? TEXT : shared.type).sql;
    const options = columns.map((column) => (isNullColumn(column) ? nothing : column.sql));
    return { ...shared, name, sql: choose(options, false) };
  }
  const options = columns.map((column) => fieldJson(context, column, "wire"));
  const json = jsonColumn(name, choose(options, true), columns.map(shapeOf).reduce(mergeShapes));
  return {
    ...json,
    formats: stackedFormats([first, ...others]),
    isDeclaredText: staysText([first, ...others]),
    currencies: currenciesBehind(columns),
  };
}

/** One column, with the first's name, whose value is that of one of these. */
export async function oneOf(context: RowContext, columns: readonly Column[], choose: Chooser): Promise<Column> {
  return combined(context, await keepingMeaning(columns.map((column) => [context, column])), choose);
}

/** For each field of these tables, its column in each; undefined where a table lacks it. */
function aligned(tables: readonly Table[]): (Column | undefined)[][] {
  const fields: (Column | undefined)[][] = [];
  const nameOf = (field: readonly (Column | undefined)[]): string => field.find(Boolean)?.name ?? "";
  tables.forEach((table, index) => {
    const names = new Set(fields.map(nameOf));
    const taken = new Set<Column>();
    for (const field of fields) {
      const column = findColumn(table, nameOf(field));
      const isAnothers = column !== undefined && column.name !== nameOf(field) && names.has(column.name);
      if (column && !isAnothers && !taken.has(column)) taken.add((field[index] = column));
    }
    for (const column of table.columns) {
      if (!taken.has(column)) fields.push(tables.map((_, at) => (at === index ? column : undefined)));
    }
  });
  return fields;
}

async function withMeaningKept(tables: readonly Table[]): Promise<Table[]> {
  const replacements = new Map<Column, Column>();
  for (const field of aligned(tables)) {
    const sources = field.flatMap((column, index): Source[] => (column ? [[tables[index] as Table, column]] : []));
    const kept = await keepingMeaning(sources);
    sources.forEach(([, column], index) => replacements.set(column, kept[index] as Column));
  }
  return tables.map((table) => ({
    ...table,
    columns: table.columns.map((column) => replacements.get(column) ?? column),
  }));
}

/** Stack two tables or more. A row's `part` is the index of its table, and `position` its rank in that table's order. */
export async function stackWithPositions(
  given: readonly Table[],
): Promise<{ table: Table; part: Name; position: Name }> {
  const first = given[0] as Table;
  const tables = await withMeaningKept(await mapSequentially(given, holdIfWide));
  const part = new Name();
  const position = new Name();
  const branches = tables.map(sequenced).map(([table, sequence], index) => {
    const outputs: Output[] = [
      [part, sql`${index}`],
      [position, sequence],
    ];
    return { input: table.plan, outputs };
  });
  const gather = (options: readonly Sql[]): Name => {
    const name = new Name();
    options.forEach((option, index) => branches[index]?.outputs.push([name, option]));
    return name;
  };
  const together = (columns: readonly Column[]): Table =>
    newTable(first.db, union(branches), columns, [{ sql: part }, { sql: position }]);
  if (tables.some((table) => bareColumn(table) !== undefined || table.base !== undefined)) {
    const shape = tables.map((table) => shapeOf(wholeItem(table))).reduce(mergeShapes);
    const item = jsonColumn("value", gather(tables.map((table) => itemJson(table, "wire"))), shape);
    return { table: withFormatsOf(tables, tableOfJson(together([]), item)), part, position };
  }
  const columns = aligned(tables).map((field) => {
    const { name } = field.find(Boolean) as Column;
    const absent = jsonColumn(name, raw("null::varchar"), shapeOf(nullColumn(name)));
    const options = tables.map((_, index) => field[index] ?? absent);
    return combined(first, options, gather);
  });
  return { table: together(columns), part, position };
}

/** The rows of these tables, one table after another. */
export async function stack(given: readonly [Table, ...Table[]]): Promise<Table> {
  const filled = given.filter((table) => !table.open || table.columns.length > 0);
  return filled.length <= 1 ? (filled[0] ?? given[0]) : (await stackWithPositions(filled)).table;
}
