import { firstAtLeast } from "./entries.ts";

export interface SumSearch {
  /** In ascending order. */
  readonly amounts: readonly bigint[];
  readonly isFree: (position: number) => boolean;
  /** The least and the greatest sum that will do. */
  readonly low: bigint;
  readonly high: bigint;
  /** The most amounts in a sum. */
  readonly most: number;
  /** How many amounts may be tried. */
  readonly effort: number;
}

export interface Sums {
  /** Each as positions, the shortest first. */
  readonly found: readonly (readonly number[])[];
  /** Whether the effort ran out before every sum was tried. */
  readonly gaveUp: boolean;
}

/** More would only confirm that the answer is ambiguous. */
const MOST_FOUND = 32;

/** The ways to make a sum from two or more amounts. */
export function subsetSums({ amounts, isFree, low, high, most, effort }: SumSearch): Sums {
  const found: number[][] = [];
  const chosen: number[] = [];
  const greatest = amounts.at(-1) ?? 0n;
  let effortLeft = effort;

  const extend = (from: number, wanted: number, sum: bigint): void => {
    if (wanted === 0) return void found.push([...chosen]);
    // The amounts still to come are no less than this one, and no more than the greatest.
    const first = firstAtLeast(amounts, low - sum - BigInt(wanted - 1) * greatest, from);
    const count = BigInt(wanted);
    for (let at = first; at + wanted <= amounts.length && sum + count * amounts[at]! <= high; at++) {
      if (found.length === MOST_FOUND || --effortLeft < 0) return;
      if (!isFree(at)) continue;
      chosen.push(at);
      extend(at + 1, wanted - 1, sum + amounts[at]!);
      chosen.pop();
    }
  };
  for (let size = 2; size <= Math.min(most, amounts.length); size++) extend(0, size, 0n);
  return { found, gaveUp: effortLeft < 0 };
}
