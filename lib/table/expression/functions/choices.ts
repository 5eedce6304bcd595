// Expressions whose value is one of their operands, or holds them: CASE, coalesce, nullif, a list, a record. No value is changed.
import { IS_NUMBER_LIKE } from "../../../schema/cell-type.ts";
import { isMissing } from "../../../schema/missing.ts";
import { mergeShapes } from "../../../schema/shape.ts";
import { isPlainlyWords } from "../../../schema/words.ts";
import {
  type Column,
  computed,
  currenciesBehind,
  familyOf,
  jsonColumn,
  listShape,
  type NativeColumn,
  nullColumn,
  shapeOf,
} from "../../column.ts";
import { present, recordColumn, valueJson } from "../../json/encode.ts";
import { guarded, type RowContext, valuesIn } from "../../row-context.ts";
import { type Chooser, combined, oneOf } from "../../rows/stack.ts";
import { list, Name, NULL_SQL, sql, type Sql, TRUE } from "../../sql/fragment.ts";
import { isSmall, letIn, nullWhen } from "../../sql/share.ts";
import * as types from "../../sql/types.ts";
import type { SqlType } from "../../sql/types.ts";
import { asWritten } from "../../types/as-written.ts";
import { sharedFormats, withLiterals } from "../../types/formats.ts";
import { filledSql } from "../../types/nulls.ts";
import { meaningOf, typedFor } from "../../types/typed.ts";
import { typeOf } from "../bind.ts";
import { type LazyRule, type Operand, RESULT, type Rule } from "../scope.ts";
import { equatable } from "./comparisons.ts";
import { truthOf } from "./logic.ts";

/** Beside cells of an untyped format, a text literal is one more cell. */
function asCell(operand: Operand): Column {
  const { text, name } = operand;
  if (text === undefined) return operand;
  const cells = {
    kind: "text",
    formulas: true,
    numbers: IS_NUMBER_LIKE.test(text),
    markers: isMissing(text.trim()),
  } as const;
  return { storage: "cell", name, sql: operand.sql, cells, words: isPlainlyWords(text) ? "all" : undefined };
}

/** The type that holds all of these computed values, if they are of one family. */
async function commonType(context: RowContext, values: readonly NativeColumn[]): Promise<SqlType | undefined> {
  const families = new Set(values.map(familyOf));
  const own = values.map(({ type }) => type);
  if (families.size !== 1) return undefined;
  if (families.has("number")) return types.commonNumberType(own);
  if (families.has("date")) return types.commonDateType(own);
  if (own.every(({ name }) => name === own[0]?.name) && !families.has("list"))
    return { ...(own[0] as SqlType), isWholeDays: own.every((type) => type.isWholeDays) };
  const standIns = values.map(({ type }) => ({ sql: NULL_SQL, type }));
  return typeOf(context.db, standIns, (args) => sql`coalesce(${list(args)})`).catch(() => undefined);
}

const isFilled = (column: Column): boolean => familyOf(column) !== "empty";
const areNative = (columns: readonly Operand[]): columns is (Operand & NativeColumn)[] =>
  columns.every(({ storage }) => storage === "native");

/** Beside numbers or dates, a column of markers alone is null. */
async function withMarkersNull(context: RowContext, options: readonly Operand[]): Promise<Operand[]> {
  const isAmongValues = options.some((option) => familyOf(option) === "number" || familyOf(option) === "date");
  const plain: Operand[] = [];
  for (const option of options) {
    const isWritten = option.storage !== "native" || !option.computed;
    const isMarkers = isAmongValues && isWritten && meaningOf(await typedFor(context, option, "order")) === "empty";
    plain.push(isMarkers || !isFilled(option) ? nullColumn(option.name) : option);
  }
  return plain;
}

/** A column whose value is one of these. */
export async function select(context: RowContext, options: readonly Operand[], choose: Chooser): Promise<Column> {
  const literals = options.flatMap(({ text }) => text ?? []);
  return withLiterals(await mergeOptions(context, options, choose), literals, context.db.valueOptions);
}

