// Pairs the entries of two ledgers. This folder holds what the `reconcile` step stands on.
import { type LedgerEntry, type Pair, type Point, positionsBy } from "./entries.ts";
import { pairInSpace } from "./in-space.ts";
import { pairOnALine } from "./on-a-line.ts";
import { type Settled, settleSums, type Terms } from "./settle.ts";

function pairNearest(ours: Point[], theirs: Point[], tolerances: readonly bigint[], tick?: () => void): Pair[] {
  if (tolerances.length > 1) return pairInSpace(ours, theirs, tolerances, tick);
  const valueOf = (point: Point): bigint => point[0] ?? 0n;
  return pairOnALine(ours.map(valueOf), theirs.map(valueOf), tolerances[0] ?? 0n);
}

function pairOneToOne(ours: readonly LedgerEntry[], theirs: readonly LedgerEntry[], terms: Terms): Pair[] {
  // The amount is one more scale. A scale with no tolerance is a key, and one on which all entries agree is nothing.
  const tolerances = [terms.amountTolerance ?? 0n, ...(terms.tolerances ?? [])];
  const pointOf = ({ amount, places }: LedgerEntry): Point => [amount, ...places];
  const ourPoints = ours.map(pointOf);
  const theirPoints = theirs.map(pointOf);
  const all = [...ourPoints, ...theirPoints];
  const scales = [...tolerances.keys()].filter((scale) => all.some((point) => point[scale] !== all[0]![scale]));
  const exact = scales.filter((scale) => tolerances[scale] === 0n);
  const loose = scales.filter((scale) => tolerances[scale] !== 0n);
  const only = (point: Point, wanted: number[]): bigint[] => wanted.map((scale) => point[scale]!);
  const keyOf = (point: Point): string => only(point, exact).join();

  const theirGroups = positionsBy(theirPoints, keyOf);
  return [...positionsBy(ourPoints, keyOf)].flatMap(([key, ourGroup]) => {
    terms.tick?.();
    const theirGroup = theirGroups.get(key);
    if (!theirGroup) return [];
    const pairs = pairNearest(
      ourGroup.map((position) => only(ourPoints[position]!, loose)),
      theirGroup.map((position) => only(theirPoints[position]!, loose)),
      only(tolerances, loose),
      terms.tick,
    );
    return pairs.map(([a, b]): Pair => [ourGroup[a]!, theirGroup[b]!]);
  });
}

/** The positions of one side, 0 for ours and 1 for theirs, that are in no pair. */
function leftOver(count: number, pairs: readonly Pair[], side: 0 | 1): number[] {
  const isPaired = new Set(pairs.map((pair) => pair[side]));
  return Array.from({ length: count }, (_, position) => position).filter((position) => !isPaired.has(position));
}

/**
 * Pair entries of equal amount one to one: as many as the tolerances allow, and then as near as possible. With `most`,
 * an entry of ours that is left over may then settle several of theirs, and is in as many pairs.
 */
export function reconcileLedgers(
  ours: readonly LedgerEntry[],
  theirs: readonly LedgerEntry[],
  terms: Terms = {},
): Settled {
  const pairs = pairOneToOne(ours, theirs, terms);
  if ((terms.most ?? 1) < 2) return { pairs, doubtful: [], givenUp: [] };

  const ourRest = leftOver(ours.length, pairs, 0);
  const theirRest = leftOver(theirs.length, pairs, 1);
  // The leftovers of all calls are taken to be the same share of the entries as they are here.
  const ofEntries = ((terms.ofEntries ?? ours.length) * ourRest.length) / ours.length;
  const sums = settleSums(
    ourRest.map((position) => ours[position]!),
    theirRest.map((position) => theirs[position]!),
    { ...terms, ofEntries },
  );
  return {
    pairs: [...pairs, ...sums.pairs.map(([a, b]): Pair => [ourRest[a]!, theirRest[b]!])],
    doubtful: sums.doubtful.map((position) => ourRest[position]!),
    givenUp: sums.givenUp.map((position) => ourRest[position]!),
  };
}
