// The best pairing of points on one line, in the time that it takes to sort them.
//
// Some best pairing has no two pairs that cross, and no unpaired point between the ends of a pair: either could be
// corrected without a longer gap. So, with both sides merged in order, it is a row of unpaired points and of intervals that
// hold as many of ours as of theirs, each paired first with first. Only the shortest such interval that ends at a point
// need be tried, and those nest like brackets, so one pass with a stack finds them all.
import { ascending, firstAtLeast, type Pair } from "./entries.ts";

interface Point {
  readonly value: bigint;
  readonly isOurs: boolean;
}

/** An interval of the merged points that can be paired within the tolerance. */
interface Interval {
  readonly start: number;
  readonly cost: bigint;
}

/** An interval that has begun. The counts and the sum are those before it. */
interface Open {
  readonly start: number;
  readonly sum: bigint;
  /** How many more closers than openers had gone by, which is how far ahead in its own side each partner is. */
  readonly lead: number;
  /** The greatest lead at which every opener inside still reaches its partner. */
  mostLead: number;
}

/** Add to `intervals`, by their last point, those that start with a point of one side. */
function findIntervals(points: readonly Point[], opener: boolean, tolerance: bigint, intervals: Interval[]): void {
  const closers = points.filter(({ isOurs }) => isOurs !== opener).map(({ value }) => value);
  const stack: Open[] = [];
  let opened = 0;
  let sum = 0n;
  points.forEach(({ value, isOurs }, at) => {
    if (isOurs === opener) {
      const lastInReach = firstAtLeast(closers, value + tolerance + 1n) - 1;
      const closed = at - opened;
      stack.push({ start: at, sum, lead: closed - opened, mostLead: lastInReach - opened });
      opened++;
      sum -= value;
      return;
    }
    sum += value;
    const open = stack.pop();
    if (!open) return;
    if (open.lead <= open.mostLead) intervals[at] = { start: open.start, cost: sum - open.sum };
    const outer = stack.at(-1);
    if (outer) outer.mostLead = Math.min(outer.mostLead, open.mostLead);
  });
}

/** For each point, whether the best pairing uses it. */
function pairedPoints(points: readonly Point[], tolerance: bigint): Uint8Array {
  const intervals = new Array<Interval>(points.length);
  findIntervals(points, true, tolerance, intervals);
  findIntervals(points, false, tolerance, intervals);

  // The best for the first so many points.
  const counts = [0];
  const costs = [0n];
  const endsInterval = new Uint8Array(points.length);
  for (let at = 0; at < points.length; at++) {
    const interval = intervals[at];
    const count = interval ? counts[interval.start]! + at + 1 - interval.start : -1;
    const cost = interval ? costs[interval.start]! + interval.cost : 0n;
    const isBetter = count > counts[at]! || (count === counts[at] && cost < costs[at]!);
    endsInterval[at] = Number(isBetter);
    counts.push(isBetter ? count : counts[at]!);
    costs.push(isBetter ? cost : costs[at]!);
  }

  const isPaired = new Uint8Array(points.length);
  for (let at = points.length - 1; at >= 0; at--) {
    if (!endsInterval[at]) continue;
    const { start } = intervals[at]!;
    isPaired.fill(1, start, at + 1);
    at = start;
  }
  return isPaired;
}

/** The positions of a side's paired points, in order of value. Of equal points, the earliest are the ones paired. */
function pairedPositions(values: readonly bigint[], paired: readonly Point[]): number[] {
  const inOrder = [...values.keys()].sort((a, b) => ascending(values[a]!, values[b]!));
  let next = 0;
  return paired.map(({ value }) => {
    while (values[inOrder[next]!] !== value) next++;
    return inOrder[next++]!;
  });
}

/** As many pairs as possible that are at most `tolerance` apart, and of those pairings one with the least total gap. */
export function pairOnALine(ours: readonly bigint[], theirs: readonly bigint[], tolerance: bigint): Pair[] {
  const points = [
    ...ours.map((value) => ({ value, isOurs: true })),
    ...theirs.map((value) => ({ value, isOurs: false })),
  ].sort((a, b) => ascending(a.value, b.value));
  const isPaired = pairedPoints(points, tolerance);
  const pairedOf = (side: boolean): Point[] => points.filter(({ isOurs }, at) => isOurs === side && isPaired[at]);
  const partners = pairedPositions(theirs, pairedOf(false));
  return pairedPositions(ours, pairedOf(true)).map((position, index) => [position, partners[index]!]);
}
