// Functions on lists in JSON. Those that only move elements move them as JSON, so none is changed; those that compare
// elements do so as `=` and `<` do.
import { UNINSPECTED } from "../../../schema/column-type.ts";
import { mergeShapes } from "../../../schema/shape.ts";
import { type Column, computed, elementShape, familyOf, jsonColumn, listShape, shapeOf } from "../../column.ts";
import { columnKey } from "../../equality.ts";
import { asJson, valueJson } from "../../json/encode.ts";
import { jsonList } from "../../json/print.ts";
import { orderedValue, warnOfSortedCurrencies } from "../../order.ts";
import { amongElements, type RowContext } from "../../row-context.ts";
import { refuseCurrencies } from "../../types/currencies.ts";
import { typedFor } from "../../types/typed.ts";
import { listView } from "../../types/views.ts";
import { eachOf, list, literal, Name, sql, type Sql } from "../../sql/fragment.ts";
import { share } from "../../sql/share.ts";
import * as types from "../../sql/types.ts";
import { type Call, type Operand, RESULT, type Rule } from "../scope.ts";
import { candidatesFor } from "../wants.ts";
import { equatable } from "./comparisons.ts";
import { mapSequentially } from "../../sequential.ts";

/** A list's elements as SQL, a column for one of them inside a lambda, and the context inside the lambda. */
export interface Elements {
  readonly all: Sql;
  readonly element: Column;
  readonly inside: RowContext;
}

/** Any operand as a list of wire JSON. A value that is no list fails the run. */
export async function jsonElements(context: RowContext, operand: Column, parameters = [new Name()]): Promise<Elements> {
  const json = await typedFor(context, asJson(context, operand), "nulls");
  const like = jsonColumn(`${operand.name}[…]`, new Name(), elementShape(json.shape));
  const asItIs = (): types.Value => ({ sql: like.sql, type: types.TEXT });
  const all = listView(context, { ...json, element: { ...like, inferred: UNINSPECTED } }, asItIs).sql;
  return {
    all,
    element: { ...like, sql: parameters[0] as Name },
    inside: amongElements(context, all, list(parameters)),
  };
}

export function listOfJson(texts: Sql, element: Column): Column {
  const filled = eachOf(texts, (text) => sql`coalesce(${text}, 'null')`);
  return jsonColumn("the list", jsonList(filled), listShape(shapeOf(element)));
}

const isJsonList = (operand: Operand): boolean => operand.storage === "json" && operand.shape.lists > 0;
const isList = (operand: Operand): boolean => shapeOf(operand).lists > 0;

async function plainSql(context: RowContext, operand: Operand): Promise<Sql> {
  const [likeliest] = candidatesFor(context, operand, "any");
  return (await likeliest?.make())?.sql as Sql;
}

type Role = "list" | "element" | "other";

/** A rule for a function that gives some of the elements that it is given. The last role holds for further operands. */
export function rearranged(...roles: Role[]): Rule {
  return async ({ context, operands, print }) => {
    const roleAt = (index: number): Role => roles[index] ?? (roles.at(-1) as Role);
    const moved = operands.filter((_, index) => roleAt(index) !== "other");
    const hasList = operands.some((operand, index) => roleAt(index) === "list" && isList(operand));
    if (!hasList || (moved.every(({ storage }) => storage === "native") && new Set(moved.map(typeKind)).size === 1))
      return undefined;
    const args: Sql[] = [];
    const elements: Column[] = [];
    for (const [index, operand] of operands.entries()) {
      const own = roleAt(index) === "list" ? await jsonElements(context, operand) : undefined;
      if (roleAt(index) !== "other") elements.push(own?.element ?? operand);
      args.push(
        own?.all ?? (roleAt(index) === "element" ? valueJson(context, operand) : await plainSql(context, operand)),
      );
    }
    const result = print(args);
    return listOfJson(result, jsonColumn("", result, elements.map(shapeOf).reduce(mergeShapes)));
  };
}

function typeKind(operand: Operand): string | undefined {
  return operand.storage === "native" ? (operand.type.element ?? operand.type).kind : undefined;
}

