// `=`, `<` and the like. What is equal and what is less is for equality.ts and order.ts to say; here a quoted literal
// takes the type of what it is compared with.
import { UNINSPECTED } from "../../../schema/column-type.ts";
import { isMissing, trimSpaces } from "../../../schema/missing.ts";
import type { DecimalMark, ParsedNumber } from "../../../schema/numbers.ts";
import { parserFor } from "../../../schema/parse.ts";
import { isPlainlyWords } from "../../../schema/words.ts";
import { numberItem, writtenOut } from "../../../values/numeral.ts";
import { computed, familyOf, isNested, nullColumn } from "../../column.ts";
import { operandKeys } from "../../equality.ts";
import { constantColumn } from "../../json/encode.ts";
import { printScalar } from "../../json/print.ts";
import { orderedValues, orderOfOperands, tupleOf } from "../../order.ts";
import type { RowContext } from "../../row-context.ts";
import { identifier, list, literal, raw, sql, type Sql, withFacts } from "../../sql/fragment.ts";
import { share } from "../../sql/share.ts";
import * as types from "../../sql/types.ts";
import type { Value } from "../../sql/types.ts";
import { asWritten } from "../../types/as-written.ts";
import { currenciesOf, currencyGuard } from "../../types/currencies.ts";
import { dateLiteral, dateView, formatOf, isAmbiguous } from "../../types/dates.ts";
import { textView } from "../../types/nulls.ts";
import { numberView } from "../../types/numbers.ts";
import { meaningOf, type Need, type Typed, typedFor } from "../../types/typed.ts";
import { typeOf } from "../bind.ts";
import { type Operand, RESULT, type Rule } from "../scope.ts";
import { condition } from "./logic.ts";

type TypedOperand = Typed<Operand>;

/** A year, a month, or a day and an hour: no date, but ISO 8601 dates can be compared with it as text. */
const STARTS_ISO_DATE = /^\d{4}(-\d\d(-\d\dT\d\d)?)?-?$/;

const uninspected = (operand: Operand): TypedOperand => ({ ...operand, inferred: UNINSPECTED });
const asText = (name: string, text: Sql): TypedOperand => uninspected(computed(name, { sql: text, type: types.TEXT }));
const isTyped = (operand: Operand): boolean => familyOf(operand) === "number" || familyOf(operand) === "date";

async function typedOperands(context: RowContext, operands: readonly Operand[], need: Need): Promise<TypedOperand[]> {
  const all: TypedOperand[] = [];
  for (const operand of operands)
    all.push(operand.text === undefined ? await typedFor(context, operand, need) : uninspected(operand));
  const kind = orderOfOperands(all);
  // Beside numbers or dates, even a few of them among a column's text count.
  return kind === undefined || need === "values" ? all : typedOperands(context, operands, "values");
}

/** A literal as one of a column's numbers, if it is in their format, or else as a plain decimal. */
function numberBeside({ db }: RowContext, text: string, column: Typed): TypedOperand | undefined {
  const isCells = column.storage === "cell" && column.cells.kind === "number";
  const under = (decimal: DecimalMark): ParsedNumber | undefined => parserFor({ type: "number", decimal }).parse(text);
  const { numbers, formats } = column.inferred;
  const declared = formats.decimal?.source === "declared" ? formats.decimal.value : db.valueOptions.decimal;
  const withPoint = under(".");
  const amount =
    under(declared ?? (isCells ? column.cells.decimal : numbers.decimal)) ??
    (withPoint?.numeral === text ? withPoint : undefined);
  const numeral = amount && writtenOut(amount.numeral);
  if (!amount || !numeral) return undefined;
  const [whole = "", fraction = ""] = numeral.replace("-", "").split(".");
  const type = types.numberType(whole.length, fraction.length);
  if (!types.isExact(type)) return uninspected(constantColumn(text, numberItem(numeral)));
  const currencies = amount.currency ? [amount.currency] : [];
  return uninspected({ ...computed(`'${text}'`, types.typed(literal(numeral), type)), currencies });
}

function dateBeside({ db }: RowContext, text: string, column: Typed): TypedOperand | undefined {
  const date = dateLiteral(text, [formatOf(column), db.valueOptions.dateFormat]);
  return date && uninspected(computed(`'${text}'`, date));
}

