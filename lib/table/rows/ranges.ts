// Pairs rows by order and not by equality. Both sides are sorted together and gone through once, so the cost is that of
// a sort even when every row has the same key, where a hash join would try all pairs.
import type { Column } from "../column.ts";
import type { ColumnInContext } from "../equality.ts";
import { orderedAcross, orderOfOperands } from "../order.ts";
import * as plans from "../plan/nodes.ts";
import type { Output, Plan } from "../plan/nodes.ts";
import { select } from "../plan/print.ts";
import { refuseCurrencies } from "../types/currencies.ts";
import { datesAmong } from "../types/dates.ts";
import { meaningOf, typedFor } from "../types/typed.ts";
import { allOf, FALSE, Name, NULL_SQL, raw, type Sql, sql, TRUE } from "../sql/fragment.ts";
import { castTo, commonNumberType, DATE, isNumeric, NULL, type SqlType } from "../sql/types.ts";
import { over, type Table } from "../table.ts";
import { loadPairs, type Pairs, type Positioned, together } from "./pairs.ts";

/** A side, with the keys that must be equal too. */
export interface RangeSide extends Positioned {
  readonly keys: readonly Sql[];
}

/** Warn where plain days meet times: in a zone, whose day is that of UTC; or after a range's last day has begun. */
export function warnOfDays(operands: readonly ColumnInContext[], isRange = false): void {
  const dates = operands.filter(([, column]) => meaningOf(column) === "date");
  const typeOf = ([context, column]: ColumnInContext): SqlType => datesAmong(context, column).type;
  const days = dates.filter((operand) => typeOf(operand).name === DATE.name);
  const times = dates.find((operand) => !days.includes(operand));
  if (!times || days.length === 0) return;
  const [{ db }, { name }] = times;
  const advice = "Derive a date from it first, with at time zone if it has a zone.";
  if (typeOf(times).isInstant) {
    db.warn("day-and-time", `${JSON.stringify(name)} has times with a zone, and met plain days in UTC. ${advice}`, {
      field: name,
    });
  }
  if (isRange && times === operands[0] && days.includes(operands.at(-1) as ColumnInContext)) {
    db.warn("day-and-time", `${JSON.stringify(name)} has times, and a range ends as its last day begins. ${advice}`, {
      field: name,
    });
  }
}

/** A column of the input and some of the other table, as values of one type that are in the same order. */
export async function comparable(input: Table, own: Column, other: Table, theirs: readonly Column[]): Promise<Sql[]> {
  const operands: ColumnInContext[] = [[input, await typedFor(input, own, "order")]];
  for (const column of theirs) operands.push([other, await typedFor(other, column, "order")]);
  refuseCurrencies(operands.map(([, column]) => column));
  const values = orderedAcross(operands);
  if (orderOfOperands(operands.map(([, column]) => column)) === "date") warnOfDays(operands, theirs.length === 2);
  const types = values.map(({ type }) => type).filter(({ kind }) => kind !== "null");
  const type = types.length > 0 && types.every(isNumeric) ? commonNumberType(types) : (types[0] ?? NULL);
  return values.map((value) => castTo(value, type).sql);
}

/** A side's rows whose keys and these values are all filled. */
function filledRows({ table, keys }: RangeSide, values: readonly Sql[] = []): Plan {
  return plans.filter(table.plan, allOf([...keys, ...values].map((value) => sql`${value} is not null`)));
}

/** For each row of the input, the other side's last row whose value is the greatest at or below its own. */
export function latestPairs(input: RangeSide, own: Sql, other: RangeSide, theirs: Sql): Pairs {
  const [rows, names] = together([
    [filledRows(other, [theirs]), [theirs, FALSE, other.position, ...other.keys]],
    [filledRows(input, [own]), [own, TRUE, input.position, ...input.keys]],
  ]);
  const [value, isOwn, position, ...keys] = names as [Name, Name, Name, ...Name[]];
  const window = over(keys, [{ sql: value }, { sql: isOwn }, { sql: position }], raw("rows unbounded preceding"));
  const latest = new Name();
  const looked = plans.compute(rows, [
    [latest, sql`last_value(case when not ${isOwn} then ${position} end ignore nulls) ${window}`],
  ]);
  const pairs = { own: new Name(), theirs: new Name() };
  const outputs: Output[] = [
    [pairs.own, position],
    [pairs.theirs, latest],
  ];
  return { ...pairs, plan: plans.project(plans.filter(looked, sql`${isOwn} and ${latest} is not null`), outputs) };
}

