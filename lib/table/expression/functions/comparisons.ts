// `=`, `<` and their kin. What is equal and what is less is for equality.ts and order.ts to say; here a quoted literal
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
import { currenciesOf, currencyGuard } from "../../types/currencies.ts";
import { dateLiteral, dateView, formatOf, isAmbiguous } from "../../types/dates.ts";
import { textView } from "../../types/nulls.ts";
import { numberView } from "../../types/numbers.ts";
import { meaningOf, type Need, typedFor, type Typed } from "../../types/typed.ts";
import { asWritten } from "../../types/as-written.ts";
import { identifier, list, literal, raw, sql, type Sql, withFacts } from "../../sql/fragment.ts";
import * as types from "../../sql/types.ts";
import type { Value } from "../../sql/types.ts";
import { typeOf } from "../bind.ts";
import { type Operand, RESULT, type Rule } from "../scope.ts";
import { condition } from "./logic.ts";

type ReadOperand = Typed<Operand>;

/** A year, a month, or a day and an hour: no date, but ISO 8601 dates can be compared with it as text. */
const STARTS_ISO_DATE = /^\d{4}(-\d\d(-\d\dT\d\d)?)?-?$/;

const unread = (operand: Operand): ReadOperand => ({ ...operand, inferred: UNINSPECTED });
const asText = (name: string, text: Sql): ReadOperand => unread(computed(name, { sql: text, type: types.TEXT }));
const isTyped = (operand: Operand): boolean => familyOf(operand) === "number" || familyOf(operand) === "date";

async function readAll(place: RowContext, operands: readonly Operand[], need: Need): Promise<ReadOperand[]> {
  const all: ReadOperand[] = [];
  for (const operand of operands)
    all.push(operand.text === undefined ? await typedFor(place, operand, need) : unread(operand));
  const kind = orderOfOperands(all);
  // Beside numbers or dates, even a few of them among a column's text count.
  return kind === undefined || need === "values" ? all : readAll(place, operands, "values");
}

/** A literal as one of a column's numbers, if it is spelled as they are, or else as a plain decimal. */
function numberBeside({ db }: RowContext, text: string, column: Typed): ReadOperand | undefined {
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
  if (!types.isExact(type)) return unread(constantColumn(text, numberItem(numeral)));
  const currencies = amount.currency ? [amount.currency] : [];
  return unread({ ...computed(`'${text}'`, types.typed(literal(numeral), type)), currencies });
}

function dateBeside({ db }: RowContext, text: string, column: Typed): ReadOperand | undefined {
  const date = dateLiteral(text, [formatOf(column), db.valueOptions.dateFormat]);
  return date && unread(computed(`'${text}'`, date));
}

/** The operand that literals take their type from. */
function subjectOf(operands: readonly ReadOperand[]): ReadOperand | undefined {
  const others = operands.filter((operand) => operand.text === undefined);
  return (
    others.find((operand) => orderOfOperands([operand])) ?? others.find((operand) => familyOf(operand) !== "empty")
  );
}

function withLiteralsTyped(place: RowContext, operands: readonly ReadOperand[]): ReadOperand[] {
  const subject = subjectOf(operands);
  const kind = subject && !isNested(subject) ? orderOfOperands([subject]) : undefined;
  return operands.map((operand) => {
    if (operand.text === undefined || subject === undefined || kind === undefined) return operand;
    return (
      (kind === "date" ? dateBeside(place, operand.text, subject) : numberBeside(place, operand.text, subject)) ??
      operand
    );
  });
}

/** Times of day, intervals and the like are DuckDB's to compare. Text beside one is cast to its type. */
function valuesBesideOther(place: RowContext, operands: readonly ReadOperand[]): Value[] | undefined {
  const other = operands.find((operand) => familyOf(operand) === "other");
  if (other?.storage !== "native") return undefined;
  return operands.map((operand) => {
    if (familyOf(operand) === "other" && operand.storage === "native") return operand;
    return {
      sql: withFacts(types.typed(textView(place, operand), other.type).sql, { mayFail: true }),
      type: other.type,
    };
  });
}

/** Whether some literal can only be meant as a spelling: `x = 'N/A'`, or an amount in one of several currencies. */
function isAboutSpelling(operands: readonly ReadOperand[], typed: readonly ReadOperand[]): boolean {
  const texts = operands.flatMap(({ text }) => text ?? []);
  if (texts.length === 0) return false;
  const subject = subjectOf(operands);
  const isDoubtful = subject !== undefined && isAmbiguous(subject);
  const isIso = (text: string): boolean => /^\d{4}-/.test(text);
  const hasMarker = texts.some((text) => isMissing(trimSpaces(text)));
  return hasMarker || (isDoubtful && !texts.some(isIso)) || currenciesOf(typed).length > 1;
}

type Guard = (result: Sql) => Sql;

/** For operands that are all tuples of one length: each one's members as `convert` gives them, place by place. */
async function memberwise<Each>(
  operands: readonly Operand[],
  convert: (members: Operand[]) => Promise<readonly [Each[], Guard, ...unknown[]]>,
): Promise<{ rows: Each[][]; guard: Guard } | undefined> {
  const length = operands[0]?.members?.length;
  if (length === undefined || operands.some(({ members }) => members?.length !== length)) return undefined;
  const places: (readonly [Each[], Guard, ...unknown[]])[] = [];
  for (let at = 0; at < length; at++)
    places.push(await convert(operands.map(({ members }) => members?.[at] as Operand)));
  const rows = operands.map((_, index) => places.map(([converted]) => converted[index] as Each));
  return { rows, guard: (result) => places.reduce((guarded, [, guard]) => guard(guarded), result) };
}

