// Which of two values comes first: numbers by value, dates by time, text by code point.
import type { TextHint } from "../schema/column-type.ts";
import { isList, isNull, isRecord, type Item, numeralOf, Spelled } from "../values/item.ts";
import { partsOf } from "../values/numeral.ts";
import { text, type Text } from "../values/problems/text.ts";
import { fromWire } from "../values/wire.ts";
import { type Column, familyOf, isNested } from "./column.ts";
import { byCallback, type ColumnInContext, comparedNumbers, withoutNoise } from "./equality.ts";
import type { RowContext } from "./row-context.ts";
import { currenciesOf } from "./types/currencies.ts";
import { datesAmong, dateView } from "./types/dates.ts";
import { isNullSql, strictly, textView } from "./types/nulls.ts";
import { isTooWide, type Manner, numbersAmong, numberView, numeralsAmong } from "./types/numbers.ts";
import { meaningOf, typedFor, type Typed } from "./types/typed.ts";
import { booleanView, storedView } from "./types/views.ts";
import { list, NULL_SQL, raw, sql, type Sql } from "./sql/fragment.ts";
import { castTo, commonDateType, isExact, MAX_DIGITS, NULL, TEXT, type Value } from "./sql/types.ts";
import { mapSequentially } from "./sequential.ts";
import type { Fix } from "../values/problems/problem.ts";

/** Larger than any exponent that a key tells apart. */
const BIAS = 5e14;

/** Text whose order is that of numbers of any size. */
function numeralOrder(numeral: string): string {
  const { negative, digits, exponent } = partsOf(numeral);
  if (digits === "") return "b";
  const size = Math.max(1 - BIAS, Math.min(BIAS - 1, digits.length + exponent));
  const power = String(BIAS + (negative ? -size : size)).padStart(15, "0");
  return negative ? `a${power}${digits.replace(/\d/g, (digit) => String(9 - Number(digit)))}~` : `c${power}${digits}!`;
}

/** Text whose order is that of any JSON values: booleans, numbers, text, lists, records, null. */
function itemOrder(item: Item): string {
  if (isNull(item)) return "6";
  if (typeof item === "boolean") return item ? "1t" : "1f";
  if (isList(item)) return `4${item.map(itemOrder).join("")}0`;
  if (isRecord(item)) {
    const names = Object.keys(item).sort();
    return `5${names.map((name) => itemOrder(name) + itemOrder(item[name] as Item)).join("")}0`;
  }
  const numeral = numeralOf(item);
  if (numeral !== undefined) return `2${numeralOrder(numeral)}`;
  const text = item instanceof Spelled ? item.value || item.text : String(item);
  return `3${text.replaceAll("\0", "\0\u0002")}\0\u0001`;
}

/** Slow: it passes through JavaScript. */
function anyOrder(context: RowContext, column: Typed): Value {
  return { sql: byCallback(context, column, "order", (json) => itemOrder(fromWire(json))), type: TEXT };
}

function wideOrder(context: RowContext, column: Typed, manner: Manner = "usual"): Value {
  return {
    sql: context.db.callback("numeral_order", numeralOrder, numeralsAmong(context, column, manner)),
    type: TEXT,
  };
}

/** The order of a column's numbers, at any size; null for any other value. */
export function numberOrder(context: RowContext, column: Typed, manner: Manner = "usual"): Value {
  const numbers = numbersAmong(context, column, manner);
  return isTooWide(column, numbers) ? wideOrder(context, column, manner) : withoutNoise(column, numbers);
}

const HINTS: Record<TextHint["reason"], [what: string, advice?: string]> = {
  date: ["which may be a date", "If it is, say how with input.dateFormat or a cast's format"],
  time: ["which may be a time of day", "If it is, read it with strptime"],
  quantity: ["a number with letters after it, which is text"],
  digits: ["which is text", "A cast makes it a number"],
  "among-numbers": ["which is not a number as others are"],
  "among-dates": ["which is not a date as others are"],
};

export const describeHint = ({ row, text: cell, reason }: TextHint): Text =>
  text`${row} holds ${JSON.stringify(cell)}, ${HINTS[reason][0]}`;

function warnOfText(
  { db }: RowContext,
  { name, inferred: { hint } }: Typed,
  verb: string,
  general: string,
  fixes?: Fix[],
): void {
  if (hint === undefined) return;
  const advice = [HINTS[hint.reason][1] ?? [], general].flat().join(". ");
  db.warn("sorted-as-text", text`${JSON.stringify(name)} was ${verb} as text: ${describeHint(hint)}. ${advice}`, {
    field: name,
    fixes,
  });
}

export function warnOfSortedCurrencies({ db }: RowContext, column: Typed): void {
  const currencies = currenciesOf([column]);
  if (currencies.length < 2) return;
  const what = `${JSON.stringify(column.name)} was sorted by number, though it holds several currencies`;
  db.warn("two-currencies", `${what}: ${currencies.join(", ")}`, { field: column.name });
}

/** The terms for values among which there are mismatches: booleans come before them, and the other mismatches after. */
function termsAroundMismatches(context: RowContext, column: Typed, values: Value): Sql[] {
  const others = column.storage === "json" ? anyOrder(context, column) : textView(context, column);
  const mismatch = sql`(case when ${values} is null then ${others} end)`;
  const isBoolean = column.storage === "json" ? sql`${column} in ('true', 'false')` : raw("false");
  const band = sql`(case when ${isNullSql(column)} then null when ${isBoolean} then 0 when ${values} is null then 2 else 1 end)`;
  return [band, values.sql, mismatch];
}

