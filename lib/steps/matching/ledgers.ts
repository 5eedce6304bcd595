// Takes the rows of `reconcile` out of the database one set of keys at a time, and pairs each set.
import type { LedgerEntry, Pair } from "../../algorithms/reconcile/entries.ts";
import * as plans from "../../table/plan/nodes.ts";
import type { Plan } from "../../table/plan/nodes.ts";
import { select } from "../../table/plan/print.ts";
import { countRows } from "../../table/rows/bridge.ts";
import { loadPairs, type Pairs, type Positioned, together } from "../../table/rows/pairs.ts";
import { allOf, list, Name, type Sql, sql } from "../../table/sql/fragment.ts";
import { over } from "../../table/table.ts";
import type { Both, Scale } from "./scales.ts";

export interface Ledgers {
  readonly sides: Both<Positioned>;
  readonly keys: Both<readonly Sql[]>;
  readonly amount: Scale;
  readonly within: readonly Scale[];
  readonly most: number;
}

export interface Reconciled {
  readonly pairs: Pairs;
  /** Positions in the input, in ascending order. */
  readonly doubtful: readonly number[];
  readonly givenUp: readonly number[];
}

interface Entry extends LedgerEntry {
  readonly position: number;
}

/**
 * A line for each row: its set's number, its side, its position, its amount and its `within` values. A row with a null
 * is left out.
 */
function entryLines({ sides, keys, amount, within, most }: Ledgers): Promise<Iterable<string>> {
  const scales = [amount, ...within];
  const isAmountKey = most === 1 && amount.tolerance === 0n;
  const branchOf = (side: 0 | 1): [Plan, Sql[]] => {
    const currencies = scales.flatMap((scale) => scale.currencies?.[side] ?? []);
    const values = scales.map((scale) => scale.values[side]);
    return [sides[side].table.plan, [sql`${side}`, sides[side].position, ...values, ...keys[side], ...currencies]];
  };
  const [rows, names] = together([branchOf(0), branchOf(1)]);
  const shown = names.slice(0, 2 + scales.length);
  const [side, position, ownAmount] = shown as [Name, Name, Name];
  const exact = [...names.slice(shown.length), ...(isAmountKey ? [ownAmount] : [])];

  const set = new Name();
  const filled = plans.filter(rows, allOf(names.map((name) => sql`${name} is not null`)));
  const setOrder = exact.map((key) => ({ sql: key }));
  const numbered = plans.compute(filled, [[set, sql`dense_rank() ${over([], setOrder)}`]]);
  const order = [set, side, position].map((term) => ({ sql: term }));
  return sides[0].table.db.lines(select(numbered, [sql`concat_ws(' ', ${set}, ${list(shown)})`], order));
}

function* setsIn(lines: Iterable<string>, tick: () => void): Generator<Both<Entry[]>> {
  let current: string | undefined;
  let entries: Both<Entry[]> = [[], []];
  for (const line of lines) {
    tick();
    const [set, side, position, amount = "", ...places] = line.split(" ");
    if (set !== current) {
      yield entries;
      entries = [[], []];
      current = set;
    }
    entries[side === "0" ? 0 : 1].push({
      position: Number(position),
      amount: BigInt(amount),
      places: places.map(BigInt),
    });
  }
  yield entries;
}

export async function pairLedgers(ledgers: Ledgers, tick: () => void): Promise<Reconciled> {
  const { reconcileLedgers } = await import("../../algorithms/reconcile/reconcile.ts");
  const { table } = ledgers.sides[0];
  const terms = {
    tolerances: ledgers.within.map(({ tolerance }) => tolerance),
    amountTolerance: ledgers.amount.tolerance,
    most: ledgers.most,
    ofEntries: await countRows(table),
    tick,
  };
  const lines = await entryLines(ledgers);
  const doubtful: number[] = [];
  const givenUp: number[] = [];
  function* pairsOfSets(): Generator<Pair> {
    for (const [ours, theirs] of setsIn(lines, tick)) {
      if (ours.length === 0 || theirs.length === 0) continue;
      const settled = reconcileLedgers(ours, theirs, terms);
      const positionOf = (index: number): number => (ours[index] as Entry).position;
      for (const [own, other] of settled.pairs) yield [positionOf(own), (theirs[other] as Entry).position];
      for (const index of settled.doubtful) doubtful.push(positionOf(index));
      for (const index of settled.givenUp) givenUp.push(positionOf(index));
    }
  }
  const pairs = loadPairs(table.db, pairsOfSets());
  return { pairs, doubtful: doubtful.sort((a, b) => a - b), givenUp: givenUp.sort((a, b) => a - b) };
}
