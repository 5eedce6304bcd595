// Finds the fields that two lists fill differently even for one thing, such as each shop's own price or description.
// They drag every score down and drown the fields that matter. A sample of pairs that stand out shows which they are.
import { type Corpus, isOneList } from "./corpus.ts";
import type { Scorer } from "./scoring/score.ts";
import { KEPT } from "./search/candidates.ts";
import { leadsByRatio } from "./threshold.ts";
import { isNumeral } from "./words.ts";

/** So many entries are sampled, each with its likeliest candidates. */
const SAMPLE = { entries: 400, candidates: 3 };
/** Fewer pairs show nothing about a field. */
const FEWEST_PAIRS = 20;
/** The pairs are taken to be true when a field that can single out a row overlaps so much in them: the anchor. */
const ANCHOR_OVERLAP = 0.6;
/** A field is noisy when it overlaps less than this share of what the anchor does. */
const NOISY_SHARE = 0.6;
/** Free text averages over `freeText` words a cell. A numeric cell has a numeral, and at most `number` words. */
const WORDS = { freeText: 10, number: 3 };

const meanOf = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Entries of the first list, evenly spread. */
function sampleOf({ secondListStart: count }: Corpus): number[] {
  const length = Math.min(count, SAMPLE.entries);
  return Array.from({ length }, (_, index) => Math.floor((index * count) / length));
}

/** The overlap in each field of an entry's best pair, if that pair stands out. */
function overlapsOfBest(entry: number, candidates: Int32Array, scorer: Scorer): Float64Array | undefined {
  const partners = [...candidates.subarray(entry * KEPT, entry * KEPT + SAMPLE.candidates)].filter((each) => each >= 0);
  const pairs = partners.map((partner) => ({ score: scorer.score(entry, partner), overlaps: scorer.overlaps.slice() }));
  const [best, next] = pairs.sort((a, b) => b.score - a.score);
  return best && leadsByRatio(best.score, next?.score ?? 0) ? best.overlaps : undefined;
}

/** Whether a field is neither mostly numbers nor, in either list, free text. */
function holdsNames(corpus: Corpus, field: number): boolean {
  const { starts, words, spellings, fieldCount, entryCount, secondListStart } = corpus;
  const lists = [0, 1].map(() => ({ cells: 0, words: 0 }));
  let numerals = 0;
  for (let entry = 0; entry < entryCount; entry++) {
    const own = words.subarray(starts[entry * fieldCount + field], starts[entry * fieldCount + field + 1]);
    const list = lists[Number(entry >= secondListStart)]!;
    list.cells += Math.sign(own.length);
    list.words += own.length;
    if (own.some((word) => isNumeral(spellings[word]!)) && own.length <= WORDS.number) numerals++;
  }
  const isFreeText = lists.some((list) => list.words > WORDS.freeText * list.cells);
  return !isFreeText && 2 * numerals <= lists[0]!.cells + lists[1]!.cells;
}

/** The positions of the noisy fields. */
export function noisyFields(corpus: Corpus, candidates: Int32Array, scorer: Scorer): number[] {
  const { fieldCount, entryCount, secondListStart: ourCount } = corpus;
  if (fieldCount === 1) return [];
  const sample = sampleOf(corpus);
  const pairs = sample.flatMap((entry) => overlapsOfBest(entry, candidates, scorer) ?? []);
  const fields = Array.from({ length: fieldCount }, (_, field) => {
    const overlaps = pairs.map((each) => each[field]!).filter((overlap) => !Number.isNaN(overlap));
    return { field, pairs: overlaps.length, overlap: meanOf(overlaps) };
  }).filter(({ pairs }) => pairs >= FEWEST_PAIRS);

  const [anchor] = fields.filter(({ field }) => scorer.canSingleOut(field)).sort((a, b) => b.overlap - a.overlap);
  if (anchor === undefined || anchor.overlap < ANCHOR_OVERLAP) return [];
  const noisy = fields.filter(({ overlap }) => overlap < NOISY_SHARE * anchor.overlap).map(({ field }) => field);
  if (noisy.length === 0) return [];

  // Pairs that differ in a name may be relatives, or sizes of one product. But those are seldom most of a list.
  // The anchor's overlap stands for the share of the sampled pairs that are true.
  const pairedEntries = ((anchor.pairs * anchor.overlap) / sample.length) * ourCount;
  const areMost = 2 * pairedEntries > Math.min(ourCount, isOneList(corpus) ? ourCount : entryCount - ourCount);
  return areMost || !noisy.some((field) => holdsNames(corpus, field)) ? noisy : [];
}
