import { stemmer } from "stemmer";

export type StemCluster<T> = {
  /** All the stems that the members share, sorted and joined by spaces. */
  readonly key: string;
  readonly members: readonly T[];
};

export interface ClusterOptions {
  /** The fewest members of a cluster; 2 by default. */
  readonly min?: number;
  /** Words that do not count, in any of their forms. */
  readonly ignore?: Iterable<string>;
}

interface Stem {
  readonly text: string;
  /** The phrases that have it, by position, ascending. */
  readonly phrases: number[];
  /** Whether its cluster is out already, under another stem of the very same phrases. */
  covered: boolean;
}

/** Lower case, without a possessive ending or apostrophes. */
function wordsOf(phrase: string): string[] {
  const plain = phrase
    .normalize()
    .toLowerCase()
    .replace(/(?<=\p{L})['’](?:s(?!\p{L}))?/gu, "");
  return plain.match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
}

/** Anything longer is no English word, and the stemmer's patterns would backtrack over it. */
const LONGEST_WORD = 64;

function stemText(word: string): string {
  return word.length > LONGEST_WORD ? word : stemmer(word);
}

function holds(ascending: readonly number[], wanted: number): boolean {
  let low = 0;
  let high = ascending.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((ascending[middle] as number) < wanted) low = middle + 1;
    else high = middle;
  }
  return ascending[low] === wanted;
}

/**
 * For each English word stem, the items whose phrase has it, in first-seen order. Stems of the very same items make
 * one cluster. An item may be in several.
 */
export function* clusterByStems<T>(
  items: Iterable<T>,
  phraseOf: (item: T, position: number) => string,
  { min = 2, ignore = [] }: ClusterOptions = {},
): Generator<StemCluster<T>> {
  const ignored = new Set(Array.from(ignore).flatMap(wordsOf).map(stemText));
  const index = new Map<string, Stem>();
  const byWord = new Map<string, Stem>();
  function stemOf(word: string): Stem {
    let stem = byWord.get(word);
    if (stem === undefined) {
      const text = stemText(word);
      stem = index.get(text) ?? { text, phrases: [], covered: false };
      index.set(text, stem);
      byWord.set(word, stem);
    }
    return stem;
  }

  const all: T[] = [];
  // The stems of all phrases end to end, and where each phrase's begin: an array for each would double the memory.
  const stems: Stem[] = [];
  const starts = [0];
  for (const item of items) {
    const position = all.push(item) - 1;
    for (const word of wordsOf(phraseOf(item, position))) {
      const stem = stemOf(word);
      if (stem.phrases.at(-1) === position || ignored.has(stem.text)) continue;
      stem.phrases.push(position);
      stems.push(stem);
    }
    starts.push(stems.length);
  }

  const sizeOf = (position: number): number => (starts[position + 1] as number) - (starts[position] as number);
  for (const { phrases, covered } of index.values()) {
    if (covered || phrases.length < Math.max(min, 1)) continue;
    const shortest = phrases.reduce((best, position) => (sizeOf(position) < sizeOf(best) ? position : best));
    const shared = stems
      .slice(starts[shortest], starts[shortest + 1])
      .filter((stem) => stem.phrases.length >= phrases.length && phrases.every((at) => holds(stem.phrases, at)));
    for (const stem of shared) stem.covered ||= stem.phrases.length === phrases.length;
    const texts = shared.map((stem) => stem.text);
    yield { key: texts.sort().join(" "), members: phrases.map((position) => all[position] as T) };
  }
}
