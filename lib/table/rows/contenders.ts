// Ranking sorts every row. Where only the first few of each group are wanted, one grouping rules most rows out first.
//
// A group's rows are hashed into n lots, and the worst of the lots' best values is the bar. Then n rows are at least as
// good as the bar, so a row that is worse is not among the first n. Unlike a heap for each group, this spills to disk.
import * as plans from "../plan/nodes.ts";
import type { OrderTerm } from "../plan/nodes.ts";
import { Name, raw, type Sql, sql } from "../sql/fragment.ts";
import { evaluate, sequenced, type Table, where } from "../table.ts";
import { keysMatch } from "./joins.ts";

/** With more, few rows are ruled out. */
const MOST_LOTS = 100;

/**
 * At least the first row of each group, and those that may be among its first `n` in an order that starts with `term`.
 * `groups` are columns of the table.
 */
export function contenders(input: Table, groups: readonly Sql[], term: OrderTerm, n: number): Table {
  if (!input.plan.facts.isCheap || term.sql.isVolatile || n === 0 || n > MOST_LOTS) return input;
  const [numbered, sequence] = sequenced(input);
  const [rows, [value, lot]] = evaluate(numbered, [term.sql, sql`hash(${sequence}) % ${n}`]) as [Table, [Name, Name]];
  const best = raw(term.desc ? "max" : "min");
  const worst = raw(term.desc ? "min" : "max");
  const isAsGood = raw(term.desc ? ">=" : "<=");

  const lotKeys = plans.outputsOf(groups);
  const lotFirst = new Name();
  const lotBest = new Name();
  const lots = plans.group(
    rows.plan,
    [...groups, lot],
    [...lotKeys, [lotFirst, sql`min(${sequence})`], [lotBest, sql`${best}(${value})`]],
  );
  const keys = plans.outputsOf(plans.namesOfOutputs(lotKeys));
  const first = new Name();
  const bar = new Name();
  const bars = plans.group(lots, plans.namesOfOutputs(lotKeys), [
    ...keys,
    [first, sql`min(${lotFirst})`],
    [bar, sql`case when count(${lotBest}) = ${n} then ${worst}(${lotBest}) end`],
  ]);

  const plan = plans.join(rows.plan, bars, "inner", keysMatch(groups, plans.namesOfOutputs(keys), true));
  return where({ ...rows, plan }, sql`(${bar} is null or ${value} ${isAsGood} ${bar} or ${sequence} = ${first})`);
}