/** Computed values of one family are merged by DuckDB; anything read from the input keeps its own form. */
async function mergeOptions(context: RowContext, given: readonly Operand[], choose: Chooser): Promise<Column> {
  const options = await withMarkersNull(context, given);
  const filled = options.filter(isFilled);
  const isTextBesideCells = filled.every((option) => familyOf(option) === "text" && option.storage !== "json");
  if (isTextBesideCells && !areNative(filled)) {
    const cells = options.map(asCell);
    if (cells.filter(isFilled).every(({ storage }) => storage === "cell")) return oneOf(context, cells, choose);
    const texts = options.map((option) => asWritten(context, option));
    return { ...computed(RESULT, { sql: choose(texts, false), type: types.TEXT }), formats: sharedFormats(filled) };
  }
  const type = areNative(filled) && filled.length > 1 ? await commonType(context, filled) : undefined;
  if (type === undefined || !areNative(options)) return oneOf(context, options, choose);
  const values = options.map((option) => types.castTo(option, type).sql);
  return {
    ...computed(RESULT, { sql: choose(values, false), type }),
    currencies: currenciesBehind(options),
    formats: sharedFormats(filled),
    isDeclaredText:
      filled.every((option) => option.isDeclaredText || option.isConstant) &&
      filled.some((option) => option.isDeclaredText),
  };
}

function cases(conditions: readonly Sql[], options: readonly Sql[]): Sql {
  const whens = conditions.map((condition, index) => sql`when ${condition} then ${options[index] as Sql}`);
  return sql`(case ${list(whens, " ")} else ${options.at(-1) as Sql} end)`;
}

/** The operands are a condition and a value in turn, and then the value for all else. */
export const caseOf: LazyRule = async (scope, { operands }, compile) => {
  const conditions: Sql[] = [];
  const options: Operand[] = [];
  for (const [index, operand] of operands.entries()) {
    const isLast = index === operands.length - 1;
    const isValue = isLast || index % 2 === 1;
    const before = conditions.length;
    const isReached = (): Sql => {
      const outcomes = conditions
        .slice(0, before)
        .map((_, at) => (isValue && !isLast && at === before - 1 ? TRUE : NULL_SQL));
      return cases(conditions.slice(0, before), [...outcomes, isValue && !isLast ? NULL_SQL : TRUE]);
    };
    const context = before === 0 ? scope.context : guarded(scope.context, isReached);
    const compiled = await compile({ ...scope, context }, operand);
    if (isValue) options.push(compiled);
    else conditions.push(await truthOf(context, compiled));
  }
  const chosen = await select(scope.context, options, (values) => cases(conditions, values));
  return { ...chosen, name: RESULT, isConstant: false, text: undefined, number: undefined };
};

export const coalesce: Rule = async ({ context, operands }) => {
  const options: Operand[] = [];
  for (const [index, operand] of operands.entries()) {
    const isLast = index === operands.length - 1;
    options.push(
      isLast || operand.isConstant
        ? operand
        : { ...operand, sql: filledSql(await typedFor(context, operand, "nulls")) },
    );
  }
  return select(context, options, (values, isJson) => {
    const filled = values.map((value, index) =>
      isJson && index < values.length - 1 ? nullWhen(value, "null") : value,
    );
    return sql`coalesce(${list(filled)})`;
  });
};

export const nullIf: Rule = async ({ context, operands }) => {
  const [first, second] = operands as [Operand, Operand];
  const name = new Name();
  const bound = (body: Sql): Sql => letIn(name, first.sql, body);
  const inner: RowContext = isSmall(first.sql)
    ? context
    : { ...context, spread: (value) => valuesIn(context, bound(value)) };
  const value = isSmall(first.sql) ? first : { ...first, sql: name };
  const [keys, guard] = await equatable(inner, [value, second]);
  const isSame = guard(sql`(${list(keys, " = ")})`);
  const result = combined(context, [nullColumn(first.name), value], (options) => cases([isSame], options));
  return { ...result, sql: bound(result.sql) };
};

export const listOf: Rule = async ({ context, operands }) => {
  const filled = operands.filter(isFilled);
  const isComputed =
    areNative(filled) && filled.length > 0 && filled.every((operand) => operand.computed || operand.isConstant);
  const type = isComputed ? await commonType(context, filled) : undefined;
  if (type !== undefined && areNative(operands)) {
    const elements = operands.map((operand) => types.castTo(operand, type));
    const made = computed("the list", { sql: sql`[${list(elements)}]`, type: types.listType(type) });
    return { ...made, currencies: currenciesBehind(operands) };
  }
  const elements = operands.length > 0 ? operands.map((operand) => valueJson(context, operand)) : [NULL_SQL];
  const shape = operands.map(shapeOf).reduce(mergeShapes, shapeOf(nullColumn("")));
  return jsonColumn("the list", sql`('[' || concat_ws(',', ${list(elements)}) || ']')`, listShape(shape));
};

export const recordOf: Rule = ({ context, syntax, operands }) => {
  const fields = operands.map((operand, index) => ({
    ...present(operand),
    name: syntax.labels[index] || operand.name,
  }));
  return recordColumn(context, "the record", fields);
};
