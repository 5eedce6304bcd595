import { countReaching, type Links, STEPS } from "./links.ts";
import type { Partition } from "./partition.ts";
import type { Scorer } from "./scoring/score.ts";

/** So many entries of each group stand for it. */
const MOST_COMPARED = 5;
/** Two groups merge when their mean score is this share of the threshold; one link between them is the best of many. */
const SHARE_OF_THRESHOLD = 0.8;

/** The mean score between two groups' entries. A pair with little to compare counts for little. */
function meanScore(scorer: Pick<Scorer, "score" | "weight">, ours: number[], theirs: number[]): number {
  let sum = 0;
  let weight = 0;
  for (const a of ours) {
    for (const b of theirs) {
      sum += scorer.score(a, b) * scorer.weight;
      weight += scorer.weight;
    }
  }
  return sum / weight;
}

export interface Clustering {
  readonly links: Links;
  readonly scorer: Pick<Scorer, "score" | "weight">;
  readonly threshold: number;
  /** Called for each link that merged two groups. */
  readonly onMerge: (a: number, b: number, score: number) => void;
  readonly tick?: (() => void) | undefined;
}

/** Merge groups along the links, best first, but only groups that are alike as wholes, so that no link makes a chain. */
export function cluster(groups: Partition, { links, scorer, threshold, onMerge, tick }: Clustering): void {
  const count = countReaching(links, threshold);
  for (let link = 0; link < count; link++) {
    tick?.();
    const a = links.a[link]!;
    const b = links.b[link]!;
    if (groups.find(a) === groups.find(b)) continue;
    const ours = groups.some(a, MOST_COMPARED);
    const theirs = groups.some(b, MOST_COMPARED);
    const isOnlyLink = ours.length + theirs.length === 2;
    if (!isOnlyLink && meanScore(scorer, ours, theirs) < SHARE_OF_THRESHOLD * threshold) continue;
    groups.merge(a, b);
    onMerge(a, b, links.steps[link]! / STEPS);
  }
}
