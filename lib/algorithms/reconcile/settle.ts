// Lets one of our entries settle several of theirs that sum to it.
import { ascending, distance, firstAtLeast, gapBetween, type LedgerEntry, type Pair } from "./entries.ts";
import { subsetSums } from "./subset-sums.ts";

/** How many amounts one entry's search may try: a share of the whole, between two bounds. */
const EFFORT = { whole: 30_000_000, least: 500, most: 2_000_000 };

export interface Terms {
  /** For each of an entry's places, the widest gap allowed. */
  readonly tolerances?: readonly bigint[];
  readonly amountTolerance?: bigint;
  /** The most entries of theirs that one of ours may settle. */
  readonly most?: number;
  /** If this is one of many calls, how many entries of ours they have together, as they share one effort. */
  readonly ofEntries?: number;
  readonly tick?: () => void;
}

export interface Settled {
  readonly pairs: readonly Pair[];
  /** Our entries that could be settled in several ways, or only with an entry that another took. */
  readonly doubtful: readonly number[];
  /** Our entries for which not every sum was tried. */
  readonly givenUp: readonly number[];
}

/** Positions of their entries, in ascending order of `values`. */
interface Sorted {
  readonly positions: readonly number[];
  readonly values: readonly bigint[];
}

function sortedBy(positions: readonly number[], valueOf: (position: number) => bigint): Sorted {
  const inOrder = positions.toSorted((a, b) => ascending(valueOf(a), valueOf(b)) || a - b);
  return { positions: inOrder, values: inOrder.map(valueOf) };
}

interface SearchResult {
  /** The sum with the fewest entries, then the nearest. */
  readonly best: readonly number[] | undefined;
  readonly count: number;
  readonly gaveUp: boolean;
}

class Pool {
  readonly taken = new Set<number>();
  readonly #theirs: readonly LedgerEntry[];
  readonly #terms: Terms;
  readonly #effort: number;
  /** By their first place, or by amount when there are no places. */
  readonly #all: Sorted;

  constructor(theirs: readonly LedgerEntry[], terms: Terms, effort: number) {
    this.#theirs = theirs;
    this.#terms = terms;
    this.#effort = effort;
    // Nothing is learnt from a zero, which fits into any sum.
    const positions = [...theirs.keys()].filter((position) => theirs[position]!.amount !== 0n);
    this.#all = sortedBy(positions, (position) => theirs[position]!.places[0] ?? theirs[position]!.amount);
  }

  search(entry: LedgerEntry): SearchResult {
    const { most = 1, amountTolerance = 0n } = this.#terms;
    const near = this.#near(entry);
    if (!near) return { best: undefined, count: 0, gaveUp: true };
    const { found, gaveUp } = subsetSums({
      amounts: near.values,
      isFree: (at) => {
        this.#terms.tick?.();
        return !this.taken.has(near.positions[at]!);
      },
      low: entry.amount - amountTolerance,
      high: entry.amount + amountTolerance,
      most,
      effort: this.#effort,
    });
    const shortest = found.filter((sum) => sum.length === found[0]!.length);
    const sums = shortest.map((sum) => sum.map((at) => near.positions[at]!));
    const [best] = sums.sort((a, b) => this.#distance(entry, a) - this.#distance(entry, b));
    return { best, count: found.length, gaveUp };
  }

  /** Their entries within every tolerance, by amount; undefined if there are too many to look at. */
  #near({ places }: LedgerEntry): Sorted | undefined {
    const { tolerances = [], tick } = this.#terms;
    if (tolerances.length === 0) return this.#all;
    const from = firstAtLeast(this.#all.values, places[0]! - tolerances[0]!);
    const to = firstAtLeast(this.#all.values, places[0]! + tolerances[0]! + 1n);
    if (to - from > this.#effort) return undefined;
    const near = this.#all.positions.slice(from, to).filter((position) => {
      tick?.();
      return distance(places, this.#theirs[position]!.places, tolerances) < Infinity;
    });
    return sortedBy(near, (position) => this.#theirs[position]!.amount);
  }

  #distance({ amount, places }: LedgerEntry, positions: readonly number[]): number {
    const { tolerances = [], amountTolerance = 0n } = this.#terms;
    const entries = positions.map((position) => this.#theirs[position]!);
    const total = entries.reduce((sum, entry) => sum + entry.amount, 0n);
    const shortfall = total === amount ? 0 : Number(gapBetween(total, amount)) / Number(amountTolerance);
    return entries.reduce((sum, entry) => sum + distance(places, entry.places, tolerances), shortfall);
  }
}

/** Entries with just one sum choose first, as the others can still do without what those take. */
export function settleSums(ours: readonly LedgerEntry[], theirs: readonly LedgerEntry[], terms: Terms): Settled {
  const share = EFFORT.whole / (terms.ofEntries ?? ours.length);
  const pool = new Pool(theirs, terms, Math.min(Math.max(share, EFFORT.least), EFFORT.most));
  const results = ours.map((entry) => pool.search(entry));
  const positions = [...ours.keys()];
  const sure = positions.filter((position) => results[position]!.count === 1);
  const several = positions.filter((position) => results[position]!.count > 1);

  const pairs: Pair[] = [];
  const doubtful = [...several];
  for (const position of [...sure, ...several]) {
    const { best = [], count } = results[position]!;
    const isLost = best.some((other) => pool.taken.has(other));
    if (isLost && count === 1) doubtful.push(position);
    for (const other of isLost ? (pool.search(ours[position]!).best ?? []) : best) {
      pool.taken.add(other);
      pairs.push([position, other]);
    }
  }
  const givenUp = positions.filter((position) => results[position]!.gaveUp && results[position]!.count < 2);
  return { pairs, doubtful: doubtful.sort((a, b) => a - b), givenUp };
}