/** `||` and `concat` join lists as lists. */
export const concatenate: Rule = async (call) => {
  const filled = call.operands.filter((operand) => familyOf(operand) !== "empty");
  if (filled.length === 0 || !filled.every((operand) => familyOf(operand) === "list")) return undefined;
  const operands = call.operands.map((operand) => asJson(call.context, operand));
  return rearranged("list")({ ...call, operands });
};

/** The values that are the first with their key, in order. It sorts, so it costs n log n. */
export function firstOfEach(values: Sql, keys: Sql): Sql {
  const key = new Name();
  const index = new Name();
  const pair = new Name();
  const at = new Name();
  const pairs = sql`list_sort(list_transform(${keys}, lambda ${key}, ${index}: {'key': ${key}, 'at': ${index}}))`;
  const firsts = share(pairs, (sorted) => {
    const isNew = sql`${at} = 1 or ${pair}['key'] is distinct from ${sorted}[${at} - 1]['key']`;
    return sql`list_filter(${sorted}, lambda ${pair}, ${at}: ${isNew})`;
  });
  return sql`list_select(${values}, list_sort(${eachOf(firsts, (first) => sql`${first}['at']`)}))`;
}

const mapped = (all: Sql, { element }: Elements, body: Sql): Sql =>
  sql`list_transform(${all}, lambda ${element}: ${body})`;

/** In first-seen order, where DuckDB's own varies from run to run. */
export const distinctElements: Rule = async ({ context, operands: [operand] }) => {
  if (operand === undefined || !isList(operand)) return undefined;
  const elements = await jsonElements(context, operand);
  const key = await columnKey(elements.inside, elements.element);
  const filled = sql`list_filter(${elements.all}, lambda ${elements.element}: ${key} is not null)`;
  const distinct = share(filled, (all) => firstOfEach(all, mapped(all, elements, key)));
  return listOfJson(distinct, elements.element);
};

/** A rule for a function that looks for an element, or for those of another list, in a list. */
export function searched(sought: "element" | "list"): Rule {
  return async ({ context, syntax, operands, print }) => {
    const [first, second] = operands as [Operand, Operand];
    if (!isList(first) || (sought === "list" && !isList(second))) return undefined;
    const isFloats = typeKind(first) === "float" || typeKind(second) === "float";
    if (first.storage === "native" && second.storage === "native" && !isFloats) return undefined;
    const own = await jsonElements(context, first);
    const theirs = sought === "list" ? await jsonElements(context, second) : undefined;
    const both = theirs ? amongElements(own.inside, theirs.all, theirs.element.sql) : own.inside;
    const [[key, other]] = (await equatable(both, [own.element, theirs?.element ?? second])) as [[Sql, Sql], unknown];
    const found = print([mapped(own.all, own, key), theirs ? mapped(theirs.all, theirs, other) : other]);
    return computed(RESULT, {
      sql: found,
      type: /position|indexof/.test(syntax.name) ? types.exactType(9) : types.BOOLEAN,
    });
  };
}

/** The direction, and where nulls go, as `list_grade_up` takes them. */
async function gradingOf({ context, syntax, operands }: Call): Promise<Sql[]> {
  const given = await mapSequentially(operands.slice(1), (operand) => plainSql(context, operand));
  return /reverse|max/.test(syntax.name) ? [literal("desc"), ...given] : given;
}

export const sortedList: Rule = async (call) => {
  const { context, syntax } = call;
  const operand = call.operands[0] as Operand;
  const isTexts = operand.storage === "native" && operand.type.element?.kind === "text";
  if (!isJsonList(operand) && !isTexts) return undefined;
  const elements = await jsonElements(context, operand);
  const element = await typedFor(elements.inside, elements.element, "order");
  const isOne = syntax.name === "list_min" || syntax.name === "list_max";
  if (isOne) refuseCurrencies([element]);
  else warnOfSortedCurrencies(context, element);
  const order = await orderedValue(elements.inside, elements.element);
  const grading = await gradingOf(call);
  const sorted = share(elements.all, (all) => {
    const keys = mapped(all, elements, order.type.kind === "null" ? sql`null::integer` : order.sql);
    return sql`list_select(${all}, list_grade_up(${list([keys, ...grading])}))`;
  });
  return isOne ? { ...elements.element, name: RESULT, sql: sql`(${sorted})[1]` } : listOfJson(sorted, elements.element);
};
