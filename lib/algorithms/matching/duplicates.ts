// Finds the rows of one list that are the same thing. This folder holds what `dedupe` and `match` stand on: rows become
// words (corpus), each finds a few candidates, these are scored, a threshold is chosen, and the links are followed.
import type { Search } from "./search/candidates.ts";
import { cluster } from "./cluster.ts";
import { readCorpus, type TextRow } from "./corpus.ts";
import { findLinks, type Links, STEPS } from "./links.ts";
import { DisjointSets } from "./disjoint-sets.ts";
import { Scorer } from "./scoring/score.ts";
import { emptyScores, MARGIN_STEPS, scarcestScore, WEAKEST } from "./threshold.ts";

export interface DuplicateOptions extends Search {
  /** How many fields a row has. */
  readonly fields: number;
  /** From 0 to 1. Chosen from the scores when left out. */
  readonly threshold?: number | undefined;
  /** Pairs of rows, by position, that are known to be the same thing. */
  readonly proofs?: Iterable<readonly [number, number]>;
}

export interface Duplicates {
  /** For each row, its group's number, from 0 in first-seen order. */
  readonly groups: Int32Array;
  /** For each row, the score of its best link within its group: 1 for a proof, and NaN for a row that is alone. */
  readonly scores: Float64Array;
  readonly threshold: number;
}

/** Follows every link, best first. A group of n is made by n - 1 of them, so a large one does not outvote the rest. */
function chooseThreshold(links: Links, entryCount: number): number {
  const scores = emptyScores();
  const groups = new DisjointSets(entryCount);
  /** By the member that stands for a group: the link that last added to it. */
  const lastLinks = new Int32Array(entryCount).fill(-1);
  const close = (group: number, nextStep: number): void => {
    const link = lastLinks[group]!;
    lastLinks[group] = -1;
    if (link < 0 || links.steps[link]! - nextStep < MARGIN_STEPS) return;
    scores.clear[links.steps[link]!]!++;
    scores.likely[links.steps[link]!]! += links.slips[link]!;
  };
  links.steps.forEach((step, link) => {
    const a = groups.find(links.a[link]!);
    const b = groups.find(links.b[link]!);
    if (!groups.merge(a, b)) return;
    close(a, step);
    close(b, step);
    lastLinks[groups.find(a)] = link;
    scores.links[step]!++;
    scores.slips[step]! += links.slips[link]!;
  });
  for (let group = 0; group < entryCount; group++) close(group, 0);
  return scarcestScore(scores);
}

function numbered(groups: DisjointSets, rowCount: number): Int32Array {
  const numbers = new Int32Array(rowCount).fill(-1);
  let next = 0;
  return new Int32Array(rowCount).map((_, row) => {
    const root = groups.find(row);
    if (numbers[root] === -1) numbers[root] = next++;
    return numbers[root]!;
  });
}

/** Group the rows that are the same thing, with no labels and without comparing all pairs. */
export async function findDuplicates(rows: Iterable<TextRow>, options: DuplicateOptions): Promise<Duplicates> {
  const { fields, proofs = [], tick } = options;
  const corpus = readCorpus([rows], fields, tick);
  const entries = corpus.entriesOfRows[0]!;
  const scorer = new Scorer(corpus);
  const links = await findLinks(corpus, scorer, options.threshold ?? WEAKEST, options);
  const threshold = options.threshold ?? chooseThreshold(links, corpus.entryCount);

  const rowGroups = new DisjointSets(entries.length);
  const scores = new Float64Array(entries.length).fill(NaN);
  const join = (a: number, b: number, score: number): void => {
    rowGroups.merge(a, b);
    for (const row of [a, b]) if (!(scores[row]! >= score)) scores[row] = score;
  };

  // Equal rows are one thing only if they say enough: two rows with nothing but a common city are not.
  const firstRows = new Int32Array(corpus.entryCount).fill(-1);
  const ownScores = new Float64Array(corpus.entryCount).fill(NaN);
  const ownScore = (entry: number): number => {
    if (Number.isNaN(ownScores[entry])) ownScores[entry] = Math.round(scorer.score(entry, entry) * STEPS) / STEPS;
    return ownScores[entry]!;
  };
  const saysEnough = (entry: number): boolean => ownScore(entry) > 0 && ownScore(entry) >= threshold;
  entries.forEach((entry, row) => {
    tick?.();
    if (firstRows[entry] === -1) firstRows[entry] = row;
    else if (saysEnough(entry)) join(firstRows[entry]!, row, ownScore(entry));
  });

  for (const [a, b] of proofs) join(a, b, 1);
  const onMerge = (a: number, b: number, score: number): void => join(firstRows[a]!, firstRows[b]!, score);
  cluster(new DisjointSets(corpus.entryCount), { links, scorer, threshold, onMerge, tick });
  return { groups: numbered(rowGroups, entries.length), scores, threshold };
}
