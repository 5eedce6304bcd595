// Start from the greedy choice, and widen a "core" of goods around the first that does not fit. A state is a way to
// change the core's goods; one that is outdone by another, or whose upper bound cannot beat the best so far, is
// dropped. When none is left the best is proven. The cost does not depend on the capacity.

/** `weight` and `value` are positive and whole: all numbers, or all bigints. */
export interface Good {
  readonly position: number;
  weight: number;
  value: number;
  ratio: number;
}

/** The goods that a state has changed from the greedy choice, as a list that states share. */
type Changes = { readonly index: number; readonly earlier: Changes } | undefined;

/** By ascending weight, and so by ascending value. */
interface States {
  readonly weights: number[];
  readonly values: number[];
  readonly changes: Changes[];
}

/** Bounds are floating point, so they are widened by far more than their rounding. */
const SLACK = 1e-13;

function byRatio(a: Good, b: Good): number {
  const gap = b.ratio - a.ratio;
  if (Math.abs(gap) > SLACK * a.ratio) return gap;
  const x = b.value * a.weight;
  const y = a.value * b.weight;
  const isExact = typeof x === "bigint" || x < Number.MAX_SAFE_INTEGER;
  return Number(isExact ? x - y : BigInt(b.value) * BigInt(a.weight) - BigInt(a.value) * BigInt(b.weight));
}

export function searchCore(goods: Good[], capacity: number, tick?: () => void): Good[] {
  goods.sort(byRatio);
  const zero = capacity - capacity;
  let split = 0;
  let greedyWeight = zero;
  let greedyValue = zero;
  for (let good; (good = goods[split]) && greedyWeight + good.weight <= capacity; split++) {
    greedyWeight += good.weight;
    greedyValue += good.value;
  }
  let best = greedyValue;
  let bestChanges: Changes;
  let states: States = { weights: [greedyWeight], values: [greedyValue], changes: [undefined] };
  /** The next good to take out, and the next to put in. */
  let inside = split - 1;
  let outside = split;

  /** Whether a value might rise past the best, were the room left, or lacking, traded at this ratio. */
  const mayWin = (weight: number, value: number, ratio: number): boolean => {
    const trade = Number(capacity - weight) * ratio;
    return Number(value - best) + trade + SLACK * Math.abs(trade) >= 1;
  };

  const widen = (index: number, weightStep: number, valueStep: number): void => {
    if (!mayWin(greedyWeight + weightStep, greedyValue + valueStep, (goods[split] as Good).ratio)) return;
    const { weights, values, changes } = states;
    const next: States = { weights: [], values: [], changes: [] };
    const gain = goods[outside]?.ratio ?? 0;
    const loss = goods[inside]?.ratio;
    let highest = -Infinity;
    for (let kept = 0, changed = 0; kept < weights.length || changed < weights.length;) {
      if ((kept + changed) % 64 === 0) tick?.();
      const moved = changed < weights.length ? (weights[changed] as number) + weightStep : Infinity;
      const stays = kept < weights.length ? (weights[kept] as number) : Infinity;
      const isChanged =
        moved < stays || (moved === stays && (values[changed] as number) + valueStep > (values[kept] as number));
      const from = isChanged ? changed++ : kept++;
      const weight = isChanged ? moved : stays;
      const value = isChanged ? (values[from] as number) + valueStep : (values[from] as number);
      if (value <= highest) continue;
      highest = value;
      const fits = weight <= capacity;
      if (fits && value > best)
        [best, bestChanges] = [value, isChanged ? { index, earlier: changes[from] } : changes[from]];
      if (!(fits ? mayWin(weight, value, gain) : loss !== undefined && mayWin(weight, value, loss))) continue;
      next.weights.push(weight);
      next.values.push(value);
      next.changes.push(isChanged ? { index, earlier: changes[from] } : changes[from]);
    }
    states = next;
  };

  const ceiling = split < goods.length ? valueCeiling(goods, capacity, split) : 0;
  while (states.weights.length > 0 && best < ceiling && (inside >= 0 || outside < goods.length)) {
    const added = goods[outside];
    if (added) widen(outside++, added.weight, added.value);
    const removed = goods[inside];
    if (removed) widen(inside--, -removed.weight, -removed.value);
  }
  const flipped = new Set<number>();
  for (let change: Changes = bestChanges; change; change = change.earlier) flipped.add(change.index);
  return goods.filter((_, index) => index < split !== flipped.has(index));
}

/**
 * A bound from how many goods can fit. Where value follows weight closely, ratios tell goods apart poorly, and this
 * is what proves an optimum: no choice is worth more than `λ × capacity` plus its goods' best `value − λ × weight`.
 */
function valueCeiling(goods: readonly Good[], capacity: number, split: number): number {
  const weights = Float64Array.from(goods, ({ weight }) => Number(weight));
  const [lightest, heaviest] = [0, 1].map((side) =>
    goods.reduce((a, b) => (b.weight > a.weight === (side === 1) ? b : a)),
  ) as [Good, Good];
  const slope = Number(heaviest.value - lightest.value) / Number(heaviest.weight - lightest.weight);
  if (typeof capacity === "bigint" || !(slope > 0) || split === 0) return Infinity;
  let most = 0;
  let load = 0;
  for (const weight of weights.toSorted()) if ((load += weight) <= capacity) most++;
  const surpluses = Float64Array.from(goods, ({ weight, value }) => Math.max(0, value - slope * weight)).sort();
  const bound = surpluses.subarray(-most).reduce((sum, surplus) => sum + surplus, slope * capacity);
  return Math.floor(bound * (1 + Number.EPSILON * (most + 8)) + Number.EPSILON * most * heaviest.value);
}
