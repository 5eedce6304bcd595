// When two values are the same: as keys of one collection, as keys of two, and in an expression. A null key is SQL null.
import { LEADING_ZEROS, type Loose, looseText } from "../algorithms/matching/fold.ts";
import { proofText } from "../algorithms/matching/proof.ts";
import { MOST_SIGNIFICANT_DIGITS } from "../schema/numbers.ts";
import { ambiguity } from "../schema/problems.ts";
import { isList, isRecord, type Item, Spelled, textOf } from "../values/item.ts";
import { keyOf } from "../values/json-write.ts";
import { canonicalNumeral } from "../values/numeral.ts";
import { fromWire } from "../values/wire.ts";
import { type Column, type Family, familyOf, isNested, nullColumn } from "./column.ts";
import { columnAt, columnsAt } from "./json/access.ts";
import { bareColumn, fieldJson } from "./json/encode.ts";
import { asShown, printScalar } from "./json/print.ts";
import type { RowContext } from "./row-context.ts";
import { currenciesOf, currencySql } from "./types/currencies.ts";
import { datesAmong, ambiguousDateIn, formatOf, isAmbiguous } from "./types/dates.ts";
import { isNullSql, textView } from "./types/nulls.ts";
import { isTooWide, numbersAmong, numeralsAmong } from "./types/numbers.ts";
import { meaningOf, typedFor, type Typed } from "./types/typed.ts";
import { asWritten } from "./types/as-written.ts";
import { booleanView } from "./types/views.ts";
import { FALSE, firstFilled, literal, NULL_SQL, raw, sql, type Sql } from "./sql/fragment.ts";
import { share, sharing } from "./sql/share.ts";
import { castTo, commonDateType, commonNumberType, fitsExactly, MAX_DIGITS, typed, type Value } from "./sql/types.ts";
import { findColumn, type Table } from "./table.ts";
import { mapSequentially } from "./sequential.ts";

/** A typed column, and the rows that its values belong to. */
export type ColumnInContext = readonly [RowContext, Typed];

const NO_KEY = raw("null::varchar");

/** Passes each value to a JavaScript function as wire JSON. A missing value gives null. */
export function byCallback(
  context: RowContext,
  column: Typed,
  name: string,
  key: (json: string) => string | null,
): Sql {
  const json = sharing(
    column,
    (each) => sql`(case when not ${isNullSql(each)} then ${fieldJson(context, each, "wire")} end)`,
  );
  return context.db.callback(name, key, json);
}

/** By default a key ignores no difference. */
const STRICT: Loose = [];

/**
 * A text without the differences that `loose` ignores. ASCII is handled in SQL. With `spaces`, a blank text is null.
 */
function loosened(context: RowContext, text: Sql, loose: Loose): Sql {
  if (loose.length === 0) return text;
  const key = share(text, (given) => {
    let plain = given;
    if (loose.includes("case")) plain = sql`lower(${plain})`;
    if (loose.includes("spaces")) plain = sql`trim(regexp_replace(${plain}, '  +', ' ', 'g'))`;
    if (loose.includes("zeros")) plain = sql`regexp_replace(${plain}, ${literal(LEADING_ZEROS)}, '\\1\\2', 'g')`;
    const other = context.db.callback(`loose_${loose.join("_")}`, (each) => looseText(each, loose), given);
    return sql`(case when regexp_full_match(${given}, '[ -~]*') then ${plain} else ${other} end)`;
  });
  return loose.includes("spaces") ? sql`nullif(${key}, '')` : key;
}

/** An item with each of its texts loosened, at any depth. */
function looseItem(item: Item, loose: Loose): Item {
  if (loose.length === 0) return item;
  if (isList(item)) return item.map((each) => looseItem(each, loose));
  if (isRecord(item)) {
    return Object.fromEntries(Object.entries(item).map(([name, each]) => [name, looseItem(each as Item, loose)]));
  }
  const isText = typeof item === "string" || (item instanceof Spelled && item.kind === "cell");
  return isText ? looseText(textOf(item) ?? "", loose) : item;
}

/** Equal exactly for deeply equal values, whatever their storage. Slow: it passes through JavaScript. */
function deepKey(context: RowContext, column: Typed, loose = STRICT): Sql {
  const name = ["canonical", ...loose].join("_");
  return byCallback(context, column, name, (json) => keyOf(looseItem(fromWire(json), loose)));
}

