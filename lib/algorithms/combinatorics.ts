// Products, combinations and permutations, by position: equal items are told apart by where they stand.
import { drawPositions, shuffled } from "./draws.ts";
import type { Space } from "./space.ts";

function bitsOf(factors: Iterable<number>): number {
  let bits = 0;
  for (const factor of factors) bits += Math.log2(factor);
  return bits;
}

function productOfAll(factors: readonly number[]): bigint {
  return factors.includes(0) ? 0n : factors.reduce((product, factor) => product * BigInt(factor), 1n);
}

/** `count, count - 1, …`: `size` of them, or a lone 0 when there are too few. */
function falling(count: number, size: number): number[] {
  return size > count ? [0] : Array.from({ length: size }, (_, taken) => count - taken);
}

/** A rank's digits, where each place has its own base. */
function digitsOf(rank: bigint, bases: readonly number[]): number[] {
  const digits = bases.map(() => 0);
  for (let place = bases.length - 1, rest = rank; rest > 0n; rest /= BigInt(bases[place--] as number)) {
    digits[place] = Number(rest % BigInt(bases[place] as number));
  }
  return digits;
}

function at<T>(items: readonly T[], positions: ArrayLike<number>): T[] {
  const chosen = new Array<T>(positions.length);
  for (let index = 0; index < positions.length; index++) chosen[index] = items[positions[index] as number] as T;
  return chosen;
}

/** One element of each list, the last list changing fastest. */
export function productOf<T>(given: Iterable<readonly T[]>): Space<T[]> {
  const lists = [...given];
  const lengths = lists.map(({ length }) => length);
  const tupleAt = (digits: readonly number[]): T[] => lists.map((list, place) => list[digits[place] as number] as T);
  return {
    bits: bitsOf(lengths),
    count: () => productOfAll(lengths),
    unrank: (rank) => tupleAt(digitsOf(rank, lengths)),
    draw: (random) => tupleAt(lengths.map((length) => random.below(length))),
    *[Symbol.iterator]() {
      if (lengths.includes(0)) return;
      const digits = lengths.map(() => 0);
      for (let place = 0; place >= 0;) {
        yield tupleAt(digits);
        for (place = digits.length - 1; place >= 0; place--) {
          if ((digits[place] = ((digits[place] as number) + 1) % (lengths[place] as number)) > 0) break;
        }
      }
    },
  };
}

function binomial(count: number, size: number): bigint {
  if (size > count) return 0n;
  let ways = 1n;
  for (let taken = 0; taken < Math.min(size, count - size); taken++)
    ways = (ways * BigInt(count - taken)) / BigInt(taken + 1);
  return ways;
}

/** The positions `c₁ < c₂ < …` for which `rank = C(c₁, 1) + C(c₂, 2) + …`. */
function combinationAt(rank: bigint, count: number, size: number): number[] {
  const positions = new Array<number>(size);
  for (let place = size, rest = rank, above = count; place > 0; place--) {
    let low = place - 1;
    let high = above - 1;
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (binomial(middle, place) <= rest) low = middle;
      else high = middle - 1;
    }
    rest -= binomial(low, place);
    positions[place - 1] = above = low;
  }
  return positions;
}

/** Each choice of `size` items, in order of position. */
export function combinationsOf<T>(given: Iterable<T>, size: number): Space<T[]> {
  const items = [...given];
  const fewer = Math.min(size, items.length - size);
  return {
    bits: fewer < 0 ? -Infinity : bitsOf(falling(items.length, fewer)) - bitsOf(falling(fewer, fewer)),
    count: () => binomial(items.length, size),
    unrank: (rank) => at(items, combinationAt(rank, items.length, size)),
    draw: (random) => at(items, drawPositions(items.length, size, random)),
    *[Symbol.iterator]() {
      if (size > items.length) return;
      const positions = Array.from({ length: size }, (_, place) => place);
      for (;;) {
        yield at(items, positions);
        let place = size - 1;
        while (place >= 0 && positions[place] === items.length - size + place) place--;
        if (place < 0) return;
        for (let next = (positions[place] as number) + 1; place < size;) positions[place++] = next++;
      }
    },
  };
}

/** Each ordering of `size` of the items, or of them all, in order of position. */
export function permutationsOf<T>(given: Iterable<T>, wanted?: number): Space<T[]> {
  const items = [...given];
  const size = wanted ?? items.length;
  const choices = falling(items.length, size);
  return {
    bits: bitsOf(choices),
    count: () => productOfAll(choices),
    unrank: (rank) => {
      const moved = new Map<number, number>();
      return digitsOf(rank, choices).map((digit, place) => {
        const position = moved.get(place + digit) ?? place + digit;
        moved.set(place + digit, moved.get(place) ?? place);
        return items[position] as T;
      });
    },
    draw: (random) => shuffled(at(items, drawPositions(items.length, size, random)), random),
    *[Symbol.iterator]() {
      if (size > items.length) return;
      const positions = items.map((_, position) => position);
      // For each place, how far along the unused positions, which are kept ascending, its choice has come.
      const turns = new Array<number>(size).fill(0);
      for (let place = 0; place >= 0;) {
        yield at(items, positions.slice(0, size));
        for (place = size - 1; place >= 0; place--) {
          const other = place + (turns[place] = ((turns[place] as number) + 1) % (items.length - place));
          if (other === place) positions.push(positions.splice(place, 1)[0] as number);
          else {
            [positions[place], positions[other]] = [positions[other] as number, positions[place] as number];
            break;
          }
        }
      }
    },
  };
}
