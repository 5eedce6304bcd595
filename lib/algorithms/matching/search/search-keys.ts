// The keys under which an entry looks for its like. Each is rare, so few entries share one: a rare word, a rare run of
// letters, a whole field, or two words that are rare together.
import { countEntries } from "../corpus.ts";
import { hashText, mix, tableSize } from "../hash.ts";
import type { Variants } from "../variants.ts";
import { usualSpellings } from "./usual-spellings.ts";

/** A word or a run of letters is a key by itself when at most this many entries have it. */
const RARE = 24;
const MOST_WORDS = 8;
/** So many of the other words, rarest first, are keys in pairs. */
const MOST_PAIRED = 6;
const MOST_RUNS = 4;
const RUN_LETTERS = 5;
/** So many keys are repeated, each mixed with the hashes of the entry's `differ` values. */
const MOST_TAGGED = 2;
/** In a list this short, all entries also share one key, so that each meets its neighbours in spelling. */
const SHORT_LIST = 20_000;
/** In a longer list whose entries have so many words, runs of letters cost a third of the time and find little more. */
const MANY_WORDS = 10;

export class SearchKeys {
  /** The corpus's `words`, each in its usual spelling, and how many entries have each. */
  readonly words: Int32Array;
  readonly counts: Int32Array;
  readonly #corpus: Variants;
  readonly #hashes: Int32Array;
  /** By the low bits of a run's hash: how often it occurs, up to 255. Absent where words are enough. */
  readonly #runCounts: Uint8Array | undefined;

  constructor(corpus: Variants, tick?: () => void) {
    const usual = usualSpellings(corpus, tick);
    this.#corpus = corpus;
    this.#hashes = usual.map((word) => hashText(corpus.spellings[word]!));
    this.words = corpus.words.map((word) => usual[word]!);
    this.counts = countEntries(corpus, this.words, usual.length);
    const areWordsEnough = corpus.entryCount > SHORT_LIST && corpus.words.length >= MANY_WORDS * corpus.entryCount;
    this.#runCounts = areWordsEnough ? undefined : this.#countRuns(tick);
  }

  #countRuns(tick?: () => void): Uint8Array {
    const runCounts = new Uint8Array(tableSize(Math.min(32 * this.#corpus.words.length, 2 ** 24)));
    for (let entry = 0; entry < this.#corpus.entryCount; entry++) {
      tick?.();
      this.#eachRun(entry, (run) => {
        const slot = run & (runCounts.length - 1);
        if (runCounts[slot]! < 255) runCounts[slot]!++;
      });
    }
    return runCounts;
  }

  /** An entry's keys, as 32-bit hashes. */
  of(entry: number): number[] {
    const keys = [...this.#wordKeys(entry), ...this.#runKeys(entry)];
    // Among many entries that are ruled out, those that share a `differ` value must still meet.
    const { exclusions } = this.#corpus;
    if (!exclusions.isEmpty) {
      const tags = [exclusions.tagOf(entry), ...exclusions.valuesOf(entry)].filter((tag) => tag !== 0);
      keys.push(...tags.flatMap((tag) => [tag, ...keys.slice(0, MOST_TAGGED).map((key) => mix(key, tag))]));
    }
    if (this.#corpus.entryCount <= SHORT_LIST) keys.push(0);
    return keys.filter((key, index) => keys.indexOf(key) === index);
  }

  #wordKeys(entry: number): number[] {
    const { starts, fieldCount } = this.#corpus;
    const hashes = this.#hashes;
    const { counts } = this;
    const own = new Set(this.words.subarray(starts[entry * fieldCount], starts[(entry + 1) * fieldCount]));
    const shared = [...own].filter((word) => counts[word]! > 1);
    shared.sort((a, b) => counts[a]! - counts[b]! || hashes[a]! - hashes[b]!);
    const rare = shared.filter((word) => counts[word]! <= RARE);
    const paired = shared.slice(rare.length, rare.length + MOST_PAIRED);
    const keys = rare.slice(0, MOST_WORDS).map((word) => hashes[word]!);
    for (let i = 0; i < paired.length; i++) {
      for (let j = 0; j < i; j++) keys.push(mix(mix(1, hashes[paired[j]!]!), hashes[paired[i]!]!));
    }
    // An entry of few words has no pair to spare for a word that the other lacks.
    if (shared.length <= 3 && paired.length > 0) keys.push(hashes[paired[0]!]!);
    // Entries that have only common words, many of each, meet by all of them.
    if (shared.length > 2) keys.push(shared.reduce((hash, word) => mix(hash, hashes[word]!), 2));
    return keys;
  }

  /** The rarest runs that another entry has too, which find words that were split, joined or badly mistyped. */
  #runKeys(entry: number): number[] {
    const runCounts = this.#runCounts;
    if (runCounts === undefined) return [];
    const countOf = (run: number): number => runCounts[run & (runCounts.length - 1)]!;
    const runs: number[] = [];
    this.#eachRun(entry, (run) => {
      const count = countOf(run);
      if (count > 1 && count <= RARE) runs.push(run);
    });
    return runs.sort((a, b) => countOf(a) - countOf(b) || a - b).slice(0, MOST_RUNS);
  }

  /** Visit the hash of each run of letters in each field, with no regard to the spaces. */
  #eachRun(entry: number, visit: (run: number) => void): void {
    const { starts, fieldCount, words, spellings } = this.#corpus;
    for (let cell = entry * fieldCount; cell < (entry + 1) * fieldCount; cell++) {
      let recent = 0;
      let length = 0;
      for (let at = starts[cell]!; at < starts[cell + 1]!; at++) {
        const spelling = spellings[words[at]!]!;
        for (let letter = 0; letter < spelling.length; letter++) {
          // Each letter is shifted out of the 30 bits after five more.
          recent = ((recent << 6) ^ (spelling.charCodeAt(letter) % 61)) & 0x3fffffff;
          if (++length >= RUN_LETTERS) visit(mix(3, recent));
        }
      }
      if (length > 0 && length < RUN_LETTERS) visit(mix(3, recent));
    }
  }
}