function textKeyOfItem(item: Item): string | null {
  return isList(item) || isRecord(item) ? `\0${keyOf(item)}` : (textOf(item) ?? null);
}

/** Equal for scalars that are written alike, and for deeply equal lists and records. */
function textKey(context: RowContext, column: Typed, loose = STRICT): Sql {
  if (!isNested(column)) return loosened(context, textView(context, column).sql, loose);
  const name = ["spelled", ...loose].join("_");
  return byCallback(context, column, name, (json) => textKeyOfItem(looseItem(fromWire(json), loose)));
}

/** What a column's keys are, when all of them are one thing. Amounts stay text as keys. */
function keyFamily(column: Typed): Family {
  const meaning = meaningOf(column);
  const { mismatch, numbers } = column.inferred;
  const isText = mismatch !== undefined || (meaning === "number" && numbers.inText);
  return isText || (meaning === "empty" && familyOf(column) !== "empty") ? familyOf(column) : meaning;
}

/** A workbook's doubles to the 15 digits that it shows, so that 0.1 + 0.2 is 0.3. */
export function withoutNoise({ formats }: Column, numbers: Value): Value {
  const { digits = MAX_DIGITS, scale = MAX_DIGITS } = numbers.type;
  if (!formats?.known.isDouble || scale === 0 || digits + scale <= MOST_SIGNIFICANT_DIGITS) return numbers;
  const shown = (number: Sql): Sql => typed(sql`printf('%.15g', ${number}::double)`, numbers.type).sql;
  return {
    ...numbers,
    sql: share(
      numbers.sql,
      (number) => sql`(case when abs(${number}) < 1e15 then ${shown(number)} else ${number} end)`,
    ),
  };
}

/** The numbers of a column as `=` and `<` see them: a floating-point result counts by the digits that are shown. */
export function comparedNumbers(column: Column, numbers: Value): Value {
  const isUnrounded = column.storage === "native" && column.computed && numbers.type.kind === "float";
  return isUnrounded ? { ...numbers, sql: asShown(numbers) } : withoutNoise(column, numbers);
}

/** Text that equal numbers share, at any size; null for any other value. */
function numeralKey(context: RowContext, column: Typed): Sql {
  const numbers = comparedNumbers(column, numbersAmong(context, column));
  if (fitsExactly(numbers.type) && (numbers.type.digits ?? 0) <= 21 && (numbers.type.scale ?? 0) <= 6)
    return printScalar(numbers, true);
  const isPrinted = column.storage === "native" || column.formats?.known.isDouble;
  const numerals = isPrinted ? printScalar(numbers, true) : numeralsAmong(context, column);
  return context.db.callback("numeral", canonicalNumeral, numerals);
}

function numberKeys(columns: readonly ColumnInContext[]): Sql[] {
  const numbers = columns.map(([context, column]) => comparedNumbers(column, numbersAmong(context, column)));
  const type = commonNumberType(numbers.map((number) => number.type));
  const isFloats = numbers.every(
    (number, index) => number.type.kind === "float" && !isTooWide(columns[index]?.[1] as Typed, number),
  );
  if (fitsExactly(type) || isFloats) return numbers.map((number) => castTo(number, type).sql);
  return columns.map(([context, column]) => numeralKey(context, column));
}

function dateKeys(columns: readonly ColumnInContext[]): Sql[] {
  const dates = columns.map(([context, column]) => datesAmong(context, column));
  const type = commonDateType(dates.map((date) => date.type));
  return dates.map((date) => castTo(date, type).sql);
}

/** Text that equal moments share, whatever their type; null for any other value. */
function momentKey(context: RowContext, column: Typed): Sql {
  const text = printScalar(datesAmong(context, column), true);
  return sql`regexp_replace(${text}, '(T00:00:00)?Z?$', '')`;
}

/** Keys that go cell by cell: each number or date by its value, and anything else by its text. */
export function cellKeys(
  columns: readonly ColumnInContext[],
  kind: "number" | "date",
  withCurrency = false,
  loose = STRICT,
): Sql[] {
  return columns.map(([context, column]) =>
    sharing(column, (each) => {
      const value = kind === "date" ? momentKey(context, each) : numeralKey(context, each);
      const hasCurrency = withCurrency && each.inferred.numbers.currencies.length > 0;
      const key = hasCurrency ? sql`${value} || coalesce(${currencySql(context, each)}, '')` : value;
      return firstFilled([key, textKey(context, each, loose)]);
    }),
  );
}

