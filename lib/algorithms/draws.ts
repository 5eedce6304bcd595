// Unbiased draws of positions.
import type { Random } from "./random.ts";

/** The positions from 0 to `count - 1`, each order equally likely. */
export function shuffledPositions(count: number, random: Random): Uint32Array {
  const positions = new Uint32Array(count);
  for (let next = 0; next < count; next++) {
    const swapped = random.below(next + 1);
    positions[next] = positions[swapped] as number;
    positions[swapped] = next;
  }
  return positions;
}

export function shuffled<T>(items: Iterable<T>, random: Random): T[] {
  const all = [...items];
  return Array.from(shuffledPositions(all.length, random), (position) => all[position] as T);
}

/** `size` different positions below `count`, ascending, each set equally likely. */
export function drawPositions(count: number, size: number, random: Random): Uint32Array {
  if (size > count) throw new RangeError(`cannot draw ${size} of ${count}`);
  const drawn = new Uint32Array(size);
  if (size < count / 16) {
    const taken = new Set<number>();
    while (taken.size < size) taken.add(random.below(count));
    drawn.set([...taken]);
    return drawn.sort();
  }
  for (let position = 0, found = 0; found < size; position++) {
    if (random.below(count - position) < size - found) drawn[found++] = position;
  }
  return drawn;
}

/** `size` different positions, ascending, as if drawn one by one with chances in proportion to the weights. */
export function drawWeighted(weights: ArrayLike<number>, size: number, random: Random): Uint32Array {
  // Each position rings after an exponential wait with its weight as the rate; the first to ring are drawn.
  const waits = Float64Array.from(weights, (weight) =>
    weight > 0 ? Math.log(-Math.log1p(-random.fraction())) - Math.log(weight) : Infinity,
  );
  const last = size === 0 ? -Infinity : (waits.toSorted()[size - 1] ?? Infinity);
  if (last === Infinity) throw new RangeError(`fewer than ${size} weights are above zero`);
  let ties = size - waits.reduce((earlier, wait) => earlier + Number(wait < last), 0);
  const drawn = new Uint32Array(size);
  let found = 0;
  waits.forEach((wait, position) => {
    if (wait < last || (wait === last && ties-- > 0)) drawn[found++] = position;
  });
  return drawn;
}

/** Draws positions again and again, with chances in proportion to the weights. */
export function weightedDrawer(weights: ArrayLike<number>, random: Random): () => number {
  const totals = Float64Array.from(weights);
  const largest = totals.reduce((most, weight) => Math.max(most, weight), 0);
  if (largest === 0) throw new RangeError("no weight is above zero");
  let total = 0;
  totals.forEach((weight, position) => (totals[position] = total += weight / largest));
  return () => {
    const target = random.fraction() * total;
    let low = 0;
    let high = totals.length - 1;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((totals[middle] as number) > target) high = middle;
      else low = middle + 1;
    }
    return low;
  };
}
