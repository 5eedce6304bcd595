// Exact decimal arithmetic, widened as needed, and null for what is undefined.
import { computed, familyOf, nullColumn } from "../../column.ts";
import { asShown, undefinedResult } from "../../json/print.ts";
import type { RowContext } from "../../row-context.ts";
import { currenciesOf, currencyGuard } from "../../types/currencies.ts";
import { numberView } from "../../types/numbers.ts";
import { meaningOf, typedFor, type Typed } from "../../types/typed.ts";
import { identifier, raw, type Sql, sql } from "../../sql/fragment.ts";
import { share } from "../../sql/share.ts";
import * as types from "../../sql/types.ts";
import type { SqlType, Value } from "../../sql/types.ts";
import { apply } from "../apply.ts";
import { type Call, type Operand, RESULT, type Rule } from "../scope.ts";
import { leansToDates } from "../wants.ts";
import { moveDate } from "./dates.ts";
import { mapSequentially } from "../../sequential.ts";

/** A product with more decimal places than this comes from floating-point data, and is treated as such. */
const MOST_EXACT_SCALE = 24;

function typedOperands({ context, operands }: Call): Promise<Typed<Operand>[]> {
  return mapSequentially(operands, (operand) => typedFor(context, operand, "values"));
}

/** Whether an operator works on something other than numbers here: an interval, a time of day, a list. */
function isAboutOthers(operands: readonly Operand[]): boolean {
  return operands.some((operand) => familyOf(operand) === "other" || familyOf(operand) === "list");
}

/** A rule for an operator on two numbers. The result has the currencies of the operands that `carries` gives. */
function onNumbers(operate: (a: Value, b: Value, call: Call) => Value, carries: (operands: Typed[]) => Typed[]): Rule {
  return async (call) => {
    if (isAboutOthers(call.operands)) return undefined;
    const operands = await typedOperands(call);
    const [a, b] = operands.map((operand) => numberView(call.context, operand)) as [Value, Value];
    return { ...computed(RESULT, operate(a, b, call)), currencies: currenciesOf(carries(operands)) };
  };
}

function inType(type: SqlType, a: Value, operator: string, b: Value): Value {
  return { sql: sql`(${types.castTo(a, type)} ${raw(operator)} ${types.castTo(b, type)})`, type };
}

/** Two floating-point numbers that are shown alike cancel, as `=` finds them equal. */
function floatSum(a: Value, operator: string, b: Value): Value {
  const sum = share(types.castTo(a, types.DOUBLE).sql, (first) =>
    share(
      sql`(${first} ${raw(operator)} ${types.castTo(b, types.DOUBLE)})`,
      (result) => sql`(case when abs(${result}) < 5e-16 * abs(${first}) then 0 else ${result} end)`,
    ),
  );
  return { sql: sum, type: types.DOUBLE };
}

function sumOf(a: Value, operator: string, b: Value): Value {
  const common = types.commonNumberType([a.type, b.type]);
  if (!types.isExact(common)) return floatSum(a, operator, b);
  return inType(types.exactType((common.digits ?? 0) + 1, common.scale), a, operator, b);
}

export const addOrSubtract: Rule = async (call) => {
  const { context, syntax } = call;
  if (call.operands.length === 1) return apply(call, ["number"]);
  const operands = await typedOperands(call);
  // With no value to go by, a column could be numbers or dates, and so could the result.
  if (operands.some((operand) => meaningOf(operand) === "empty")) return nullColumn(RESULT);
  if (isAboutOthers(operands) || operands.some(leansToDates)) return moveDate(call);
  const [a, b] = operands.map((operand) => numberView(context, operand)) as [Value, Value];
  const sum = sumOf(a, syntax.name === "+" || syntax.name === "add" ? "+" : "-", b);
  const areAmounts = operands.every((operand) => currenciesOf([operand]).length > 0);
  const checked = areAmounts ? currencyGuard(context, operands)(sum.sql) : sum.sql;
  return { ...computed(RESULT, { ...sum, sql: checked }), currencies: currenciesOf(operands) };
};

function product(a: Value, b: Value): Value {
  const digits = (a.type.digits ?? 0) + (b.type.digits ?? 0);
  const scale = (a.type.scale ?? 0) + (b.type.scale ?? 0);
  const isFloating = scale > MOST_EXACT_SCALE && digits + scale > types.MAX_DIGITS;
  if (isFloating || !types.isExact(a.type) || !types.isExact(b.type)) return inType(types.DOUBLE, a, "*", b);
  const type = types.exactType(digits, scale);
  const width = digits + scale < 18 ? 18 : types.MAX_DIGITS;
  const widened = (factor: Value): Sql =>
    sql`(${factor})::${raw(scale === 0 ? type.name : `DECIMAL(${width},${factor.type.scale ?? 0})`)}`;
  return { sql: sql`(${widened(a)} * ${widened(b)})`, type };
}

export const multiply = onNumbers(product, (operands) => operands);

function nullWhere(context: RowContext, value: Value, isUndefined: (x: Sql) => Sql, body = (x: Sql): Sql => x): Sql {
  return share(
    value.sql,
    (x) => sql`(case when ${isUndefined(x)} then ${undefinedResult(context)} else ${body(x)} end)`,
  );
}

function divisorOf(b: Value, { context, operands }: Call): Value {
  const isSafe = operands[1]?.number !== undefined && operands[1].number !== 0;
  return isSafe ? b : { ...b, sql: nullWhere(context, b, (x) => sql`${x} = 0`) };
}

/** An amount divided by another is a bare ratio. */
const ofDividend = (operands: Typed[]): Typed[] =>
  currenciesOf(operands.slice(1)).length > 0 ? [] : operands.slice(0, 1);

export const divide = onNumbers((a, b, call) => inType(types.DOUBLE, a, "/", divisorOf(b, call)), ofDividend);

export const remainder = onNumbers(
  (a, b, call) => inType(types.commonNumberType([a.type, b.type]), a, "%", divisorOf(b, call)),
  ofDividend,
);

export const wholeQuotient = onNumbers((a, b, call) => {
  const common = types.commonNumberType([a.type, b.type]);
  const divisor = divisorOf(b, call);
  if (common.kind === "integer") return inType(common, a, "//", divisor);
  if (!types.fitsExactly(common))
    return { sql: sql`trunc(${asShown(inType(types.DOUBLE, a, "/", divisor))})`, type: types.DOUBLE };
  // With the same number of places, the two are whole numbers once their points are taken out.
  const units = (value: Value): Sql => sql`replace(${types.castTo(value, common)}::varchar, '.', '')::hugeint`;
  const type = types.exactType((a.type.digits ?? 0) + (b.type.scale ?? 0));
  return types.typed(sql`${units(a)} // ${units(divisor)}`, type);
}, ofDividend);

const OUTSIDE = {
  negative: (x: Sql) => sql`${x} < 0`,
  "not positive": (x: Sql) => sql`${x} <= 0`,
  "beyond one": (x: Sql) => sql`abs(${x}) > 1`,
};

/** A rule for a function that DuckDB fails on for some numbers. */
export function partial(outside: keyof typeof OUTSIDE): Rule {
  return async (call) => {
    const [operand] = await typedOperands(call);
    const number = numberView(call.context, operand as Typed);
    const value = nullWhere(call.context, number, OUTSIDE[outside], (x) => sql`${identifier(call.syntax.name)}(${x})`);
    return computed(RESULT, { sql: value, type: types.DOUBLE });
  };
}