/** Codes such as postcodes, among which one is no number, are in order as text if they are as long as the quoted bounds. */
function areCodesBetween(operands: readonly ReadOperand[]): boolean {
  const [subject, ...others] = operands.filter(({ text }) => text === undefined);
  if (subject?.inferred.mismatch === undefined || others.length > 0) return false;
  const { fixedDigits } = subject.inferred.numbers;
  return operands.every(
    ({ text }) => text === undefined || /^(\d+)(\.\d+)?$/.exec(text)?.[1]?.length === (fixedDigits ?? 0),
  );
}

/** SQL for some operands as keys of one type, and the guard that their comparison needs. */
export async function equatable(place: RowContext, given: readonly Operand[]): Promise<[Sql[], Guard]> {
  const tuples = await memberwise(given, (members) => equatable(place, members));
  if (tuples) return [tuples.rows.map((keys) => sql`row(${list(keys)})`), tuples.guard];
  const others = given.slice(1);
  const isAgainstWords = others.every(({ text }) => text !== undefined && (isPlainlyWords(text) || isMissing(text)));
  const operands = await readAll(place, given, isAgainstWords ? "nulls" : given.some(isTyped) ? "values" : "order");
  const asOther = valuesBesideOther(place, operands);
  if (asOther) return [asOther.map((value) => value.sql), (truth) => truth];
  const typed = withLiteralsTyped(place, operands);
  if (isAboutSpelling(operands, typed)) return [operands.map((operand) => asWritten(place, operand)), (truth) => truth];
  const isAmongValues = orderOfOperands(typed) !== undefined;
  const filled = typed.map((operand) =>
    isAmongValues && meaningOf(operand) === "empty" ? unread(nullColumn("")) : operand,
  );
  const areAmounts = filled.filter((operand) => currenciesOf([operand]).length > 0).length > 1;
  return [operandKeys(place, filled), areAmounts ? currencyGuard(place, filled) : (truth) => truth];
}

export const equal: Rule = async ({ place, syntax, operands }) => {
  const [keys, guard] = await equatable(place, operands);
  return condition(guard(sql`(${list(keys, ` ${syntax.name} `)})`));
};

export const isIn: Rule = async ({ place, syntax, operands }) => {
  const [[key, ...options], guard] = await equatable(place, operands);
  return condition(guard(sql`(${key as Sql} ${raw(syntax.name)} (${list(options)}))`));
};

/** Some operands as values of one type that is in their order, and the guard that their comparison needs. */
async function orderable(place: RowContext, given: readonly Operand[]): Promise<[Value[], Guard, Typed[]]> {
  const tuples = await memberwise(given, (members) => orderable(place, members));
  if (tuples) return [tuples.rows.map(tupleOf), tuples.guard, []];
  const operands = await readAll(place, given, given.some(isTyped) ? "values" : "order");
  if (areCodesBetween(operands)) return [operands.map((operand) => textView(place, operand)), (result) => result, []];
  const typed = withLiteralsTyped(place, operands);
  const isByStart = orderOfOperands(typed) === "date" && typed.some(({ text }) => STARTS_ISO_DATE.test(text ?? ""));
  const asIso = (operand: ReadOperand): ReadOperand =>
    operand.text === undefined ? asText(operand.name, printScalar(dateView(place, operand), true)) : operand;
  const values = valuesBesideOther(place, operands) ?? orderedValues(place, isByStart ? typed.map(asIso) : typed);
  const areAmounts = typed.filter((operand) => currenciesOf([operand]).length > 0).length > 1;
  return [values, areAmounts ? currencyGuard(place, typed) : (result) => result, typed];
}

export const less: Rule = async ({ place, syntax, operands }) => {
  const [values, guard] = await orderable(place, operands);
  return condition(guard(sql`(${list(values, ` ${syntax.name} `)})`));
};

export const between: Rule = async ({ place, operands }) => {
  const [[value, ...ends], guard] = await orderable(place, operands);
  return condition(guard(sql`(${value as Value} between ${list(ends, " and ")})`));
};

export const greatestOrLeast: Rule = async ({ place, syntax, operands }) => {
  if (operands.some(isNested)) return undefined;
  const [ordered, guard, typed] = await orderable(place, operands);
  const isNumbers = orderOfOperands(typed) === "number";
  const values = isNumbers ? typed.map((operand) => numberView(place, operand)) : ordered;
  const filled = values.filter(({ type }) => type.kind !== "null");
  if (filled.length === 0) return nullColumn(RESULT);
  const call = (args: readonly Sql[]): Sql => sql`${identifier(syntax.name)}(${list(args)})`;
  const own = filled.map(({ type }) => type);
  const isDates = own.every(({ kind }) => kind === "date");
  const type = isNumbers
    ? types.commonNumberType(own)
    : isDates
      ? types.commonDateType(own)
      : await typeOf(place.db, filled, call);
  const result = call(filled.map((value) => types.castTo(value, type).sql));
  return { ...computed(RESULT, { sql: guard(result), type }), currencies: currenciesOf(typed) };
};

export const collate: Rule = async ({ place, operands: [subject, collation] }) => {
  const text = textView(place, await typedFor(place, subject as Operand, "nulls"));
  const names = list((collation?.text ?? "").split(".").map(identifier), ".");
  return { ...computed(RESULT, { sql: sql`(${text} collate ${names})`, type: types.TEXT }), isDeclaredText: true };
};