/** The key of a column's values among themselves: `1.0` is `1`, but in JSON `1` is not `"1"`. */
export function keyOfTyped(context: RowContext, column: Typed, loose = STRICT): Sql {
  const family = keyFamily(column);
  if (family === "empty") return NO_KEY;
  if (column.storage === "native" && column.type.kind !== "text" && !isNested(column)) return column.sql;
  if (family === "number") return numberKeys([[context, column]])[0] as Sql;
  if (family === "boolean") return booleanView(context, column).sql;
  // Within one column, ambiguous dates all have the same day and month order, so their text tells them apart.
  if (family === "date" && ambiguousDateIn(column) === undefined) return datesAmong(context, column).sql;
  // Numbers beside cells of text were stacked from columns that one file would have held as text.
  const isByText = family === "text" || family === "date" || column.inferred.hasNumberCells;
  return isByText ? textKey(context, column, loose) : deepKey(context, column, loose);
}

export async function columnKey(context: RowContext, column: Column, loose = STRICT): Promise<Sql> {
  return keyOfTyped(context, await typedFor(context, column, "keys"), loose);
}

/** The key of an identifier, such as a mail address or a phone number. Null for a placeholder, which proves nothing. */
export async function proofKey(context: RowContext, given: Column): Promise<Sql> {
  const column = await typedFor(context, given, "keys");
  const family = keyFamily(column);
  const key = keyOfTyped(context, column);
  const isText = (family === "text" || family === "mixed") && !isNested(column);
  const proof = context.db.callback("proof", proofText, textView(context, column));
  return isText ? proof : sql`(case when ${proof} is not null then ${key} end)`;
}

export function columnKeys(context: RowContext, columns: readonly Column[], loose = STRICT): Promise<Sql[]> {
  return mapSequentially(columns, (column) => columnKey(context, column, loose));
}

const bareKey = (table: Table): Sql => sql`(${bareColumn(table) ? table.bare : FALSE})::boolean`;

/** Keys that are all equal exactly for deeply equal rows. */
export async function rowKeys(table: Table, loose = STRICT): Promise<Sql[]> {
  const absences = table.columns.flatMap((column) => (column.storage === "json" ? [sql`(${column} is null)`] : []));
  return [...(await columnKeys(table, table.columns, loose)), ...absences, bareKey(table)];
}

/** The keys for a `by` option: its fields, or the whole row when it is left out. */
export function keysBy(table: Table, by: readonly string[] | undefined, loose = STRICT): Promise<Sql[]> {
  if (by === undefined) return rowKeys(table, loose);
  return columnKeys(table, columnsAt(table, by), loose);
}

/** Whether both columns have ambiguous dates in the same format, which can only be matched by their text. */
function haveSameAmbiguity(a: Typed, b: Typed): boolean {
  return ambiguousDateIn(a) !== undefined && ambiguousDateIn(b) !== undefined && formatOf(a) === formatOf(b);
}

async function typedPair(
  left: RowContext,
  a: Column,
  right: RowContext,
  b: Column,
  need: "keys" | "order",
): Promise<[ColumnInContext, ColumnInContext]> {
  const first = await typedFor(left, a, need);
  const second = await typedFor(right, b, meaningOf(first) === "date" ? "order" : need);
  const again = meaningOf(second) === "date" ? await typedFor(left, a, "order") : first;
  return [
    [left, again],
    [right, second],
  ];
}

function keysOfPair(pair: readonly [ColumnInContext, ColumnInContext], loose: Loose): Sql[] {
  const [[left, a], [, b]] = pair;
  const byText = (): Sql[] => pair.map(([context, column]) => textKey(context, column, loose));
  if (keyFamily(a) === "number" && keyFamily(b) === "number") return numberKeys(pair);
  if (meaningOf(a) !== "date" || meaningOf(b) !== "date") return byText();
  if (haveSameAmbiguity(a, b)) {
    const what = `in ${JSON.stringify(a.name)}, ${JSON.stringify(ambiguousDateIn(a))} could be day or month first`;
    left.db.warn(
      "ambiguous-date",
      `${what}. Both collections were taken to agree; set input.dateFormat to say so.`,
      ambiguity("date", a.name, "", formatOf(a))[1],
    );
    return byText();
  }
  return keyFamily(a) === "date" && keyFamily(b) === "date" ? dateKeys(pair) : cellKeys(pair, "date", false, loose);
}

