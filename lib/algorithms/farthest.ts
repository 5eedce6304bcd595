// The farthest pair between two sets of points. One set is split into nested boxes, and a box is passed over when even
// its farthest corner cannot beat the best pair so far.

export type Point = readonly number[];

interface Box {
  readonly low: Point;
  readonly high: Point;
  /** The greatest squared distance of its points from the whole set's centre. */
  readonly reach: number;
  readonly points?: readonly Point[];
  readonly halves?: readonly [Box, Box];
}

const LEAF_POINTS = 16;

function squaredDistance(a: Point, b: Point): number {
  let sum = 0;
  for (let axis = 0; axis < a.length; axis++) sum += ((a[axis] as number) - (b[axis] as number)) ** 2;
  return sum;
}

function boundsOf(points: readonly Point[]): [low: number[], high: number[]] {
  const low = [...(points[0] as Point)];
  const high = [...(points[0] as Point)];
  for (const point of points) {
    for (let axis = 0; axis < point.length; axis++) {
      low[axis] = Math.min(low[axis] as number, point[axis] as number);
      high[axis] = Math.max(high[axis] as number, point[axis] as number);
    }
  }
  return [low, high];
}

/** A box is cut across its longest side, or by count where that leaves it lopsided, so the depth is logarithmic. */
function boxOf(points: readonly Point[], centre: Point, tick?: () => void): Box {
  tick?.();
  const [low, high] = boundsOf(points);
  const sides = high.map((end, axis) => end - (low[axis] as number));
  const axis = sides.reduce((longest, side, index) => (side > (sides[longest] as number) ? index : longest), 0);
  if (points.length <= LEAF_POINTS || !sides[axis]) {
    const reach = points.reduce((most, point) => Math.max(most, squaredDistance(point, centre)), 0);
    return { low, high, reach, points: points.slice(0, LEAF_POINTS), halves: undefined };
  }
  const middle = (low[axis] as number) + sides[axis] / 2;
  let parts = [
    points.filter((point) => (point[axis] as number) < middle),
    points.filter((point) => (point[axis] as number) >= middle),
  ];
  if (parts.some(({ length }) => length < points.length / 8)) {
    const sorted = points.toSorted((a, b) => (a[axis] as number) - (b[axis] as number));
    parts = [sorted.slice(0, sorted.length >> 1), sorted.slice(sorted.length >> 1)];
  }
  const halves = parts.map((part) => boxOf(part, centre, tick)) as [Box, Box];
  return { low, high, reach: Math.max(halves[0].reach, halves[1].reach), points: undefined, halves };
}

/** No point of the box is farther than this, squared. */
function ceilingOf(point: Point, { low, high, reach }: Box, centre: Point): number {
  let corner = 0;
  let nearestToMirror = 0;
  let own = 0;
  for (let axis = 0; axis < point.length; axis++) {
    const x = point[axis] as number;
    const from = low[axis] as number;
    const to = high[axis] as number;
    const middle = centre[axis] as number;
    corner += Math.max(x - from, to - x) ** 2;
    nearestToMirror += Math.max(0, from - middle + (x - middle), middle - x + (middle - to)) ** 2;
    own += (x - middle) ** 2;
  }
  // By the parallelogram law. On a ring or a sphere, where corners stick out, this is much the tighter.
  return Math.min(corner, 2 * (own + reach) * (1 + 1e-12) - nearestToMirror);
}

export interface FarthestPair {
  /** Positions in the first set and the second. Of equally far pairs, the earliest. */
  readonly from: number;
  readonly to: number;
  readonly distance: number;
}

/** Undefined when a set is empty. `tick` is called often, and may throw to stop the work. */
export function farthestPair(
  first: readonly Point[],
  second: readonly Point[],
  tick?: () => void,
): FarthestPair | undefined {
  if (first.length === 0 || second.length === 0) return undefined;
  const [low, high] = boundsOf(second);
  const centre = low.map((end, axis) => (end + (high[axis] as number)) / 2);
  const root = boxOf(second, centre, tick);
  let best = -1;
  let from = 0;
  const search = (point: Point, position: number, box: Box): void => {
    if (ceilingOf(point, box, centre) <= best) return;
    for (const half of box.halves ?? []) search(point, position, half);
    for (const other of box.points ?? []) {
      const distance = squaredDistance(point, other);
      if (distance > best) [best, from] = [distance, position];
    }
  };
  // A good first guess, just under its true distance so that an earlier pair as far still wins, prunes from the start.
  const farthestFrom = (point: Point, among: readonly Point[]): Point =>
    among.reduce((a, b) => (squaredDistance(point, b) > squaredDistance(point, a) ? b : a));
  const outlier = farthestFrom(farthestFrom(first[0] as Point, second), first);
  best = squaredDistance(outlier, farthestFrom(outlier, second)) * (1 - 1e-15) - Number.MIN_VALUE;
  first.forEach((point, position) => {
    tick?.();
    search(point, position, root);
  });
  const to = second.indexOf(farthestFrom(first[from] as Point, second));
  return { from, to, distance: Math.sqrt(squaredDistance(first[from] as Point, second[to] as Point)) };
}
