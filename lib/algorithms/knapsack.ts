// The 0/1 knapsack problem: exact whole numbers first, then the search in knapsack-core.ts.
import { type Decimal, decimalOf, finestScale, unitsAt } from "./decimal.ts";
import { type Good, searchCore } from "./knapsack-core.ts";

/** A weight or value; text keeps digits that a number would lose. */
export type Amount = number | string;

export interface KnapsackProblem {
  readonly capacity: Amount;
  readonly weights: readonly Amount[];
  readonly values: readonly Amount[];
}

/** Whole numbers, as numbers while their sum is exact that way. */
function wholeUnits(amounts: readonly Amount[]): { units: readonly (number | bigint)[]; scale: number } {
  if (amounts.every(Number.isSafeInteger)) return { units: amounts as number[], scale: 0 };
  const decimals: Decimal[] = amounts.map(decimalOf);
  const scale = finestScale(decimals);
  return { units: decimals.map((decimal) => unitsAt(decimal, scale)), scale };
}

function commonDivisor(goods: readonly Good[], key: "weight" | "value"): number {
  let divisor = (goods[0] as Good)[key];
  for (const good of goods) {
    if (Number(divisor) === 1) break;
    for (let rest = good[key]; rest > 0;) [divisor, rest] = [rest, divisor % rest];
  }
  return divisor;
}

/**
 * The positions, ascending, of a choice with the greatest total value whose total weight is within the capacity.
 * It returns only a proven optimum. `tick` is called often, and may throw to give up.
 */
export function solveKnapsack({ capacity, weights, values }: KnapsackProblem, tick?: () => void): number[] {
  const weight = wholeUnits(weights);
  const value = wholeUnits(values);
  const room = unitsAt(decimalOf(capacity), weight.scale);
  if (room < 0n || weight.units.some((units) => units < 0))
    throw new RangeError("a weight or the capacity is negative");
  const chosen: number[] = [];
  const open: number[] = [];
  let totalWeight = 0;
  let totalValue = 0;
  const limit = room <= Number.MAX_SAFE_INTEGER ? Number(room) : room;
  weight.units.forEach((units, position) => {
    const worth = value.units[position] as number | bigint;
    if (!(worth > 0) || units > limit) return;
    (units > 0 ? open : chosen).push(position);
    totalWeight += Number(units);
    totalValue += Number(worth);
  });
  if (open.length === 0) return chosen;
  // The search uses only operators that numbers and bigints share, so it takes either.
  const isSafe = Math.max(totalWeight, totalValue) < 2 ** 52;
  const exact = (isSafe ? Number : BigInt) as (units: number | bigint) => number;
  const goods = open.map((position) => ({
    position,
    weight: exact(weight.units[position] as number),
    value: exact(value.units[position] as number),
    ratio: 0,
  }));
  const weightUnit = commonDivisor(goods, "weight");
  const valueUnit = commonDivisor(goods, "value");
  for (const good of goods) {
    good.weight /= weightUnit;
    good.value /= valueUnit;
    good.ratio = Number(good.value) / Number(good.weight);
    if (!(good.ratio > 0 && good.ratio < Infinity)) throw new RangeError("the weights or values span too many digits");
  }
  for (const { position } of searchCore(goods, exact(room / BigInt(weightUnit)), tick)) chosen.push(position);
  return Array.from(Uint32Array.from(chosen).sort());
}
