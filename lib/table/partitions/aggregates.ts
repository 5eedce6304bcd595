// The aggregates that can be computed on each partition and then merged, with no change to their answer.
import type { Database } from "../database.ts";
import type { AggregateCall } from "../expression/scope.ts";
import { signatureOf } from "../expression/signatures.ts";
import { callOf } from "../expression/tree.ts";
import { identifier, type Sql, sql } from "../sql/fragment.ts";
import { meanOf } from "./mean.ts";
import { cannotCut } from "./partitions.ts";

export interface Merging {
  readonly db: Database;
  /** The number of the partition that a row of partial results is from. */
  readonly partition: Sql;
  /** Have each partition compute an aggregate, and give the column of their results. */
  partial(aggregate: Sql, options?: { readonly isSum: boolean }): Sql;
}

type Merge = (call: AggregateCall, merging: Merging) => Sql;

const counted: Merge = ({ args, print }, { partial }) => sql`coalesce(sum(${partial(print(args))}), 0)::bigint`;

/** Each partition hands over its distinct values. */
const countedOnce: Merge = ({ args, print }, { partial }) => {
  const values = partial(print(args, { name: "list", isDistinct: true }));
  return sql`coalesce(list_unique(flatten(list(${values}))), 0)::bigint`;
};

const summed: Merge = ({ args, print }, { partial }) => sql`sum(${partial(print(args), { isSum: true })})`;

const again: Merge = ({ name, args, print }, { partial }) => sql`${identifier(name)}(${partial(print(args))})`;

const averaged: Merge = ({ args, print }, { db, partial }) => {
  const sum = partial(print(args, { name: "sum" }), { isSum: true });
  const count = partial(print(args, { name: "count" }));
  return sql`${db.callback("mean", meanOf, sql`sum(${sum})::varchar || ' ' || sum(${count})::varchar`)}::double`;
};

/** A partition in which no row passed the call's FILTER has no first row. */
const picked: Merge = ({ name, args, print }, { partition, partial }) => {
  const rows = partial(print([], { name: "count_star" }));
  return sql`${identifier(name)}(${partial(print(args))} order by ${partition}) filter (where ${rows} > 0)`;
};

function pickedBy(extreme: "min" | "max"): Merge {
  return ({ name, args, print }, { partition, partial }) => {
    const [value, by] = args as [Sql, Sql];
    const best = partial(print([sql`(case when ${value} is not null then ${by} end)`], { name: extreme }));
    return sql`${identifier(name)}(${partial(print(args))}, ${best} order by ${partition})`;
  };
}

const TABLE: readonly (readonly [names: string, mostOperands: number, Merge])[] = [
  ["count count_star", 1, counted],
  ["sum count_if countif", 1, summed],
  ["avg mean", 1, averaged],
  ["min max bool_and bool_or bit_and bit_or bit_xor", 1, again],
  ["first last any_value arbitrary", 1, picked],
  ["arg_min argmin min_by", 2, pickedBy("min")],
  ["arg_max argmax max_by", 2, pickedBy("max")],
];

const MERGEABLE = new Map(
  TABLE.flatMap(([names, mostOperands, merge]) => names.split(" ").map((name) => [name, { mostOperands, merge }])),
);

const WAY_OUT = "Use count, sum, avg, min, max, first, last, arg_min or arg_max.";

const needsAllRows = (what: string, wayOut = WAY_OUT): string => `${what} needs all the rows at once. ${wayOut}`;

/** SQL for an aggregate over the partitions' results. */
export function mergedAggregate(call: AggregateCall, merging: Merging): Sql {
  if (call.name === "count" && call.isDistinct && !call.hasOrder) return countedOnce(call, merging);
  const known = MERGEABLE.get(call.name);
  const isPlain = known !== undefined && call.args.length <= known.mostOperands && !call.isDistinct && !call.hasOrder;
  if (!isPlain) throw cannotCut(needsAllRows(`this use of ${call.name}(…)`));
  return known.merge(call, merging);
}

function reasonIn(expression: string, mayCountDistinct: boolean): string | undefined {
  const text = expression.replace(/'[^']*'|"[^"]*"/g, "''").toLowerCase();
  if (/\bover\b/.test(text)) return needsAllRows("a window", "Put it in a derive step after this one.");
  if (/\border\s+by\b/.test(text)) return needsAllRows("an aggregate with its own order", "Use arg_min or arg_max.");
  for (const [, name = "", distinct] of text.matchAll(/(\w+)\s*\((?=\s*(distinct\b)?)/g)) {
    if (!signatureOf(callOf(name)).isAggregate) continue;
    const isCounted = name === "count" && mayCountDistinct;
    if (distinct && !isCounted)
      return needsAllRows(`${name}(distinct …)`, "Put a distinct step before it, or group twice.");
    if (!MERGEABLE.has(name)) return needsAllRows(`${name}(…)`);
  }
  return undefined;
}

/**
 * Why expressions over groups cannot be merged from partitions, as far as their text shows. Distinct values may be
 * many, so they can be counted only where the last stage alone needs the answer.
 */
export function whyUnmergeable(
  expressions: readonly string[],
  neededBy: "last stage" | "every part",
): { refusal: string } | undefined {
  const refusal = reasonIn(expressions.join(", "), neededBy === "last stage");
  return refusal === undefined ? undefined : { refusal };
}