/** The terms that sort a column. A sort never fails on a mismatch: it puts it after the other values, and warns. */
export async function sortingTerms(context: RowContext, given: Column, fixes?: Fix[]): Promise<Sql[]> {
  const column = await typedFor(context, given, "order");
  const meaning = meaningOf(column);
  const { mismatch } = column.inferred;
  const name = JSON.stringify(column.name);
  if (meaning !== "number" && meaning !== "date") {
    if (familyOf(column) === "empty") return [raw("null::integer")];
    if (familyOf(column) === "text")
      warnOfText(context, column, "sorted", 'Set "as" to text or number to choose.', fixes);
    return [
      isNested(column) || familyOf(column) === "mixed"
        ? anyOrder(context, column).sql
        : storedView(context, column).sql,
    ];
  }
  warnOfSortedCurrencies(context, column);
  const values = meaning === "number" ? numberOrder(context, column) : datesAmong(context, column);
  if (mismatch === undefined) return [values.sql];
  const why = text`${mismatch.row} holds ${JSON.stringify(mismatch.text)}, which is not a ${meaning}`;
  context.db.warn("sorted-as-text", text`in ${name}, ${why}. Such values were sorted as text, after the ${meaning}s.`, {
    field: column.name,
  });
  return termsAroundMismatches(context, column, values);
}

function orderedNumbers(operands: readonly ColumnInContext[]): Value[] {
  const numbers = operands.map(([context, operand]) => comparedNumbers(operand, numberView(context, operand)));
  const exact = numbers.filter(({ type }) => isExact(type));
  const most = (key: "digits" | "scale"): number => Math.max(0, ...exact.map(({ type }) => type[key] ?? 0));
  const isWide = most("digits") + most("scale") > MAX_DIGITS + 10;
  if (!isWide && !operands.some(([, operand], index) => isTooWide(operand, numbers[index] as Value))) return numbers;
  return operands.map(([context, operand]) =>
    strictly(context, operand, (each) => wideOrder(context, each), "a number"),
  );
}

function orderedDates(operands: readonly ColumnInContext[]): Value[] {
  const dates = operands.map(([context, operand]) => dateView(context, operand));
  const type = commonDateType(dates.map((date) => date.type));
  return dates.map((date) => castTo(date, type));
}

/** Whether these operands are ordered as numbers, as dates, or neither. */
export function orderOfOperands(operands: readonly Typed[]): "number" | "date" | undefined {
  const meanings = operands.map(meaningOf);
  // Digits that are dates can still be compared with a number.
  if (meanings.includes("number") && operands.every((operand) => familyOf(operand) === "number")) return "number";
  return meanings.includes("date") ? "date" : meanings.includes("number") ? "number" : undefined;
}

function orderedFilled(operands: readonly ColumnInContext[]): Value[] {
  const columns = operands.map(([, operand]) => operand);
  const kind = orderOfOperands(columns);
  if (kind) return kind === "date" ? orderedDates(operands) : orderedNumbers(operands);
  const families = new Set(columns.map(familyOf));
  if (columns.some(isNested)) return operands.map(([context, operand]) => anyOrder(context, operand));
  if (families.has("boolean") && !families.has("mixed"))
    return operands.map(([context, operand]) => booleanView(context, operand));
  return operands.map(([context, operand]) => {
    warnOfText(context, operand, "compared", "To say that it is text, cast it to text.");
    return (familyOf(operand) === "other" ? storedView : textView)(context, operand);
  });
}

/** Like `orderedValues`, for columns of different tables. */
export function orderedAcross(operands: readonly ColumnInContext[]): Value[] {
  const isFilled = ([, operand]: ColumnInContext): boolean => meaningOf(operand) !== "empty";
  const values = orderedFilled(operands.filter(isFilled)).values();
  const nothing = { sql: NULL_SQL, type: NULL };
  return operands.map((operand) => (isFilled(operand) ? (values.next().value as Value) : nothing));
}

/** For the operands of `<`, `max` and the like, a value each, all of one type. A mismatch fails the run, which names it. */
export function orderedValues(context: RowContext, operands: readonly Typed[]): Value[] {
  return orderedAcross(operands.map((operand) => [context, operand]));
}

/** Values that are compared one after another. */
export function tupleOf(members: readonly Value[]): Value {
  const fields = members.map(({ type }, index) => [`v${index}`, type] as const);
  const name = `STRUCT(${fields.map(([field, of]) => `${field} ${of.name}`).join(", ")})`;
  const packed = list(members.map((member, index) => sql`${raw(`v${index}`)} := ${member}`));
  return { sql: sql`struct_pack(${packed})`, type: { kind: "struct", name, fields } };
}

export async function orderedValue(context: RowContext, column: Column): Promise<Value> {
  const members = await mapSequentially(column.members ?? [], (member) => orderedValue(context, member));
  if (members.length > 0) return tupleOf(members);
  return orderedValues(context, [await typedFor(context, column, "order")])[0] as Value;
}
