import fc from "fast-check";
import { expect, test } from "vitest";
import { reconcileLedgers } from "../../lib/algorithms/reconcile/reconcile.ts";
import { settingsFrom } from "../support/property.ts";

const settings = settingsFrom(14);
const entry = (amount, ...places) => ({ amount: BigInt(amount), places: places.map(BigInt) });
const ledger = (scales, amounts = fc.integer({ min: 1, max: 2 })) =>
  fc.array(
    fc.tuple(amounts, ...Array(scales).fill(fc.integer({ min: 0, max: 12 }))).map((numbers) => entry(...numbers)),
    { maxLength: 7, size: "max" },
  );

function costOf(a, b, { tolerances, amountTolerance = 0n }) {
  const limits = [amountTolerance, ...tolerances].map(Number);
  const gaps = [a.amount - b.amount, ...a.places.map((place, scale) => place - b.places[scale])];
  const shares = gaps.map((gap, scale) => (gap === 0n ? 0 : Math.abs(Number(gap)) / limits[scale]));
  return shares.some((share) => share > 1) ? Infinity : shares.reduce((sum, share) => sum + share);
}

/** Tries every pairing. */
function optimum(ours, theirs, terms) {
  if (ours.length === 0) return { count: 0, cost: 0 };
  let best = optimum(ours.slice(1), theirs, terms);
  theirs.forEach((other, at) => {
    const cost = costOf(ours[0], other, terms);
    if (cost === Infinity) return;
    const rest = optimum(ours.slice(1), theirs.toSpliced(at, 1), terms);
    const tried = { count: rest.count + 1, cost: rest.cost + cost };
    if (tried.count > best.count || (tried.count === best.count && tried.cost < best.cost)) best = tried;
  });
  return best;
}

test.each([0, 1, 2, 3])("with %i tolerances, the pairing is the brute-force optimum", (scales) => {
  const tolerances = fc.array(fc.bigInt(0n, 7n), { minLength: scales, maxLength: scales });
  const anyTerms = fc.record({ tolerances, amountTolerance: fc.constantFrom(0n, 0n, 1n) });
  const property = fc.property(ledger(scales), ledger(scales), anyTerms, (ours, theirs, terms) => {
    const { pairs } = reconcileLedgers(ours, theirs, terms);
    const best = optimum(ours, theirs, terms);
    expect(new Set(pairs.map(([a]) => a)).size).toBe(best.count);
    expect(new Set(pairs.map(([, b]) => b)).size).toBe(best.count);
    expect(pairs.reduce((sum, [a, b]) => sum + costOf(ours[a], theirs[b], terms), 0)).toBeCloseTo(best.cost, 9);
  });
  fc.assert(property, settings(scales === 0 ? 20 : 200));
});

test("of equal entries the earliest are paired, in order", () => {
  const { pairs } = reconcileLedgers([entry(5, 1), entry(5, 1), entry(5, 1)], [entry(5, 2), entry(5, 2)], {
    tolerances: [3n],
  });
  expect(pairs).toEqual([
    [0, 0],
    [1, 1],
  ]);
});

test("a chain of 100,000 a side with one amount is paired whole, though each has a nearer neighbour", () => {
  const ours = Array.from({ length: 100_000 }, (_, index) => entry(50, 3 * index));
  const theirs = Array.from({ length: 100_000 }, (_, index) => entry(50, 3 * index + 2));
  const { pairs } = reconcileLedgers(ours, theirs, { tolerances: [2n] });
  expect(pairs.filter(([a, b]) => a === b)).toHaveLength(100_000);
});

function subsets(items) {
  return items.reduce((all, item) => all.flatMap((subset) => [subset, [...subset, item]]), [[]]);
}

test("a leftover settles a sum exactly when there is one, and says when there are several", () => {
  const amounts = fc.integer({ min: -4, max: 9 }).filter((amount) => amount !== 0);
  const cases = [fc.integer({ min: 10, max: 18 }), ledger(1, amounts), fc.integer({ min: 2, max: 4 })];
  const property = fc.property(...cases, (total, theirs, most) => {
    const near = [...theirs.keys()].filter((at) => theirs[at].places[0] <= 10n && theirs[at].places[0] >= 2n);
    const sumOf = (subset) => subset.reduce((sum, at) => sum + Number(theirs[at].amount), 0);
    const sums = subsets(near).filter((subset) => subset.length <= most && sumOf(subset) === total);
    const { pairs, doubtful, givenUp } = reconcileLedgers([entry(total, 6)], theirs, { tolerances: [4n], most });
    const settled = pairs.map(([, at]) => at).sort();
    const shortest = sums.filter((sum) => sums.every((other) => other.length >= sum.length));
    expect(sums.length > 0 ? shortest : [[]]).toContainEqual(settled);
    expect(doubtful).toEqual(sums.length > 1 ? [0] : []);
    expect(givenUp).toEqual([]);
  });
  fc.assert(property, settings(300));
});

test("a leftover with one sum chooses before one with several, and losing a sum is ambiguous", () => {
  const theirs = [10, 20, 14, 16, 101].map((amount) => entry(amount));
  const { pairs, doubtful } = reconcileLedgers([entry(30), entry(111), entry(111)], theirs, { most: 2 });
  expect(pairs.map(String).sort()).toEqual(["0,2", "0,3", "1,0", "1,4"]);
  expect(doubtful).toEqual([0, 2]);
});

test("a search that cannot end says that it gave up", () => {
  const evens = Array.from({ length: 300 }, (_, index) => entry(2 * index + 2));
  const settled = reconcileLedgers([entry(1501)], evens, { most: 6, ofEntries: 10_000 });
  expect(settled).toEqual({ pairs: [], doubtful: [], givenUp: [0] });
});
