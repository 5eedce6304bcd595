// What product, combinations and permutations share.
import * as z from "zod";
import { MOST_RANK_BITS, sampleSpace, type Space } from "../../algorithms/space.ts";
import { SluiceError } from "../../values/errors.ts";
import type { Item } from "../../values/item.ts";
import type { StepContext } from "../step.ts";

export const sampleOption = z
  .int()
  .nonnegative()
  .optional()
  .describe("Draw this many different results at random, without listing the rest.");

export const LAZY =
  "It is lazy: a `slice` with an `end` right after it stops it there. Equal items count as different, by their positions.";

/** What remembering one drawn rank takes. */
const BYTES_A_DRAW = 100;
/** Counts of up to this many bits are quick to work out. */
const MOST_COUNT_BITS = 16 * MOST_RANK_BITS;

/** Like `resultsOf`, for a space made of a step's items. With no items there is nothing to draw, which is no fault. */
export function resultsFrom<T>(
  items: Iterable<Item>,
  spaceOf: (items: readonly Item[]) => Space<T>,
  sample: number | undefined,
  context: StepContext,
): Iterable<T> {
  const all = [...items];
  if (all.length > 0 || !sample) return resultsOf(spaceOf(all), sample, context);
  context.warn("too-few", `there are no items to draw ${sample} results from`);
  return [];
}

/** All of a space's results, or a sample of them. */
export function resultsOf<T>(space: Space<T>, sample: number | undefined, context: StepContext): Iterable<T> {
  const count = space.bits > MOST_COUNT_BITS ? Infinity : space.count();
  if (sample === undefined) {
    context.willMake(count, 'Draw some with "sample", or follow it with a slice that has an end.');
    return space;
  }
  if (sample > count)
    throw new SluiceError("too-few", `cannot draw ${sample} different results: there are only ${count}`);
  context.willHold(BYTES_A_DRAW * Math.min(sample, Number(count) / 4), 'Lower "sample".');
  return sampleSpace(space, sample, context.random());
}
