import fc from "fast-check";
import { expect, test } from "vitest";
import { blendBytes } from "../../lib/algorithms/blend.ts";
import { farthestPair } from "../../lib/algorithms/farthest.ts";
import { shortestPath } from "../../lib/algorithms/grid.ts";
import { solveKnapsack } from "../../lib/algorithms/knapsack.ts";
import { countPrimes, primesUpTo } from "../../lib/algorithms/primes.ts";
import { seededRandom } from "../../lib/algorithms/random.ts";

const check = (numRuns, ...parts) => fc.assert(fc.property(...parts), { seed: 9, numRuns });

function isPrime(number) {
  for (let divisor = 2; divisor * divisor <= number; divisor++) if (number % divisor === 0) return false;
  return number > 1;
}

test("primes are those of trial division", () =>
  check(
    120,
    fc.constantFrom(-40, 0, 800, 1_966_000, 2 ** 32 - 100, 1e11),
    fc.nat(60),
    fc.nat(150),
    (base, shift, span) => {
      const [from, to] = [base + shift, base + shift + span];
      const expected = Array.from({ length: span + 1 }, (_, index) => from + index).filter(isPrime);
      expect([[...primesUpTo(to, { from })], countPrimes(to, { from })]).toEqual([expected, expected.length]);
    },
  ));

test("prime counts and the first prime past 10¹⁵ are the published ones", () => {
  expect([1e6, 1e7, 1e8].map((to) => countPrimes(to))).toEqual([78_498, 664_579, 5_761_455]);
  expect([...primesUpTo(1e15 + 40, { from: 1e15 })]).toEqual([1e15 + 37]);
});

const sumOf = (amounts, positions) => positions.reduce((sum, position) => sum + amounts[position], 0n);

test.each([
  ["small", 30n, 0],
  ["decimal", 5000n, 2],
  ["past 2⁵³", 10n ** 20n, 3],
])("knapsack matches trying every subset: %s amounts", (_, max, scale) => {
  const goods = fc.array(fc.tuple(fc.bigInt({ min: 0n, max }), fc.bigInt({ min: -2n, max })), { maxLength: 10 });
  check(
    300,
    goods,
    fc.bigInt({ min: 0n, max: 3n * max }),
    fc.constantFrom("free", "shifted", "equal"),
    (pairs, capacity, kind) => {
      const weights = pairs.map(([weight]) => weight);
      const values = pairs.map(
        ([weight, value]) => ({ free: value, shifted: weight + max / 10n, equal: weight })[kind],
      );
      const amount = (units) => (scale === 0 ? Number(units) : `${units}e-${scale}`);
      const chosen = solveKnapsack({
        capacity: amount(capacity),
        weights: weights.map(amount),
        values: values.map(amount),
      });
      const subsets = Array.from({ length: 2 ** pairs.length }, (_, bits) =>
        [...pairs.keys()].filter((index) => (bits >> index) & 1),
      );
      const best = subsets
        .filter((each) => sumOf(weights, each) <= capacity)
        .reduce((most, each) => (sumOf(values, each) > most ? sumOf(values, each) : most), 0n);
      expect([sumOf(values, chosen), sumOf(weights, chosen) <= capacity, new Set(chosen).size]).toEqual([
        best,
        true,
        chosen.length,
      ]);
    },
  );
});

test("blend is exact for every pair of bytes", () => {
  const [a, b] = [
    Uint8Array.from({ length: 65_539 }, (_, index) => index >> 8),
    Uint8Array.from({ length: 65_539 }, (_, index) => index),
  ];
  for (const millionths of [0, 1, 100_000, 250_000, 300_000, 333_333, 499_999, 500_000, 700_000, 123_457, 1_000_000]) {
    const expected = a.map((top, index) => Math.floor((top * millionths + b[index] * (1e6 - millionths) + 5e5) / 1e6));
    expect(Buffer.compare(blendBytes(a, b, millionths / 1e6), expected), `alpha ${millionths / 1e6}`).toBe(0);
  }
});

test("farthest matches trying every pair", () =>
  check(
    80,
    fc.nat(),
    fc.integer({ min: 1, max: 4 }),
    fc.constantFrom(3, 1000),
    fc.constantFrom(0, 1e9),
    (seed, dimensions, spread, offset) => {
      const { below } = seededRandom(seed);
      const cloud = () =>
        Array.from({ length: 1 + below(120) }, () => Array.from({ length: dimensions }, () => offset + below(spread)));
      const [first, second] = [cloud(), cloud()];
      let best = { distance: -1 };
      first.forEach((p, from) =>
        second.forEach((q, to) => {
          const distance = Math.sqrt(p.reduce((sum, x, axis) => sum + (x - q[axis]) ** 2, 0));
          if (distance > best.distance) best = { from, to, distance };
        }),
      );
      expect(farthestPair(first, second)).toEqual(best);
    },
  ));

test("a path is as short as relaxing every cell makes it", () =>
  check(
    200,
    fc.array(fc.array(fc.constantFrom(0, 0, 1), { minLength: 1, maxLength: 5 }), { minLength: 1, maxLength: 5 }),
    fc.boolean(),
    (grid, diagonal) => {
      const cells = grid.flatMap((line, row) => line.flatMap((value, column) => (value === 0 ? [[row, column]] : [])));
      const touch = ([a, b], [c, d]) =>
        (diagonal ? Math.max(Math.abs(a - c), Math.abs(b - d)) : Math.abs(a - c) + Math.abs(b - d)) === 1;
      let lengths = cells.map(([row, column]) => (row + column === 0 ? 1 : Infinity));
      for (let round = 0; round < cells.length; round++)
        lengths = cells.map((cell, index) =>
          Math.min(lengths[index], ...cells.map((other, at) => (touch(cell, other) ? lengths[at] + 1 : Infinity))),
        );
      const to = [grid.length - 1, grid.at(-1).length - 1];
      const route = shortestPath(grid, [0, 0], to, { isOpen: (value) => value === 0, diagonal });
      expect(route?.length ?? Infinity).toBe(lengths[cells.findIndex((cell) => `${cell}` === `${to}`)] ?? Infinity);
      expect(
        (route ?? []).every(
          (cell, index) => grid[cell[0]][cell[1]] === 0 && (index === 0 || touch(cell, route[index - 1])),
        ),
      ).toBe(true);
    },
  ));
