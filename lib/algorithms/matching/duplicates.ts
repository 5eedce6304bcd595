// Finds the rows of one list that are the same thing. This folder holds what `dedupe` and `match` stand on: rows become
// words (corpus), each finds a few candidates, these are scored, a threshold is chosen, and the links are followed.
import { cluster } from "./cluster.ts";
import { readCorpus, type TextRow } from "./corpus.ts";
import { DisjointSets } from "./disjoint-sets.ts";
import { Exclusions } from "./exclusions.ts";
import { type Links, scoreLinks, STEPS } from "./links.ts";
import { NO_NOISE, noisyFields } from "./noisy-fields.ts";
import { Scorer } from "./scoring/score.ts";
import { findCandidates, type Search } from "./search/candidates.ts";
import {
  type Cutoff,
  emptyScores,
  findsNextToNothing,
  givenThreshold,
  judged,
  MARGIN_STEPS,
  scarcestScore,
  WEAKEST,
} from "./threshold.ts";
import { variantsOf } from "./variants.ts";

export interface DuplicateOptions extends Search {
  /** How many fields a row has. */
  readonly fields: number;
  /** From 0 to 1. Chosen from the scores when left out. */
  readonly threshold?: number | undefined;
  /** Pairs of rows, by position, that are known to be the same thing. */
  readonly proofs?: Iterable<readonly [number, number]>;
  /** For each row, the values in which no two rows of a group may differ. They overrule proofs. */
  readonly differ?: Iterable<TextRow>;
}

export interface Duplicates extends Cutoff {
  /** For each row, its group's number, from 0 in first-seen order. */
  readonly groups: Int32Array;
  /** For each row, the score of its best link within its group: 1 for a proof, and NaN for a row that is alone. */
  readonly scores: Float64Array;
  /** If next to no rows are alike: the positions of the fields that may be the cause, such as an id. */
  readonly inTheWay: readonly number[];
}

/** Follows every link, best first. A group of n is made by n - 1 of them, so a large one does not outvote the rest. */
function chooseThreshold(links: Links, entryCount: number): Cutoff {
  const scores = emptyScores();
  const groups = new DisjointSets(entryCount);
  /** By the member that stands for a group: the link that last added to it. */
  const lastLinks = new Int32Array(entryCount).fill(-1);
  const close = (group: number, nextStep: number): void => {
    const link = lastLinks[group]!;
    lastLinks[group] = -1;
    if (link < 0 || links.steps[link]! - nextStep < MARGIN_STEPS) return;
    scores.aheadByMargin[links.steps[link]!]!++;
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
  return judged(scores, scarcestScore(scores));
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

/** A row whose proof is refused is tried with so many of the latest others. */
const MOST_REFUSED_TRIED = 32;

/** Each proof links a row to the first that has its value. Rows that differ from that one may still join each other. */
function followProofs(proofs: Iterable<readonly [number, number]>, join: (a: number, b: number) => boolean): void {
  const refused = new Map<number, number[]>();
  for (const [row, first] of proofs) {
    const others = refused.get(first) ?? [];
    if (join(row, first) || others.some((other) => join(row, other))) continue;
    refused.set(first, [...others, row].slice(-MOST_REFUSED_TRIED));
  }
}

/** Group the rows that are the same thing, with no labels and without comparing all pairs. */
export async function findDuplicates(rows: Iterable<TextRow>, options: DuplicateOptions): Promise<Duplicates> {
  const { fields, proofs = [], differ = [], tick } = options;
  const exclusions = Exclusions.of([differ]);
  const words = readCorpus([rows], fields, tick);
  const corpus = variantsOf(words, exclusions);
  const entries = corpus.entriesOfRows[0]!;
  const scorer = new Scorer(words, corpus.originals);
  const candidates = await findCandidates(corpus, options);
  const links = scoreLinks(candidates, scorer, options.threshold ?? WEAKEST, options);
  const { threshold, isClear } = givenThreshold(options.threshold) ?? chooseThreshold(links, corpus.entryCount);
  // Unlike a look-up, this only reports a noisy field. It may be the date of monthly payments, which are no duplicates.
  const isStuck = options.threshold === undefined && findsNextToNothing(links, threshold);
  const { incidental, contrary } = isStuck ? noisyFields(corpus, candidates, scorer) : NO_NOISE;

  const rowGroups = new DisjointSets(entries.length);
  const scores = new Float64Array(entries.length).fill(NaN);
  const join = (a: number, b: number, score: number): boolean => {
    // The row that stands for a group has the `differ` values of all its rows.
    if (exclusions.rulesOut(rowGroups.find(a), rowGroups.find(b))) return false;
    exclusions.pool(rowGroups.find(a), rowGroups.find(b));
    rowGroups.merge(a, b);
    for (const row of [a, b]) if (!(scores[row]! >= score)) scores[row] = score;
    return true;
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

  followProofs(proofs, (a, b) => join(a, b, 1));
  const merge = (a: number, b: number, score: number): boolean => join(firstRows[a]!, firstRows[b]!, score);
  cluster(new DisjointSets(corpus.entryCount), { links, scorer, threshold, merge, tick });
  return {
    groups: numbered(rowGroups, entries.length),
    scores,
    threshold,
    isClear,
    inTheWay: [...incidental, ...contrary],
  };
}
