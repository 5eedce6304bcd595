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
import { columnAt } from "./json/access.ts";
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

/** A column, read, and the place of its values. */
export type Placed = readonly [RowContext, Typed];

const NO_KEY = raw("null::varchar");

function byCallback(place: RowContext, column: Typed, name: string, key: (json: string) => string | null): Sql {
  const json = sharing(
    column,
    (each) => sql`(case when not ${isNullSql(each)} then ${fieldJson(place, each, "wire")} end)`,
  );
  return place.db.callback(name, key, json);
}

/** What a key ignores when nothing is said. */
const STRICT: Loose = [];

/** A text without what is to be ignored. Plain ASCII stays in SQL. One of nothing but spaces is null. */
function loosened(place: RowContext, text: Sql, loose: Loose): Sql {
  if (loose.length === 0) return text;
  const key = share(text, (given) => {
    let plain = given;
    if (loose.includes("case")) plain = sql`lower(${plain})`;
    if (loose.includes("spaces")) plain = sql`trim(regexp_replace(${plain}, '  +', ' ', 'g'))`;
    if (loose.includes("zeros")) plain = sql`regexp_replace(${plain}, ${literal(LEADING_ZEROS)}, '\\1\\2', 'g')`;
    const other = place.db.callback(`loose_${loose.join("_")}`, (each) => looseText(each, loose), given);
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
function deepKey(place: RowContext, column: Typed, loose = STRICT): Sql {
  const name = ["canonical", ...loose].join("_");
  return byCallback(place, column, name, (json) => keyOf(looseItem(fromWire(json), loose)));
}

function spelledKey(item: Item): string | null {
  return isList(item) || isRecord(item) ? `\0${keyOf(item)}` : (textOf(item) ?? null);
}

/** Equal for scalars that are spelled alike, and for deeply equal lists and records. */
function spellingKey(place: RowContext, column: Typed, loose = STRICT): Sql {
  if (!isNested(column)) return loosened(place, textView(place, column).sql, loose);
  const name = ["spelled", ...loose].join("_");
  return byCallback(place, column, name, (json) => spelledKey(looseItem(fromWire(json), loose)));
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
function numeralKey(place: RowContext, column: Typed): Sql {
  const numbers = comparedNumbers(column, numbersAmong(place, column));
  if (fitsExactly(numbers.type) && (numbers.type.digits ?? 0) <= 21 && (numbers.type.scale ?? 0) <= 6)
    return printScalar(numbers, true);
  const isPrinted = column.storage === "native" || column.formats?.known.isDouble;
  const numerals = isPrinted ? printScalar(numbers, true) : numeralsAmong(place, column);
  return place.db.callback("numeral", canonicalNumeral, numerals);
}

function numberKeys(columns: readonly Placed[]): Sql[] {
  const numbers = columns.map(([place, column]) => comparedNumbers(column, numbersAmong(place, column)));
  const type = commonNumberType(numbers.map((number) => number.type));
  const isFloats = numbers.every(
    (number, index) => number.type.kind === "float" && !isTooWide(columns[index]?.[1] as Typed, number),
  );
  if (fitsExactly(type) || isFloats) return numbers.map((number) => castTo(number, type).sql);
  return columns.map(([place, column]) => numeralKey(place, column));
}

function dateKeys(columns: readonly Placed[]): Sql[] {
  const dates = columns.map(([place, column]) => datesAmong(place, column));
  const type = commonDateType(dates.map((date) => date.type));
  return dates.map((date) => castTo(date, type).sql);
}

/** Text that equal moments share, whatever their type; null for any other value. */
function momentKey(place: RowContext, column: Typed): Sql {
  const text = printScalar(datesAmong(place, column), true);
  return sql`regexp_replace(${text}, '(T00:00:00)?Z?$', '')`;
}

/** Keys that go cell by cell: each number or date by its value, and whatever else by its spelling. */
export function cellKeys(
  columns: readonly Placed[],
  kind: "number" | "date",
  withCurrency = false,
  loose = STRICT,
): Sql[] {
  return columns.map(([place, column]) =>
    sharing(column, (each) => {
      const value = kind === "date" ? momentKey(place, each) : numeralKey(place, each);
      const hasCurrency = withCurrency && each.inferred.numbers.currencies.length > 0;
      const key = hasCurrency ? sql`${value} || coalesce(${currencySql(place, each)}, '')` : value;
      return firstFilled([key, spellingKey(place, each, loose)]);
    }),
  );
}

/** The key of a column's values among themselves: `1.0` is `1`, but in JSON `1` is not `"1"`. */
export function keyOfRead(place: RowContext, column: Typed, loose = STRICT): Sql {
  const family = keyFamily(column);
  if (family === "empty") return NO_KEY;
  if (column.storage === "native" && column.type.kind !== "text" && !isNested(column)) return column.sql;
  if (family === "number") return numberKeys([[place, column]])[0] as Sql;
  if (family === "boolean") return booleanView(place, column).sql;
  // In one column, doubtful dates are all the same way round, so their spelling tells them apart.
  if (family === "date" && ambiguousDateIn(column) === undefined) return datesAmong(place, column).sql;
  // Numbers beside cells of text were stacked from columns that one file would have held as text.
  const isSpelled = family === "text" || family === "date" || column.inferred.hasNumberCells;
  return isSpelled ? spellingKey(place, column, loose) : deepKey(place, column, loose);
}

export async function columnKey(place: RowContext, column: Column, loose = STRICT): Promise<Sql> {
  return keyOfRead(place, await typedFor(place, column, "keys"), loose);
}

/** The key of an identifier, such as a mail address or a phone number. Null for a placeholder, which proves nothing. */
export async function proofKey(place: RowContext, given: Column): Promise<Sql> {
  const column = await typedFor(place, given, "keys");
  const family = keyFamily(column);
  const key = keyOfRead(place, column);
  const isText = (family === "text" || family === "mixed") && !isNested(column);
  const proof = place.db.callback("proof", proofText, textView(place, column));
  return isText ? proof : sql`(case when ${proof} is not null then ${key} end)`;
}

async function eachInTurn<Each, Result>(
  all: readonly Each[],
  make: (each: Each) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const each of all) results.push(await make(each));
  return results;
}

export function columnKeys(place: RowContext, columns: readonly Column[], loose = STRICT): Promise<Sql[]> {
  return eachInTurn(columns, (column) => columnKey(place, column, loose));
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
  const columns = by.map((name) => columnAt(table, name));
  return columnKeys(table, columns, loose);
}

/** Two columns of dates that are in the same doubt, and so can only be matched by their spelling. */
function isSameDoubt(a: Typed, b: Typed): boolean {
  return ambiguousDateIn(a) !== undefined && ambiguousDateIn(b) !== undefined && formatOf(a) === formatOf(b);
}

async function readPair(
  left: RowContext,
  a: Column,
  right: RowContext,
  b: Column,
  need: "keys" | "order",
): Promise<[Placed, Placed]> {
  const first = await typedFor(left, a, need);
  const second = await typedFor(right, b, meaningOf(first) === "date" ? "order" : need);
  const again = meaningOf(second) === "date" ? await typedFor(left, a, "order") : first;
  return [
    [left, again],
    [right, second],
  ];
}

function keysOfPair(pair: readonly [Placed, Placed], loose: Loose): Sql[] {
  const [[left, a], [, b]] = pair;
  const bySpelling = (): Sql[] => pair.map(([place, column]) => spellingKey(place, column, loose));
  if (keyFamily(a) === "number" && keyFamily(b) === "number") return numberKeys(pair);
  if (meaningOf(a) !== "date" || meaningOf(b) !== "date") return bySpelling();
  if (isSameDoubt(a, b)) {
    const doubt = `in ${JSON.stringify(a.name)}, ${JSON.stringify(ambiguousDateIn(a))} could be day or month first`;
    left.db.warn(
      "ambiguous-date",
      `${doubt}. Both collections were taken to agree; set input.dateFormat to say so.`,
      ambiguity("date", a.name, "", formatOf(a))[1],
    );
    return bySpelling();
  }
  return keyFamily(a) === "date" && keyFamily(b) === "date" ? dateKeys(pair) : cellKeys(pair, "date", false, loose);
}

/** Keys for two collections, typed together: as numbers or dates when both columns are, else by their spelling. */
export async function pairKeys(
  left: RowContext,
  a: Column,
  right: RowContext,
  b: Column,
  loose = STRICT,
): Promise<[Sql, Sql]> {
  return keysOfPair(await readPair(left, a, right, b, "keys"), loose) as [Sql, Sql];
}

/** Like `pairKeys`, for values that are compared and not matched: numbers go cell by cell, beside mismatches too. */
export async function pairValues(
  left: RowContext,
  a: Column,
  right: RowContext,
  b: Column,
  loose = STRICT,
): Promise<[Sql, Sql]> {
  const pair = await readPair(left, a, right, b, "order");
  const columns = pair.map(([, column]) => column);
  const hasNumbers = columns.every((column) => meaningOf(column) === "number" || column.inferred.numbers.count > 0);
  const isClear = columns.every((column) => !isAmbiguous(column));
  const isPlain = columns.every((column) => keyFamily(column) === "number");
  if (!hasNumbers || !isClear || isPlain) return keysOfPair(pair, loose) as [Sql, Sql];
  // A plus before so many digits is part of a phone number, and no sign.
  const plusOf = ([place, column]: Placed): Sql =>
    sql`(case when regexp_full_match(${asWritten(place, column)}, ' *\\+[\\d ]{7,}') then '+' else '' end)`;
  return cellKeys(pair, "number", true, loose).map((key, side) => sql`(${key} || ${plusOf(pair[side] as Placed)})`) as [
    Sql,
    Sql,
  ];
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
  const keys = await eachInTurn(pairs ?? alignColumns(left, right), ([a, b]) => pair(left, a, right, b, loose));
  if (by === undefined) keys.push([bareKey(left), bareKey(right)]);
  return [keys.map(([key]) => key), keys.map(([, key]) => key)];
}

/** For the operands of `=` and `in`, a key each, all of one type. Numbers and dates go cell by cell. */
export function operandKeys(place: RowContext, operands: readonly Typed[]): Sql[] {
  const filled = operands.filter((operand) => familyOf(operand) !== "empty");
  const placed = filled.map((operand): Placed => [place, operand]);
  const meanings = new Set(filled.map(meaningOf));
  const areAll = (family: Family): boolean => filled.every((operand) => keyFamily(operand) === family);
  const keysOfFilled = (): Sql[] => {
    if (filled.some(isNested)) return filled.map((operand) => deepKey(place, operand));
    if (areAll("number")) return numberKeys(placed);
    if (meanings.has("boolean") && !meanings.has("mixed"))
      return filled.map((operand) => booleanView(place, operand).sql);
    if (meanings.has("number")) return cellKeys(placed, "number", currenciesOf(filled).length > 1);
    if (areAll("date")) return dateKeys(placed);
    if (meanings.has("date")) return cellKeys(placed, "date");
    return filled.map((operand) => spellingKey(place, operand));
  };
  const keys = keysOfFilled().values();
  return operands.map((operand) => (familyOf(operand) === "empty" ? NULL_SQL : (keys.next().value as Sql)));
}
