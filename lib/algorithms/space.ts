import type { Random } from "./random.ts";

/** A set of results that may be far too large to list. Iterating it is lazy. */
export interface Space<T> extends Iterable<T> {
  /** Roughly the logarithm of `count`, to base 2; it is cheap even where `count` is not. */
  readonly bits: number;
  count(): bigint;
  /** The result with a rank below `count`. Each rank gives another. */
  unrank(rank: bigint): T;
  /** One result, each equally likely. */
  draw(random: Random): T;
}

/** Past this, two of any number of draws that could be stored will never be alike, and unranking is only slower. */
export const MOST_RANK_BITS = 256;

/** `size` different results, each equally likely, without listing the rest. */
export function* sampleSpace<T>(space: Space<T>, size: number, random: Random): Generator<T> {
  if (space.bits > MOST_RANK_BITS) {
    for (let drawn = 0; drawn < size; drawn++) yield space.draw(random);
    return;
  }
  const count = space.count();
  if (size > count) throw new RangeError(`cannot draw ${size} different results: there are only ${count}`);
  // A shuffle of all the ranks that stores only the ones it has moved.
  const moved = new Map<bigint, bigint>();
  for (let next = 0n; next < size; next++) {
    const swapped = next + random.bigBelow(count - next);
    const rank = moved.get(swapped) ?? swapped;
    moved.set(swapped, moved.get(next) ?? next);
    moved.delete(next);
    yield space.unrank(rank);
  }
}
