// Calling one of DuckDB's own functions, as its signature says.
import { SluiceError } from "../../values/errors.ts";
import { printText } from "../../values/problems/text.ts";
import { type Column, familyOf, nullColumn } from "../column.ts";
import { columnOfValue } from "../json/encode.ts";
import { currenciesOf, currencyGuard } from "../types/currencies.ts";
import { meaningOf, typedFor, type Typed } from "../types/typed.ts";
import { identifier, list, NOTHING, sql, type Sql, withFacts } from "../sql/fragment.ts";
import * as types from "../sql/types.ts";
import type { SqlType } from "../sql/types.ts";
import { type Argument, bindFirst } from "./bind.ts";
import { badSql } from "./parse.ts";
import { type Call, type Operand, RESULT, type Want } from "./scope.ts";
import { candidatesFor } from "./wants.ts";

/** No collection has more rows than this has digits, so a sum has at most this many more. */
const ROW_DIGITS = 10;

const KIND_WORDS: Partial<Record<SqlType["kind"], string>> = {
  integer: "a whole number",
  decimal: "a decimal",
  float: "a number",
  text: "text",
  boolean: "true or false",
  date: "a date",
  json: "JSON",
  list: "a list",
  struct: "a record",
  null: "null",
};

/** DuckDB's message may show the types and names that Sluice chose, so only its plain reasons are passed on. */
function refusal({ syntax }: Call, tried: readonly Argument[], fault: SluiceError): Error {
  const given = tried.map(({ type }) => KIND_WORDS[type.kind] ?? `${type.name.toLowerCase()}`).join(", ");
  const reason = fault.data.reason === "no-matching-types" ? "" : `: ${printText(fault.data.text)}`;
  return badSql(`${syntax.name} cannot take ${given || "no operand"}${reason}`);
}

export function isOfNoType(operand: Operand): boolean {
  return operand.isGuessed === true || (familyOf(operand) === "empty" && !operand.isConstant);
}

/** A guard against two currencies meeting in an aggregate or a window. */
export function rowsGuard(call: Call, column: Typed): (result: Sql) => Sql {
  const range = (currencies: readonly Sql[]): [Sql, Sql] => [
    call.print(currencies, { name: "min" }),
    call.print(currencies, { name: "max" }),
  ];
  return currencyGuard(call.syntax.window ? call.context : { ...call.context, origin: undefined }, [column], range);
}

/** The result's type, with what Sluice knows of it that DuckDB does not. */
function refined(call: Call, args: readonly Argument[], type: SqlType): SqlType {
  const { gives } = call.signature;
  const first = args[0]?.type;
  if (gives === "days") return { ...type, isWholeDays: true };
  if (first && types.isExact(first) && types.isExact(type) && (gives === "like" || gives === "sum")) {
    const digits = (first.digits ?? types.MAX_DIGITS) + (gives === "sum" ? ROW_DIGITS : 1);
    return { ...type, digits: Math.min(digits, type.digits ?? digits) };
  }
  const isTime = type.name === types.TIMESTAMP.name || type.name === types.TIMESTAMP_NS.name;
  const inNanoseconds = call.operands.find((_, index) => args[index]?.type.name === types.TIMESTAMP_NS.name);
  if (inNanoseconds && gives !== "coarser" && (type.name === types.TIMESTAMP.name || type.name === "INTERVAL")) {
    const message = `${call.syntax.name} works in microseconds, so nanoseconds were left out`;
    call.context.db.warn("time-cut", message, { field: inNanoseconds.name });
  }
  return isTime && args.some((arg) => arg.type.isInstant) ? { ...type, isInstant: true } : type;
}

/** The result of a function that gives a value like its first operand's. */
async function likeFirst(call: Call, result: Column): Promise<Operand> {
  const first = await typedFor(call.context, call.operands[0] as Operand, "order");
  if (meaningOf(first) === "empty") return nullColumn(RESULT);
  if (result.storage !== "native") return result;
  const isOfRows = call.signature.isAggregate;
  return {
    ...result,
    sql: isOfRows ? rowsGuard(call, first)(result.sql) : result.sql,
    currencies: currenciesOf([first]),
  };
}

/** Call the function on its operands, each in the form that `wants` gives for it. */
export async function apply(call: Call, wants: readonly Want[] = call.signature.takes ?? []): Promise<Operand> {
  const { context, syntax, signature, operands } = call;
  const candidates = operands.map((operand, index) =>
    candidatesFor(context, operand, wants[index] ?? wants.at(-1) ?? "any"),
  );
  const probe = (args: Sql[]): Sql => {
    const labelled = args.map((arg, index) =>
      syntax.labels[index] ? sql`${identifier(syntax.labels[index])} := ${arg}` : arg,
    );
    return sql`${identifier(syntax.name)}(${list(labelled)})${syntax.window ? sql` over ()` : NOTHING}`;
  };
  const binding = await bindFirst(context.db, candidates, probe);
  if ("fault" in binding) {
    // An empty column has no type that could be wrong.
    if (operands.some(isOfNoType)) return nullColumn(RESULT);
    throw refusal(call, binding.tried, binding.fault);
  }
  const { args, type } = binding;
  const facts = { isVolatile: signature.isVolatile, mayFail: signature.mayFail };
  const printed = withFacts(call.print(args.map((arg) => arg.sql)), facts);
  const result = columnOfValue(context, RESULT, { sql: printed, type: refined(call, args, type) });
  const isLike = operands.length > 0 && (signature.gives === "like" || signature.gives === "sum");
  return isLike ? likeFirst(call, result) : result;
}
