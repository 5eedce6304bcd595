// Finds the fields that differ even in the surest pairs. They drag every score down and drown the fields that matter.
// Each shop has its own price and description for one thing, but another year or address may make it another thing.
import type { Corpus } from "./corpus.ts";
import type { Scorer } from "./scoring/score.ts";
import { KEPT } from "./search/candidates.ts";
import { leadsByRatio } from "./threshold.ts";

/** So many entries are sampled, each with its likeliest candidates. */
const SAMPLE = { entries: 400, candidates: 3 };
/** Fewer pairs show nothing about a field. */
const FEWEST_PAIRS = 12;
/** So many of the best pairs are tried alone when all of them together have no anchor. */
const BEST_PAIRS = 16;
/** The pairs are taken to be true when a field that can single out a row overlaps so much in them: the anchor. */
const ANCHOR_OVERLAP = 0.6;
/** A field is noisy when it overlaps less than this share of what the best field does. */
const NOISY_SHARE = 0.6;
/** Two years a digit apart overlap by half, so it takes more to agree. A contrary field agrees in under this share. */
const AGREES = { overlap: 0.55, share: 0.1 };
/** Free text averages so many words a cell. */
const FREE_TEXT_WORDS = 10;
/** Of amounts, at least this share have decimals. Years, ids and phone numbers have none. */
const SHARE_WITH_DECIMALS = 0.25;

/** Positions of fields. */
export interface NoisyFields {
  /** Amounts and free text, which say nothing against a pair. */
  readonly incidental: readonly number[];
  /** Other fields that next to never agree. Such a field is a row's id, or else the pairs are false. */
  readonly contrary: readonly number[];
}

export const NO_NOISE: NoisyFields = { incidental: [], contrary: [] };

interface Pair {
  readonly score: number;
  /** By field; NaN where one entry is blank. */
  readonly overlaps: Float64Array;
}

/** The best pair of each of a sample of the first list's entries, if it stands out; best first. */
function samplePairs({ secondListStart: count }: Corpus, candidates: Int32Array, scorer: Scorer): Pair[] {
  const length = Math.min(count, SAMPLE.entries);
  const byScore = (a: Pair, b: Pair): number => b.score - a.score;
  const bestOf = (entry: number): Pair[] => {
    const partners = [...candidates.subarray(entry * KEPT, entry * KEPT + SAMPLE.candidates)];
    const [best, next] = partners
      .filter((partner) => partner >= 0)
      .map((partner) => ({ score: scorer.score(entry, partner), overlaps: scorer.overlaps.slice() }))
      .sort(byScore);
    return best && leadsByRatio(best.score, next?.score ?? 0) ? [best] : [];
  };
  return Array.from({ length }, (_, index) => bestOf(Math.floor((index * count) / length)))
    .flat()
    .sort(byScore);
}

/** Whether a field is amounts or free text in either list. */
function isIncidental(corpus: Corpus, field: number): boolean {
  const { starts, words, spellings, fieldCount, entryCount, secondListStart } = corpus;
  const lists = [0, 1].map(() => ({ cells: 0, words: 0, decimals: 0 }));
  for (let entry = 0; entry < entryCount; entry++) {
    const own = words.subarray(starts[entry * fieldCount + field], starts[entry * fieldCount + field + 1]);
    const list = lists[Number(entry >= secondListStart)]!;
    list.cells += Math.sign(own.length);
    list.words += own.length;
    // An amount is a number, and perhaps a currency.
    if (own.length <= 2 && own.some((word) => spellings[word]!.includes("."))) list.decimals++;
  }
  return lists.some(
    ({ cells, words, decimals }) =>
      cells > 0 && (words >= FREE_TEXT_WORDS * cells || decimals >= SHARE_WITH_DECIMALS * cells),
  );
}

interface FieldStats {
  readonly field: number;
  /** The mean overlap, and the share of pairs that agree. */
  readonly overlap: number;
  readonly agreeing: number;
}

/** For each field that enough of the pairs fill. */
function statsOf(pairs: readonly Pair[], fieldCount: number): FieldStats[] {
  return Array.from({ length: fieldCount }, (_, field) => {
    const filled = pairs.map(({ overlaps }) => overlaps[field]!).filter((overlap) => !Number.isNaN(overlap));
    const overlap = filled.reduce((sum, each) => sum + each, 0) / filled.length;
    const agreeing = filled.filter((each) => each > AGREES.overlap).length / filled.length;
    return filled.length >= FEWEST_PAIRS ? [{ field, overlap, agreeing }] : [];
  }).flat();
}

/** Undefined if these pairs have no anchor. */
function noiseIn(pairs: readonly Pair[], corpus: Corpus, scorer: Scorer): NoisyFields | undefined {
  const telling = statsOf(pairs, corpus.fieldCount).filter(({ field }) => scorer.canSingleOut(field));
  const [anchor] = telling.sort((a, b) => b.overlap - a.overlap);
  if (anchor === undefined || anchor.overlap < ANCHOR_OVERLAP) return undefined;
  const sure = pairs.filter(({ overlaps }) => overlaps[anchor.field]! > AGREES.overlap);
  const fields = statsOf(sure, corpus.fieldCount);
  const best = Math.max(...fields.map(({ overlap }) => overlap));
  const noisy = fields.filter(({ overlap }) => overlap < NOISY_SHARE * best);
  const incidental = noisy.map(({ field }) => field).filter((field) => isIncidental(corpus, field));
  const contrary = noisy.filter(({ field, agreeing }) => agreeing < AGREES.share && !incidental.includes(field));
  return { incidental, contrary: contrary.map(({ field }) => field) };
}

export function noisyFields(corpus: Corpus, candidates: Int32Array, scorer: Scorer): NoisyFields {
  if (corpus.fieldCount === 1) return NO_NOISE;
  const pairs = samplePairs(corpus, candidates, scorer);
  // Where few rows have a partner, most pairs that stand out are chance, and only the best are sure.
  return noiseIn(pairs, corpus, scorer) ?? noiseIn(pairs.slice(0, BEST_PAIRS), corpus, scorer) ?? NO_NOISE;
}