/** The operand that literals take their type from. */
function subjectOf(operands: readonly TypedOperand[]): TypedOperand | undefined {
  const others = operands.filter((operand) => operand.text === undefined);
  return (
    others.find((operand) => orderOfOperands([operand])) ?? others.find((operand) => familyOf(operand) !== "empty")
  );
}

function withLiteralsTyped(context: RowContext, operands: readonly TypedOperand[]): TypedOperand[] {
  const subject = subjectOf(operands);
  const kind = subject && !isNested(subject) ? orderOfOperands([subject]) : undefined;
  return operands.map((operand) => {
    if (operand.text === undefined || subject === undefined || kind === undefined) return operand;
    return (
      (kind === "date" ? dateBeside(context, operand.text, subject) : numberBeside(context, operand.text, subject)) ??
      operand
    );
  });
}

/** Times of day, intervals and the like are DuckDB's to compare. Text beside one is cast to its type. */
function valuesBesideOther(context: RowContext, operands: readonly TypedOperand[]): Value[] | undefined {
  const other = operands.find((operand) => familyOf(operand) === "other");
  if (other?.storage !== "native") return undefined;
  return operands.map((operand) => {
    if (familyOf(operand) === "other" && operand.storage === "native") return operand;
    return {
      sql: withFacts(types.typed(textView(context, operand), other.type).sql, { mayFail: true }),
      type: other.type,
    };
  });
}

/** Whether some literal can only be meant as text: `x = 'N/A'`, or an amount in one of several currencies. */
function isAboutText(operands: readonly TypedOperand[], typed: readonly TypedOperand[]): boolean {
  const texts = operands.flatMap(({ text }) => text ?? []);
  if (texts.length === 0) return false;
  const subject = subjectOf(operands);
  const hasAmbiguity = subject !== undefined && isAmbiguous(subject);
  const isIso = (text: string): boolean => /^\d{4}-/.test(text);
  const hasMarker = texts.some((text) => isMissing(trimSpaces(text)));
  return hasMarker || (hasAmbiguity && !texts.some(isIso)) || currenciesOf(typed).length > 1;
}

type Guard = (result: Sql) => Sql;

const UNGUARDED: Guard = (result) => result;

/** Only a comparison of two amounts or more can mix currencies. */
function guardOf(context: RowContext, operands: readonly Typed[]): Guard {
  const amounts = operands.filter((operand) => currenciesOf([operand]).length > 0);
  return amounts.length > 1 ? currencyGuard(context, operands) : UNGUARDED;
}

/** For operands that are all tuples of one length: each one's members as `convert` gives them, position by position. */
async function memberwise<Each>(
  operands: readonly Operand[],
  convert: (members: Operand[]) => Promise<readonly [Each[], Guard, ...unknown[]]>,
): Promise<{ rows: Each[][]; guard: Guard } | undefined> {
  const length = operands[0]?.members?.length;
  if (length === undefined || operands.some(({ members }) => members?.length !== length)) return undefined;
  const byMember: (readonly [Each[], Guard, ...unknown[]])[] = [];
  for (let at = 0; at < length; at++)
    byMember.push(await convert(operands.map(({ members }) => members?.[at] as Operand)));
  const rows = operands.map((_, index) => byMember.map(([converted]) => converted[index] as Each));
  return { rows, guard: (result) => byMember.reduce((guarded, [, guard]) => guard(guarded), result) };
}

/**
 * Whether a column of codes, such as postcodes, is compared as text: one of them is not a number, and the quoted bounds
 * have as many digits as the others.
 */
function areCodesBetween(operands: readonly TypedOperand[]): boolean {
  const [subject, ...others] = operands.filter(({ text }) => text === undefined);
  if (subject?.inferred.mismatch === undefined || others.length > 0) return false;
  const { fixedDigits } = subject.inferred.numbers;
  return operands.every(
    ({ text }) => text === undefined || /^(\d+)(\.\d+)?$/.exec(text)?.[1]?.length === (fixedDigits ?? 0),
  );
}

