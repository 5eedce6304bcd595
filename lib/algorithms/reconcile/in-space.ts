// The best pairing when there are several tolerances. Equal points are taken together.
import { overLimit } from "../../values/limits.ts";
import { ascending, distance, firstAtLeast, type Pair, type Point, positionsBy } from "./entries.ts";
import { type Route, transport } from "./transport.ts";

const MOST_ROUTES = 2_000_000;
const MOST_TRIED = 100_000_000;
const WAY_OUT = 'Narrow "within", leave it one field, or add exact keys with "on".';

/** For each of our points, the span of `order` whose points are within the tolerance on one scale. */
interface Sweep {
  readonly order: readonly number[];
  readonly spans: readonly (readonly [number, number])[];
  readonly size: number;
}

function sweepOf(ours: readonly Point[], theirs: readonly Point[], scale: number, tolerance: bigint): Sweep {
  const order = [...theirs.keys()].sort((a, b) => ascending(theirs[a]![scale]!, theirs[b]![scale]!));
  const values = order.map((position) => theirs[position]![scale]!);
  const spans = ours.map((point) => {
    const value = point[scale]!;
    return [firstAtLeast(values, value - tolerance), firstAtLeast(values, value + tolerance + 1n)] as const;
  });
  return { order, spans, size: spans.reduce((sum, [from, to]) => sum + to - from, 0) };
}

function routesBetween(ours: Point[], theirs: Point[], tolerances: readonly bigint[], tick?: () => void): Route[] {
  const sweeps = tolerances.map((tolerance, scale) => sweepOf(ours, theirs, scale, tolerance));
  const { order, spans, size } = sweeps.reduce((best, sweep) => (sweep.size < best.size ? sweep : best));
  if (size > MOST_TRIED) throw overLimit("too many pairs of rows are near each other", MOST_TRIED, WAY_OUT);
  const routes: Route[] = [];
  spans.forEach(([from, to], source) => {
    for (const sink of order.slice(from, to)) {
      tick?.();
      const cost = distance(ours[source]!, theirs[sink]!, tolerances);
      if (cost < Infinity) routes.push({ source, sink, cost, shipped: 0 });
    }
    if (routes.length > MOST_ROUTES) throw overLimit("too many pairs of rows are possible", MOST_ROUTES, WAY_OUT);
  });
  return routes;
}

/** As many pairs as possible within every tolerance, and of those pairings one with the least total `distance`. */
export function pairInSpace(
  ours: readonly Point[],
  theirs: readonly Point[],
  tolerances: readonly bigint[],
  tick?: () => void,
): Pair[] {
  // A search is long only when it finds no room, so it starts from the side that has fewer to place.
  if (ours.length > theirs.length) return pairInSpace(theirs, ours, tolerances, tick).map(([a, b]) => [b, a]);
  const sources = [...positionsBy(ours, String).values()];
  const sinks = [...positionsBy(theirs, String).values()];
  const routes = routesBetween(
    sources.map(([first]) => ours[first!]!),
    sinks.map(([first]) => theirs[first!]!),
    tolerances,
    tick,
  );
  const sizeOf = (positions: number[]): number => positions.length;
  transport(sources.map(sizeOf), sinks.map(sizeOf), routes, tick);

  for (const positions of [...sources, ...sinks]) positions.reverse();
  return routes.flatMap(({ source, sink, shipped }) =>
    Array.from({ length: shipped }, (): Pair => [sources[source]!.pop()!, sinks[sink]!.pop()!]),
  );
}
