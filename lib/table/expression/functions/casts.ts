// `x::type`. It is DuckDB's own cast, which rounds, from the value that Sluice reads: `$5` is 5, and a zone counts.
import { computed, familyOf, holdsSpelledNumbers, isNested } from "../../column.ts";
import { columnOfValue } from "../../json/encode.ts";
import { asShown } from "../../json/print.ts";
import type { RowContext } from "../../row-context.ts";
import { firstFilled, raw, sql, type Sql, withFacts } from "../../sql/fragment.ts";
import { share } from "../../sql/share.ts";
import * as types from "../../sql/types.ts";
import type { SqlType, Value } from "../../sql/types.ts";
import { currenciesOf } from "../../types/currencies.ts";
import { dateLiteral, dateView } from "../../types/dates.ts";
import { strictly, textView } from "../../types/nulls.ts";
import { numberView, numeralsAmong, relyOnMark } from "../../types/numbers.ts";
import { meaningOf, type Typed, typedFor, typedWithElements } from "../../types/typed.ts";
import { jsonView, listView, storedView } from "../../types/views.ts";
import type { Operand } from "../scope.ts";
import { formatsOfText } from "../text-formats.ts";
import type { Cast } from "../tree.ts";

const WHOLE_DAYS = /^(-?\d+ ?(day|week|month|year)s? ?)+$/i;

function isText(operand: Operand): boolean {
  return familyOf(operand) === "text" || (familyOf(operand) === "mixed" && !isNested(operand));
}

async function numbersFrom(context: RowContext, operand: Operand, type: SqlType): Promise<Value> {
  const column = await typedFor(context, operand, isText(operand) ? "values" : "nulls");
  if (!isText(column)) {
    const own = storedView(context, column);
    const isRounded = own.type.kind === "float" && type.kind === "decimal";
    return isRounded ? types.typed(asShown(own), types.TEXT) : own;
  }
  const isDuckDbs = !column.inferred.numbers.isFormatted && meaningOf(column) !== "empty";
  if (!isDuckDbs) return numberView(context, column, "asked");
  if (column.inferred.numbers.digits > 0) relyOnMark(context, column, true);
  const truthsAsDigits = (text: Sql): Sql =>
    sql`(case lower(${text}) when 'true' then '1' when 'false' then '0' else ${text} end)`;
  const written = share(textView(context, column).sql, truthsAsDigits);
  // A number that came from a cell has its value beside its text, which may have any format.
  const hasCells = holdsSpelledNumbers(column);
  return { sql: hasCells ? firstFilled([numeralsAmong(context, column), written]) : written, type: types.TEXT };
}

async function datesFrom(context: RowContext, operand: Operand): Promise<Value> {
  if (operand.text !== undefined && operand.storage === "native")
    return dateLiteral(operand.text, [context.db.valueOptions.dateFormat]) ?? operand;
  const column = await typedFor(context, operand, "values");
  const isDates = column.inferred.dates.count > 0 || familyOf(column) === "date" || meaningOf(column) === "empty";
  if (isDates || !isText(column)) return (isDates ? dateView : storedView)(context, column);
  // DuckDB reads some further layouts, but takes the first number for the year however short it is.
  const startingWithYear = (each: Typed): Value => ({
    sql: sql`nullif(regexp_extract(${textView(context, each)}, '^\\s*(\\d{4}|-?infinity).*'), '')`,
    type: types.TEXT,
  });
  return strictly(
    context,
    column,
    startingWithYear,
    "a date",
    "Say how it is written with input.dateFormat, or use strptime.",
  );
}

/** The operand in a form that DuckDB casts to the type correctly. */
async function sourceFor(context: RowContext, operand: Operand, type: SqlType): Promise<Value> {
  if (type.kind === "date") return datesFrom(context, operand);
  if (operand.text !== undefined && operand.storage === "native") return operand;
  if (types.isNumeric(type)) return numbersFrom(context, operand, type);
  const column = await typedWithElements(context, operand, "nulls");
  if (type.kind === "text" || isText(column)) {
    const isTimeOfDay = type.name.startsWith("TIME") && meaningOf(await typedFor(context, operand, "order")) === "date";
    return isTimeOfDay ? datesFrom(context, operand) : textView(context, column);
  }
  if (column.storage !== "json") return storedView(context, column);
  const isScalars = type.kind === "list" && column.element !== undefined && !isNested(column.element);
  if (isScalars) return listView(context, column, textView);
  return isNested(column) || type.kind === "json" ? jsonView(context, column) : storedView(context, column);
}

export async function cast(given: RowContext, operand: Operand, { type, isTry }: Cast): Promise<Operand> {
  const context = isTry ? { ...given, lenient: true } : given;
  const source = await sourceFor(context, operand, type);
  const converted = sql`${raw(isTry ? "try_cast" : "cast")}(${source} as ${raw(type.name)})`;
  const isTime = type.name === types.TIMESTAMP.name || type.name === types.TIMESTAMP_NS.name;
  const known = {
    isInstant: isTime && source.type.isInstant,
    isWholeDays: type.name === "INTERVAL" && WHOLE_DAYS.test(operand.text ?? ""),
  };
  const isSafe = isTry || operand.isConstant || type.kind === "text";
  const value = { sql: isSafe ? converted : withFacts(converted, { mayFail: true }), type: { ...type, ...known } };
  if (type.kind === "text")
    return {
      ...computed(operand.name, value),
      isDeclaredText: true,
      isConstant: operand.isConstant,
      formats: formatsOfText([operand]),
    };
  const result = columnOfValue(context, operand.name, value);
  const isAmount = types.isNumeric(type) && !operand.isConstant;
  const currencies = isAmount ? currenciesOf([await typedFor(context, operand, "values")]) : undefined;
  return { ...result, currencies, isConstant: operand.isConstant && result.storage === "native" };
}