/** SQL for some operands as keys of one type, and the guard that their comparison needs. */
export async function equatable(context: RowContext, given: readonly Operand[]): Promise<[Sql[], Guard]> {
  const tuples = await memberwise(given, (members) => equatable(context, members));
  if (tuples) return [tuples.rows.map((keys) => sql`row(${list(keys)})`), tuples.guard];
  const others = given.slice(1);
  const isAgainstWords = others.every(({ text }) => text !== undefined && (isPlainlyWords(text) || isMissing(text)));
  const operands = await typedOperands(
    context,
    given,
    isAgainstWords ? "nulls" : given.some(isTyped) ? "values" : "order",
  );
  const asOther = valuesBesideOther(context, operands);
  if (asOther) return [asOther.map((value) => value.sql), UNGUARDED];
  const typed = withLiteralsTyped(context, operands);
  if (isAboutText(operands, typed)) return [operands.map((operand) => asWritten(context, operand)), UNGUARDED];
  const isAmongValues = orderOfOperands(typed) !== undefined;
  const filled = typed.map((operand) =>
    isAmongValues && meaningOf(operand) === "empty" ? uninspected(nullColumn("")) : operand,
  );
  return [operandKeys(context, filled), guardOf(context, filled)];
}

export const equal: Rule = async ({ context, syntax, operands }) => {
  const [keys, guard] = await equatable(context, operands);
  return condition(guard(sql`(${list(keys, ` ${syntax.name} `)})`));
};

export const isIn: Rule = async ({ context, syntax, operands }) => {
  const [[key, ...options], guard] = await equatable(context, operands);
  return condition(guard(sql`(${key as Sql} ${raw(syntax.name)} (${list(options)}))`));
};

/** Some operands as values of one type that is in their order, and the guard that their comparison needs. */
async function orderable(context: RowContext, given: readonly Operand[]): Promise<[Value[], Guard, Typed[]]> {
  const tuples = await memberwise(given, (members) => orderable(context, members));
  if (tuples) return [tuples.rows.map(tupleOf), tuples.guard, []];
  const operands = await typedOperands(context, given, given.some(isTyped) ? "values" : "order");
  if (areCodesBetween(operands)) return [operands.map((operand) => textView(context, operand)), UNGUARDED, []];
  const typed = withLiteralsTyped(context, operands);
  const isByStart = orderOfOperands(typed) === "date" && typed.some(({ text }) => STARTS_ISO_DATE.test(text ?? ""));
  const asIso = (operand: TypedOperand): TypedOperand =>
    operand.text === undefined ? asText(operand.name, printScalar(dateView(context, operand), true)) : operand;
  const values = valuesBesideOther(context, operands) ?? orderedValues(context, isByStart ? typed.map(asIso) : typed);
  return [values, guardOf(context, typed), typed];
}

export const less: Rule = async ({ context, syntax, operands }) => {
  const [values, guard] = await orderable(context, operands);
  return condition(guard(sql`(${list(values, ` ${syntax.name} `)})`));
};

export const between: Rule = async ({ context, operands }) => {
  const [[value, ...ends], guard] = await orderable(context, operands);
  // DuckDB has no BETWEEN for tuples.
  if (value?.type.kind === "struct")
    return condition(
      guard(share(value.sql, (tuple) => sql`(${ends[0] as Value} <= ${tuple} and ${tuple} <= ${ends[1] as Value})`)),
    );
  return condition(guard(sql`(${value as Value} between ${list(ends, " and ")})`));
};

export const greatestOrLeast: Rule = async ({ context, syntax, operands }) => {
  if (operands.some(isNested)) return undefined;
  const [ordered, guard, typed] = await orderable(context, operands);
  const isNumbers = orderOfOperands(typed) === "number";
  const values = isNumbers ? typed.map((operand) => numberView(context, operand)) : ordered;
  const filled = values.filter(({ type }) => type.kind !== "null");
  if (filled.length === 0) return nullColumn(RESULT);
  const call = (args: readonly Sql[]): Sql => sql`${identifier(syntax.name)}(${list(args)})`;
  const own = filled.map(({ type }) => type);
  const isDates = own.every(({ kind }) => kind === "date");
  const type = isNumbers
    ? types.commonNumberType(own)
    : isDates
      ? types.commonDateType(own)
      : await typeOf(context.db, filled, call);
  const result = call(filled.map((value) => types.castTo(value, type).sql));
  return { ...computed(RESULT, { sql: guard(result), type }), currencies: currenciesOf(typed) };
};

export const collate: Rule = async ({ context, operands: [subject, collation] }) => {
  const text = textView(context, await typedFor(context, subject as Operand, "nulls"));
  const names = list((collation?.text ?? "").split(".").map(identifier), ".");
  return { ...computed(RESULT, { sql: sql`(${text} collate ${names})`, type: types.TEXT }), isDeclaredText: true };
};
