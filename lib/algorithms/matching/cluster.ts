import type { DisjointSets } from "./disjoint-sets.ts";
import { countReaching, type Links, STEPS } from "./links.ts";
import type { Scorer } from "./scoring/score.ts";

/** So many entries of each group stand for it. */
const MOST_COMPARED = 5;
/** Groups may merge a little below the threshold, which is for the best of the links between them. */
const SHARE_OF_THRESHOLD = { mean: 0.8, fullest: 0.9 };

type Judge = Pick<Scorer, "score" | "weight" | "fieldsCompared">;

/**
 * Whether two groups are alike as wholes: on average, where a pair with little to compare counts for little; and in the
 * best of the pairs with the most to compare, so that an entry with blanks cannot stand in for a full one.
 */
function areAlike(scorer: Judge, ours: number[], theirs: number[], threshold: number): boolean {
  let sum = 0;
  let weight = 0;
  let fullest = { fields: 0, score: 0 };
  for (const a of ours) {
    for (const b of theirs) {
      const score = scorer.score(a, b);
      const fields = scorer.fieldsCompared;
      sum += score * scorer.weight;
      weight += scorer.weight;
      if (fields > fullest.fields || (fields === fullest.fields && score > fullest.score)) fullest = { fields, score };
    }
  }
  return sum / weight >= SHARE_OF_THRESHOLD.mean * threshold && fullest.score >= SHARE_OF_THRESHOLD.fullest * threshold;
}

export interface Clustering {
  readonly links: Links;
  readonly scorer: Judge;
  readonly threshold: number;
  /** Called for each link that would merge two groups. It may refuse. */
  readonly merge: (a: number, b: number, score: number) => boolean;
  readonly tick?: (() => void) | undefined;
}

/** Merge groups along the links, best first, but only groups that are alike as wholes, so that no link makes a chain. */
export function cluster(groups: DisjointSets, { links, scorer, threshold, merge, tick }: Clustering): void {
  const count = countReaching(links, threshold);
  for (let link = 0; link < count; link++) {
    tick?.();
    const a = links.a[link]!;
    const b = links.b[link]!;
    if (groups.find(a) === groups.find(b)) continue;
    const ours = groups.some(a, MOST_COMPARED);
    const theirs = groups.some(b, MOST_COMPARED);
    const isOnlyLink = ours.length + theirs.length === 2;
    if (!isOnlyLink && !areAlike(scorer, ours, theirs, threshold)) continue;
    if (merge(a, b, links.steps[link]! / STEPS)) groups.merge(a, b);
  }
}
