import * as z from "zod";
import { countPrimes, MAX_PRIME_BOUND, primesUpTo } from "../../algorithms/primes.ts";
import { limits, overLimit } from "../../values/limits.ts";
import { itemStep } from "../step.ts";

/** Counting makes one item, but sieves every number. This many take a quarter of an hour or so. */
const MOST_COUNTED = 1_000 * limits.outputRows;

export const primes = itemStep({
  name: "primes",
  summary: "List or count the primes in a range.",
  details: "The sieve works in segments, so it needs little memory however far up the range lies.",
  options: z.strictObject({
    to: z.int().max(MAX_PRIME_BOUND).describe("The last number to try."),
    from: z.int().default(2).describe("The first number to try."),
    count: z.boolean().default(false).describe("Give only how many there are."),
  }),
  examples: [
    { options: 12, output: [2, 3, 5, 7, 11] },
    { options: { to: 1000, count: true }, output: [168] },
  ],
  generates: () => true,
  run: (_, { to, from, count }, context) => {
    const span = to - Math.max(from, 0);
    const options = { from, tick: context.tick };
    if (count && span > MOST_COUNTED)
      throw overLimit(`this would sieve ${span.toLocaleString("en-US")} numbers`, MOST_COUNTED, "Narrow the range.");
    if (count) return [countPrimes(to, options)];
    const estimate = Math.floor(span / Math.log(Math.max(to, 3)));
    context.willMake(estimate, 'Narrow the range, set "count", or follow it with a slice that has an end.');
    return primesUpTo(to, options);
  },
});