/** A value of the input, and the ends of a range of the other side. A null end is open. */
export interface Between {
  readonly value: Sql;
  readonly low: Sql;
  readonly high: Sql;
}

/** At one value, ranges open before points are looked up, and close after. */
const EVENT = { open: 0, point: 1, close: 2 };
const EVENTS = 3;

function* sweep(events: Iterable<string>, firstOnly: boolean, tick: () => void): Generator<[number, number]> {
  const open = new Set<number>();
  for (const line of events) {
    tick();
    const kind = Number(line) % EVENTS;
    const position = (Number(line) - kind) / EVENTS;
    if (kind === EVENT.open) open.add(position);
    else if (kind === EVENT.close) open.delete(position);
    else {
      for (const range of open) {
        tick();
        yield [position, range];
        if (firstOnly) break;
      }
    }
  }
}

function keptWithin(pairs: Pairs, input: RangeSide, other: RangeSide, ranges: readonly Between[]): Pairs {
  const [points, [own, ...values]] = together([
    [input.table.plan, [input.position, ...ranges.map(({ value }) => value)]],
  ]);
  const [bounds, [theirs, ...ends]] = together([
    [other.table.plan, [other.position, ...ranges.flatMap(({ low, high }) => [low, high])]],
  ]);
  const withPoints = plans.join(pairs.plan, points, "inner", sql`${pairs.own} = ${own as Name}`);
  const withBounds = plans.join(withPoints, bounds, "inner", sql`${pairs.theirs} = ${theirs as Name}`);
  const conditions = values.map((value, index) => {
    const [low, high] = ends.slice(2 * index) as [Name, Name];
    return sql`${value} between coalesce(${low}, ${value}) and coalesce(${high}, ${value})`;
  });
  const [plan, names] = together([[plans.filter(withBounds, allOf(conditions)), [pairs.own, pairs.theirs]]]);
  return { plan, own: names[0] as Name, theirs: names[1] as Name };
}

/** Each row of the input with each row of the other side whose ranges hold its values; or with any one of them. */
export async function pairsWithin(
  input: RangeSide,
  other: RangeSide,
  [first, ...rest]: readonly [Between, ...Between[]],
  { isOneEnough, tick }: { readonly isOneEnough: boolean; readonly tick: () => void },
): Promise<Pairs> {
  const { value, low, high } = first;
  const ranges = plans.filter(filledRows(other), sql`coalesce(${low} <= ${high}, true)`);
  // An open end comes before or after every value.
  const band = (end: Sql, ifOpen: number): Sql => sql`(case when ${end} is null then ${ifOpen} else 0 end)`;
  const [events, names] = together([
    [ranges, [...other.keys, band(low, -1), low, sql`${EVENT.open}`, other.position]],
    [filledRows(input, [value]), [...input.keys, sql`0`, value, sql`${EVENT.point}`, input.position]],
    [ranges, [...other.keys, band(high, 1), high, sql`${EVENT.close}`, other.position]],
  ]);
  const [kind = NULL_SQL, position = NULL_SQL] = names.slice(-2);
  const order = names.map((name) => ({ sql: name }));
  const { db } = input.table;
  const lines = await db.lines(select(events, [sql`(${position} * ${EVENTS} + ${kind})::varchar`], order));
  const pairs = loadPairs(db, sweep(lines, isOneEnough && rest.length === 0, tick));
  return rest.length === 0 ? pairs : keptWithin(pairs, input, other, rest);
}
