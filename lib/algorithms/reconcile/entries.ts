/** A row of either side. Its numbers are whole, in units of the caller's choice, so that all arithmetic is exact. */
export interface LedgerEntry {
  readonly amount: bigint;
  /** Where it lies on each scale that has a tolerance, such as its day. */
  readonly places: readonly bigint[];
}

/** An entry's value on each scale. */
export type Point = readonly bigint[];

/** Positions in our list and in theirs. */
export type Pair = readonly [ours: number, theirs: number];

export function ascending(a: bigint, b: bigint): number {
  return a < b ? -1 : Number(a > b);
}

export function gapBetween(a: bigint, b: bigint): bigint {
  return a < b ? b - a : a - b;
}

/** The sum of the gaps, each as a share of its tolerance; or Infinity if one is too wide. */
export function distance(a: readonly bigint[], b: readonly bigint[], tolerances: readonly bigint[]): number {
  let sum = 0;
  for (let scale = 0; scale < tolerances.length; scale++) {
    const gap = gapBetween(a[scale]!, b[scale]!);
    if (gap > tolerances[scale]!) return Infinity;
    if (gap > 0n) sum += Number(gap) / Number(tolerances[scale]);
  }
  return sum;
}

/** The first position from `from` on whose value is at least `least`, in ascending values. */
export function firstAtLeast(values: readonly bigint[], least: bigint, from = 0): number {
  let low = from;
  let high = values.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle]! < least) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The positions of the items that share each key, in order. */
export function positionsBy<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): Map<Key, number[]> {
  const groups = new Map<Key, number[]>();
  items.forEach((item, position) => {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(position);
    else groups.set(key, [position]);
  });
  return groups;
}
