// Functions that take a lambda: list_transform, list_filter, list_reduce.
import { type Column, computed } from "../../column.ts";
import { asJson, valueJson } from "../../json/encode.ts";
import { amongElements, type RowContext, valuesIn } from "../../row-context.ts";
import { numberView } from "../../types/numbers.ts";
import { meaningOf, typedFor, typedWithElements } from "../../types/typed.ts";
import { listView, storedView, type View } from "../../types/views.ts";
import { list, Name, NOTHING, type Sql, sql } from "../../sql/fragment.ts";
import { letIn } from "../../sql/share.ts";
import * as types from "../../sql/types.ts";
import type { SqlType, Value } from "../../sql/types.ts";
import { badSql } from "../parse.ts";
import { type Compile, type LazyRule, type Operand, RESULT, type Scope } from "../scope.ts";
import type { Call, Syntax } from "../tree.ts";
import { type Elements, jsonElements, listOfJson } from "./lists.ts";
import { truthOf } from "./logic.ts";

/** A call's lambda, with a name in SQL for each of its parameters. */
interface Lambda {
  readonly parameters: Name[];
  /** Compile its body, with its first parameters standing for these columns and the next for the index. */
  body(context: RowContext, ...columns: Column[]): Promise<Operand>;
}

function lambdaOf(scope: Scope, { name, operands: [, lambda] }: Call, compile: Compile): Lambda {
  if (lambda?.kind !== "lambda") throw badSql(`${name} takes a list and then a lambda`);
  const given = lambda.parameters.kind === "call" ? lambda.parameters.operands : [lambda.parameters];
  const names = given.map((parameter) => (parameter.kind === "field" ? parameter.path.join(".").toLowerCase() : ""));
  const parameters = names.map(() => new Name());
  const body = (context: RowContext, ...bound: Column[]): Promise<Operand> => {
    const index = computed("index", { sql: parameters[bound.length] ?? NOTHING, type: types.COUNT });
    const own = (wanted: string): Column | undefined => [...bound, index][names.indexOf(wanted.toLowerCase())];
    const knows = (wanted: string): boolean => own(wanted) !== undefined || scope.knows(wanted);
    return compile(
      { ...scope, context, knows, resolve: (wanted) => own(wanted) ?? scope.resolve(wanted) },
      lambda.body,
    );
  };
  return { parameters, body };
}

async function elementsOf({ context }: Scope, operand: Operand, { parameters }: Lambda): Promise<Elements> {
  if (operand.storage !== "native" || operand.type.kind !== "list") return jsonElements(context, operand, parameters);
  const value = { sql: parameters[0] as Name, type: operand.type.element as SqlType };
  const element = { ...computed(`${operand.name}[…]`, value), computed: operand.computed };
  return { all: operand.sql, element, inside: amongElements(context, operand.sql, list(parameters)) };
}

export const filterList: LazyRule = async (scope, syntax, compile) => {
  const lambda = lambdaOf(scope, syntax, compile);
  const operand = await compile(scope, syntax.operands[0] as Syntax);
  const { all, element, inside } = await elementsOf(scope, operand, lambda);
  const truth = await truthOf(inside, await lambda.body(inside, element));
  const kept = sql`list_filter(${all}, lambda ${list(lambda.parameters)}: ${truth})`;
  return element.storage === "native" ? { ...operand, sql: kept, isConstant: false } : listOfJson(kept, element);
};

export const transformList: LazyRule = async (scope, syntax, compile) => {
  const lambda = lambdaOf(scope, syntax, compile);
  const { all, element, inside } = await elementsOf(scope, await compile(scope, syntax.operands[0] as Syntax), lambda);
  const each = await lambda.body(inside, element);
  const made = (body: Sql): Sql => sql`list_transform(${all}, lambda ${list(lambda.parameters)}: ${body})`;
  if (each.storage !== "native") return listOfJson(made(valueJson(inside, each)), each);
  return computed("the list", { sql: made(each.sql), type: types.listType(each.type) });
};

/** Numbers where the values mean numbers; else as they are stored. */
const plainView: View = (context, column) =>
  (meaningOf(column) === "number" ? numberView : storedView)(context, column);

async function plainValue(context: RowContext, column: Column): Promise<Value> {
  return plainView(context, await typedWithElements(context, column, "order"));
}

/** The running value keeps one type throughout, so that type is made wide enough for any step's result. */
function runningType(element: SqlType, step: SqlType, start: SqlType): SqlType {
  if (!types.isNumeric(step)) return step;
  const common = types.commonNumberType([element, step, start]);
  const isSteady = types.isExact(common) && common.scale === (element.scale ?? 0);
  return isSteady ? types.exactType(types.MAX_DIGITS - (element.scale ?? 0), element.scale) : types.DOUBLE;
}

export const reduceList: LazyRule = async (scope, syntax, compile) => {
  const { context } = scope;
  const lambda = lambdaOf(scope, syntax, compile);
  const [running, next, index = new Name()] = lambda.parameters;
  if (running === undefined || next === undefined) throw badSql(`the lambda of ${syntax.name} takes two parameters`);
  const [given, , initial] = syntax.operands as [Syntax, Syntax, Syntax?];
  const operand = await compile(scope, given);
  const isNative = operand.storage === "native" && operand.type.kind === "list";
  const all = isNative
    ? operand
    : listView(context, await typedWithElements(context, asJson(context, operand), "order"), plainView);
  const own = all.type.element as SqlType;
  if (own.kind === "null") return initial ? compile(scope, initial) : computed(RESULT, { sql: sql`null`, type: own });
  const start = initial && (await plainValue(context, await compile(scope, initial)));
  const step = async (type: SqlType): Promise<Value> => {
    const elements = amongElements(context, types.typed(all, types.listType(type)).sql, list([next, index]));
    // What the running value will be is not known yet, so where it is looked at an element stands in for it.
    const inside: RowContext = { ...context, spread: (value) => valuesIn(elements, letIn(running, next, value)) };
    const columns = [running, next].map((name) => computed(RESULT, { sql: name, type }));
    return storedView(inside, await typedFor(inside, await lambda.body(inside, ...columns), "nulls"));
  };
  const type = runningType(own, (await step(own)).type, start?.type ?? own);
  const body = types.castTo(await step(type), type);
  const rest = start ? sql`, ${types.castTo(start, type)}` : NOTHING;
  const reduced = sql`list_reduce(${types.typed(all, types.listType(type))}, lambda ${list(lambda.parameters)}: ${body}${rest})`;
  return computed(RESULT, { sql: reduced, type });
};
