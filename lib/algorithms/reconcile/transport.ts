// Ships as much as possible from sources to sinks, at the least cost, by successive shortest paths. Each source may also
// keep its goods, at a cost above that of any plan, so the sources can be served one by one and each search stays near.
import { PriorityQueue } from "../../collections/priority-queue.ts";

export interface Route {
  readonly source: number;
  readonly sink: number;
  readonly cost: number;
  /** Set by `transport`. */
  shipped: number;
}

interface Site {
  /** What a source has yet to ship, or a sink can yet take. */
  left: number;
  readonly routes: Leg[];
  /** Keeps every usable leg's cost from being negative. */
  potential: number;
  /** These three are for the current search. */
  distance: number;
  via: Leg | undefined;
  isSettled: boolean;
}

interface Leg {
  readonly route: Route;
  readonly source: Site;
  readonly sink: Site;
}

function newSite(left: number): Site {
  return { left, routes: [], potential: 0, distance: Infinity, via: undefined, isSettled: false };
}

/** The nearest sink with room, with `via` leading back from it. A route that is in use may be gone along backwards. */
function nearestRoom(start: Site, tick?: () => void): Site {
  const queue = new PriorityQueue<Site>();
  const reached = [start];
  start.distance = 0;
  start.via = undefined;
  let site = start;
  while (site.via?.sink !== site || site.left === 0) {
    site.isSettled = true;
    for (const leg of site.routes) {
      tick?.();
      const isForwards = leg.source === site;
      const next = isForwards ? leg.sink : leg.source;
      if (next.isSettled || (!isForwards && leg.route.shipped === 0)) continue;
      const cost = isForwards ? leg.route.cost : -leg.route.cost;
      const distance = site.distance + cost + site.potential - next.potential;
      if (distance >= next.distance) continue;
      if (next.distance === Infinity) reached.push(next);
      next.distance = distance;
      next.via = leg;
      queue.push(next, distance);
    }
    while (site.isSettled) site = queue.pop()!;
  }
  const farthest = site.distance;
  for (const each of reached) {
    if (each.isSettled) each.potential += each.distance - farthest;
    each.distance = Infinity;
    each.isSettled = false;
  }
  return site;
}

function ship(start: Site, end: Site): void {
  const forwards: Route[] = [];
  const backwards: Route[] = [];
  for (let site = end; site !== start;) {
    const { route, source, sink } = site.via!;
    (site === sink ? forwards : backwards).push(route);
    site = site === sink ? source : sink;
  }
  const amount = backwards.reduce((least, { shipped }) => Math.min(least, shipped), Math.min(start.left, end.left));
  for (const route of forwards) route.shipped += amount;
  for (const route of backwards) route.shipped -= amount;
  start.left -= amount;
  end.left -= amount;
}

/** Set each route's `shipped`. Costs must not be negative. */
export function transport(
  supplies: readonly number[],
  demands: readonly number[],
  routes: readonly Route[],
  tick?: () => void,
): void {
  const sources = supplies.map(newSite);
  const sinks = demands.map(newSite);
  const connect = (route: Route, sink: Site): void => {
    const leg = { route, source: sources[route.source]!, sink };
    leg.source.routes.push(leg);
    sink.routes.push(leg);
  };
  for (const route of routes) connect(route, sinks[route.sink]!);
  const dearest = routes.reduce((most, { cost }) => Math.max(most, cost), 1);
  const costOfKeeping = dearest * (sources.length + 1);
  sources.forEach((_, source) => connect({ source, sink: -1, cost: costOfKeeping, shipped: 0 }, newSite(Infinity)));

  for (const source of sources) {
    while (source.left > 0) ship(source, nearestRoom(source, tick));
  }
}
