// Aggregates and windows that count their rows' values or pick among them. A picked value is not changed.
import { type Column, computed, familyOf, isNested, nullColumn } from "../../column.ts";
import { keyOfTyped } from "../../equality.ts";
import { valueJson } from "../../json/encode.ts";
import { asShownColumn } from "../../json/print.ts";
import { orderedValue } from "../../order.ts";
import { filledSql, isNullSql, textView } from "../../types/nulls.ts";
import { isTooWide, numbersAmong, numberView } from "../../types/numbers.ts";
import { meaningOf, typedFor } from "../../types/typed.ts";
import { literal, sql, type Sql } from "../../sql/fragment.ts";
import { share } from "../../sql/share.ts";
import * as types from "../../sql/types.ts";
import { rowsGuard } from "../apply.ts";
import { type Call, type Operand, RESULT, type Rule } from "../scope.ts";
import { select } from "./choices.ts";
import { firstOfEach, listOfJson } from "./lists.ts";

const firstOf = (call: Call): Operand => asShownColumn(call.operands[0] as Operand);

export const count: Rule = async (call) => {
  const { context, syntax } = call;
  const column = await typedFor(context, firstOf(call), syntax.isDistinct ? "keys" : "nulls");
  const counted = syntax.isDistinct ? keyOfTyped(context, column) : sql`nullif(${isNullSql(column)}, true)`;
  return computed(RESULT, { sql: call.print([counted]), type: types.COUNT });
};

/** The operands after the first, which count rows. */
async function countsOf({ context }: Call, operands: readonly Operand[]): Promise<Sql[]> {
  const counts: Sql[] = [];
  for (const operand of operands)
    counts.push(types.castTo(numberView(context, await typedFor(context, operand, "values")), types.COUNT).sql);
  return counts;
}

/** A column like the operand, whose values `pick` takes from among its filled ones. */
async function among(call: Call, pick: (values: Sql) => Sql): Promise<Column> {
  const first = firstOf(call);
  if (familyOf(first) === "empty") return nullColumn(RESULT);
  return { ...first, name: RESULT, sql: pick(filledSql(await typedFor(call.context, first, "nulls"))) };
}

export const picked: Rule = async (call) => {
  const counts = await countsOf(call, call.operands.slice(1));
  return among(call, (values) => call.print([values, ...counts]));
};

/** `lag` and `lead`. */
export const shifted: Rule = async (call) => {
  const [first, offset, otherwise] = call.operands as [Operand, Operand?, Operand?];
  if (offset === undefined || otherwise === undefined) return picked(call);
  const [distance] = (await countsOf(call, [offset])) as [Sql];
  return select(call.context, [first, otherwise], ([value, fallback]) =>
    call.print([value as Sql, distance, fallback as Sql]),
  );
};

/** `arg_min`, `arg_max` and their aliases. */
export const pickedBy: Rule = async (call) => {
  const by = await typedFor(call.context, call.operands[1] as Operand, "order");
  const order = await orderedValue(call.context, by);
  if (order.type.kind === "null") return nullColumn(RESULT);
  return among(call, (values) => rowsGuard(call, by)(call.print([values, order.sql])));
};

/** `min` and `max`. An exact number is given by its value; anything else as it was written, and not printed anew. */
export const extreme: Rule = async (call) => {
  const { context, syntax } = call;
  const column = await typedFor(context, firstOf(call), "order");
  const meaning = meaningOf(column);
  if (meaning === "empty") return nullColumn(RESULT);
  const numbers = meaning === "number" ? numbersAmong(context, column) : undefined;
  const isReprinted = numbers
    ? isTooWide(column, numbers)
    : meaning === "date" || isNested(column) || meaning === "mixed";
  const order = await orderedValue(context, column);
  if (column.storage === "native" && !isNested(column) && column.type.kind !== "text")
    return { ...column, name: RESULT, sql: rowsGuard(call, column)(call.print([column.sql])) };
  const isStoredFloat = numbers?.type.kind === "float" && familyOf(column) === "number";
  if (!isReprinted && !isStoredFloat) return undefined;
  return among(call, (values) =>
    call.print([values, order.sql], { name: `arg_${syntax.name}`, seesOrder: !syntax.window }),
  );
};

/** SQL for a list of a value for each row. Under DISTINCT it has the first of each key, where DuckDB's order would vary. */
async function gathered(call: Call, value: Sql): Promise<Sql> {
  const listOf = (each: Sql): Sql => call.print([each], { name: "list", seesOrder: true });
  if (!call.syntax.isDistinct) return listOf(value);
  const key = keyOfTyped(call.context, await typedFor(call.context, firstOf(call), "keys"));
  return firstOfEach(listOf(value), listOf(key));
}

export const listOfRows: Rule = async (call) => {
  const first = firstOf(call);
  if (first.storage !== "native" || first.type.kind === "null" || first.type.isInstant)
    return listOfJson(await gathered(call, valueJson(call.context, first)), first);
  const type = types.listType(first.type);
  return {
    ...computed("the list", { sql: await gathered(call, first.sql), type }),
    computed: first.computed,
    currencies: first.currencies,
  };
};

/** `string_agg(distinct …)`. */
export const distinctTexts: Rule = async (call) => {
  const { context, syntax, operands } = call;
  if (!syntax.isDistinct) return undefined;
  const texts = await gathered(call, textView(context, await typedFor(context, firstOf(call), "nulls")).sql);
  const separator = operands[1] ? textView(context, await typedFor(context, operands[1], "nulls")).sql : literal(",");
  return computed(RESULT, {
    sql: share(texts, (all) => sql`list_aggr(${all}, 'string_agg', ${separator})`),
    type: types.TEXT,
  });
};
