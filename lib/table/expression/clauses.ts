// A call's FILTER, ORDER BY and OVER, with the collection's own order added wherever the answer would depend on it.
import { columnKey } from "../equality.ts";
import { asShownColumn } from "../json/print.ts";
import { orderedValues, warnOfSortedCurrencies } from "../order.ts";
import { orderSql } from "../plan/print.ts";
import { typedFor } from "../types/typed.ts";
import { storedView } from "../types/views.ts";
import { identifier, list, NOTHING, raw, sql, type Sql, withFacts } from "../sql/fragment.ts";
import { shareWithMacro } from "../sql/share.ts";
import type { Value } from "../sql/types.ts";
import { badSql } from "./parse.ts";
import type { Call, Compile, Instead, Scope, Signature } from "./scope.ts";
import type { Call as CallSyntax, FrameEnd, Ordering, Window } from "./tree.ts";
import { WHOLE_FRAME } from "../table.ts";

/** The terms of an ORDER BY, each with its type. An empty column orders nothing, and is left out. */
async function termsOf(scope: Scope, orders: readonly Ordering[], compile: Compile): Promise<Value[]> {
  const terms: Value[] = [];
  for (const { by, desc, nullsFirst } of orders) {
    const column = await typedFor(scope.context, await compile(scope, by), "order");
    warnOfSortedCurrencies(scope.context, column);
    const [value] = orderedValues(scope.context, [column]) as [Value];
    const direction = raw(`${desc ? "desc" : "asc"} nulls ${nullsFirst ? "first" : "last"}`);
    if (value.type.kind !== "null") terms.push({ sql: sql`${value} ${direction}`, type: value.type });
  }
  return terms;
}

async function frameSql(scope: Scope, { unit, start, end }: Window, compile: Compile): Promise<Sql> {
  const endSql = async ({ side, offset }: FrameEnd): Promise<Sql> => {
    if (offset === undefined) return raw(side === "current row" ? side : `unbounded ${side}`);
    const distance = await typedFor(scope.context, await compile(scope, offset), "nulls");
    return sql`${storedView(scope.context, distance)} ${raw(side)}`;
  };
  return sql`${raw(unit)} between ${await endSql(start)} and ${await endSql(end)}`;
}

const orderBy = (terms: readonly Sql[]): Sql => (terms.length > 0 ? sql` order by ${list(terms)}` : NOTHING);

/** What goes inside a window function's parentheses after its arguments, and what follows them. */
type WindowSql = (signature: Signature, own: readonly Sql[]) => [inside: Sql, after: Sql];

async function windowSql(scope: Scope, window: Window, compile: Compile): Promise<WindowSql> {
  const keys: Sql[] = [];
  for (const each of window.partitions)
    keys.push(await columnKey(scope.context, asShownColumn(await compile(scope, each))));
  const partition = keys.length > 0 ? sql`partition by ${list(keys)}` : NOTHING;
  const terms = await termsOf(scope, window.orders, compile);
  const orders = terms.map((term) => term.sql);
  const hasOffsets = window.start.offset !== undefined || window.end.offset !== undefined;
  if (
    hasOffsets &&
    window.unit === "range" &&
    terms.some(({ type }) => type.kind === "text" || type.kind === "boolean")
  )
    throw badSql("a range with an offset needs an order by numbers or dates; rows can be counted in any order");
  // With nothing to order by, all the rows tie, and so are in any frame that goes by values.
  const isWhole = orders.length === 0 && window.unit !== "rows";
  const ownFrame = isWhole ? WHOLE_FRAME : await frameSql(scope, window, compile);
  const exclusion = raw(window.exclude ? ` exclude ${window.exclude}` : "");
  const nulls = raw(window.ignoresNulls ? " ignore nulls" : "");
  const ties = [...orders, orderSql(scope.order)];
  const over = (by: readonly Sql[], frame: Sql): Sql =>
    withFacts(sql` over (${partition}${orderBy(by)} ${frame}${exclusion})`, { isWindowed: true });
  return ({ countsRows, seesOrder }, own) => {
    const inside = sql`${orderBy(own)}${nulls}`;
    if (countsRows === "unframed" && own.length === 0) return [inside, over(ties, NOTHING)];
    if (window.unit === "rows") return [inside, over(ties, ownFrame)];
    if (isWhole) return [inside, over(countsRows || seesOrder ? ties : [], ownFrame)];
    if (!countsRows) return [inside, over(orders, ownFrame)];
    // A frame that is measured in values takes exactly one term, so ties are broken inside the call.
    const isMeasured = hasOffsets || window.unit === "groups";
    return isMeasured
      ? [sql`${orderBy([...own, ...ties])}${nulls}`, over(orders, ownFrame)]
      : [inside, over(ties, ownFrame)];
  };
}

/** Compile a call's clauses, and give the function that prints the call. */
export async function printerOf(
  scope: Scope,
  syntax: CallSyntax,
  signature: Signature,
  filter: Sql | undefined,
  compile: Compile,
): Promise<Call["print"]> {
  const own = (await termsOf(scope, syntax.orders ?? [], compile)).map((term) => term.sql);
  const window = syntax.window && (await windowSql(scope, syntax.window, compile));
  const filtered = filter ? sql` filter (where ${filter})` : NOTHING;
  const itself: Instead = { name: syntax.name, isDistinct: syntax.isDistinct, seesOrder: signature.seesOrder };
  const print: Call["print"] = (args, { name, isDistinct, seesOrder } = itself) => {
    const labelled = args.map((arg, index) => {
      const label = name === syntax.name ? syntax.labels[index] : "";
      return label ? sql`${identifier(label)} := ${arg}` : arg;
    });
    const start = sql`${identifier(name)}(${raw(isDistinct ? "distinct " : "")}${list(labelled)}`;
    if (window) {
      const [inside, after] = window({ countsRows: signature.countsRows, seesOrder }, own);
      return sql`(${start}${inside})${filtered}${after})`;
    }
    const terms = isDistinct ? [] : seesOrder ? [...own, orderSql(scope.order)] : own;
    return sql`${start}${orderBy(terms)})${filtered}`;
  };
  const { split } = scope;
  if (split && signature.isAggregate && !window) {
    return (args, called = itself) => {
      const clauses = { isDistinct: called.isDistinct === true, hasOrder: own.length > 0 };
      return split({ name: called.name, args, ...clauses, print: (each, other = called) => print(each, other) });
    };
  }
  if (!signature.repeatsOperand) return print;
  return ([first, ...others]) => shareWithMacro(first as Sql, (each) => print([each, ...others]));
}