/** Keys for two collections, typed together: as numbers or dates when both columns are, else by their text. */
export async function pairKeys(
  left: RowContext,
  a: Column,
  right: RowContext,
  b: Column,
  loose = STRICT,
): Promise<[Sql, Sql]> {
  return keysOfPair(await typedPair(left, a, right, b, "keys"), loose) as [Sql, Sql];
}

/** Like `pairKeys`, for values that are compared and not matched: numbers go cell by cell, beside mismatches too. */
export async function pairValues(
  left: RowContext,
  a: Column,
  right: RowContext,
  b: Column,
  loose = STRICT,
): Promise<[Sql, Sql]> {
  const pair = await typedPair(left, a, right, b, "order");
  const columns = pair.map(([, column]) => column);
  const hasNumbers = columns.every((column) => meaningOf(column) === "number" || column.inferred.numbers.count > 0);
  const isClear = columns.every((column) => !isAmbiguous(column));
  const isPlain = columns.every((column) => keyFamily(column) === "number");
  if (!hasNumbers || !isClear || isPlain) return keysOfPair(pair, loose) as [Sql, Sql];
  // A plus before so many digits is part of a phone number, and no sign.
  const plusOf = ([context, column]: ColumnInContext): Sql =>
    sql`(case when regexp_full_match(${asWritten(context, column)}, ' *\\+[\\d ]{7,}') then '+' else '' end)`;
  const keys = cellKeys(pair, "number", true, loose);
  return pair.map((side, index) => sql`(${keys[index] as Sql} || ${plusOf(side)})`) as [Sql, Sql];
}

/** The fields of two tables side by side, by name. One that a table lacks is a null column there. */
export function alignColumns(left: Table, right: Table): [Column, Column][] {
  const matched = new Set<Column>();
  const pairs = left.columns.map((column): [Column, Column] => {
    const other = findColumn(right, column.name);
    if (other === undefined || findColumn(left, other.name) !== column) return [column, nullColumn(column.name)];
    matched.add(other);
    return [column, other];
  });
  const others = right.columns.filter((column) => !matched.has(column));
  return [...pairs, ...others.map((column): [Column, Column] => [nullColumn(column.name), column])];
}

/** Keys for a `by` option over two collections, or for their whole rows when it is left out. */
export async function pairKeysBy(
  left: Table,
  right: Table,
  by: readonly string[] | undefined,
  loose = STRICT,
  pair = pairKeys,
): Promise<[Sql[], Sql[]]> {
  const pairs = by?.map((name): [Column, Column] => [columnAt(left, name), columnAt(right, name)]);
  const keys = await mapSequentially(pairs ?? alignColumns(left, right), ([a, b]) => pair(left, a, right, b, loose));
  if (by === undefined) keys.push([bareKey(left), bareKey(right)]);
  return [keys.map(([key]) => key), keys.map(([, key]) => key)];
}

/** For the operands of `=` and `in`, a key each, all of one type. Numbers and dates go cell by cell. */
export function operandKeys(context: RowContext, operands: readonly Typed[]): Sql[] {
  const filled = operands.filter((operand) => familyOf(operand) !== "empty");
  const columns = filled.map((operand): ColumnInContext => [context, operand]);
  const meanings = new Set(filled.map(meaningOf));
  const areAll = (family: Family): boolean => filled.every((operand) => keyFamily(operand) === family);
  const keysOfFilled = (): Sql[] => {
    if (filled.some(isNested)) return filled.map((operand) => deepKey(context, operand));
    if (areAll("number")) return numberKeys(columns);
    if (meanings.has("boolean") && !meanings.has("mixed"))
      return filled.map((operand) => booleanView(context, operand).sql);
    if (meanings.has("number")) return cellKeys(columns, "number", currenciesOf(filled).length > 1);
    if (areAll("date")) return dateKeys(columns);
    if (meanings.has("date")) return cellKeys(columns, "date");
    return filled.map((operand) => textKey(context, operand));
  };
  const keys = keysOfFilled().values();
  return operands.map((operand) => (familyOf(operand) === "empty" ? NULL_SQL : (keys.next().value as Sql)));
}
