// Finds a few likely partners for each entry, at a cost that does not grow with the number of entries.
import { type Corpus, isOneList } from "../corpus.ts";
import { bitsOf } from "../scoring/rarity.ts";
import type { Variants } from "../variants.ts";
import { SearchKeys } from "./search-keys.ts";

/**
 * Takes the keys of entries 0, 1, 2…, and gives, for each key that several have, those entries.
 * Both may come in any order. This is the one part whose size is many times the list's, so it can be handed to
 * a database that spills to disk.
 */
export type Blocker = (keys: Iterable<number[]>) => Promise<Iterable<readonly number[]>>;

export const blockInMemory: Blocker = (keysOfEntries) => {
  const blocks = new Map<number, number[]>();
  let entry = 0;
  for (const keys of keysOfEntries) {
    for (const key of keys) {
      const block = blocks.get(key);
      if (block) block.push(entry);
      else blocks.set(key, [entry]);
    }
    entry++;
  }
  return Promise.resolve([...blocks.values()].filter((block) => block.length > 1));
};

/** How many partners an entry keeps. */
export const KEPT = 8;
/** In a block of up to so many, every two entries meet. In a larger one each meets its neighbours in spelling. */
const SMALL_BLOCK = 24;
const NEIGHBOURS = 4;
const FULL_OVERLAP = 65_535;
/** Partners with less overlap are seldom true. A whole list keeps about so many of them, and each entry at least one. */
const WEAK = { overlap: 0.35 * FULL_OVERLAP, kept: 100_000 };

/** For each entry, the partners that share most with it so far. The result does not depend on the order of offers. */
class Shortlists {
  /** `KEPT` slots for each entry, best first; -1 where there is none. */
  readonly partners: Int32Array;
  readonly #overlaps: Uint16Array;

  constructor(entryCount: number) {
    this.partners = new Int32Array(entryCount * KEPT).fill(-1);
    this.#overlaps = new Uint16Array(entryCount * KEPT);
  }

  offer(entry: number, partner: number, overlap: number): void {
    const { partners } = this;
    const overlaps = this.#overlaps;
    const first = entry * KEPT;
    let slot = first + KEPT;
    for (; slot > first; slot--) {
      const held = overlaps[slot - 1]!;
      if (held > overlap || (held === overlap && partners[slot - 1]! < partner)) break;
      if (partners[slot - 1] === partner) return;
    }
    if (slot === first + KEPT) return;
    for (let at = first + KEPT - 1; at > slot; at--) {
      partners[at] = partners[at - 1]!;
      overlaps[at] = overlaps[at - 1]!;
    }
    partners[slot] = partner;
    overlaps[slot] = overlap;
  }

  /** Keep only the first few of each entry's weak partners. */
  dropWeak(most: number): void {
    let weak = 0;
    this.#overlaps.forEach((overlap, slot) => {
      if (slot % KEPT === 0) weak = 0;
      if (overlap < WEAK.overlap && ++weak > most) this.partners[slot] = -1;
    });
  }
}

/** A quick guess at a score: the share of two entries' bits that is in words that both have. */
class Overlaps {
  readonly #starts: Int32Array;
  /** Each entry's words, in ascending order. */
  readonly #words: Int32Array;
  readonly #bits: Uint8Array;
  readonly #totals: Float32Array;

  constructor({ starts, fieldCount, entryCount }: Corpus, { words, counts }: SearchKeys) {
    this.#starts = new Int32Array(entryCount + 1).map((_, entry) => starts[entry * fieldCount]!);
    this.#words = words;
    this.#bits = new Uint8Array(words.length);
    this.#totals = new Float32Array(entryCount);
    for (let entry = 0; entry < entryCount; entry++) {
      words.subarray(this.#starts[entry], this.#starts[entry + 1]).sort();
      for (let at = this.#starts[entry]!; at < this.#starts[entry + 1]!; at++) {
        this.#bits[at] = Math.ceil(4 * bitsOf(counts[words[at]!]!, entryCount));
        this.#totals[entry]! += this.#bits[at]!;
      }
    }
  }

  /** From 1 to `FULL_OVERLAP`. */
  between(a: number, b: number): number {
    const words = this.#words;
    const endA = this.#starts[a + 1]!;
    const endB = this.#starts[b + 1]!;
    let i = this.#starts[a]!;
    let j = this.#starts[b]!;
    let shared = 0;
    while (i < endA && j < endB) {
      const difference = words[i]! - words[j]!;
      if (difference === 0) shared += this.#bits[i]!;
      if (difference <= 0) i++;
      if (difference >= 0) j++;
    }
    return 1 + Math.floor(((FULL_OVERLAP - 1) * shared) / Math.sqrt(this.#totals[a]! * this.#totals[b]!));
  }
}

/** Orders entries by their words' spellings. */
function bySpelling({ starts, fieldCount, words, spellings }: Corpus): (a: number, b: number) => number {
  return (a, b) => {
    let i = starts[a * fieldCount]!;
    let j = starts[b * fieldCount]!;
    for (; i < starts[(a + 1) * fieldCount]! && j < starts[(b + 1) * fieldCount]!; i++, j++) {
      if (words[i] !== words[j]) return spellings[words[i]!]! < spellings[words[j]!]! ? -1 : 1;
    }
    return starts[(a + 1) * fieldCount]! - i - (starts[(b + 1) * fieldCount]! - j) || a - b;
  };
}

/** A partner with no `differ` value suits every variant of an entry, though only a few of them have met it. */
function shareBlankPartners(
  { exclusions }: Variants,
  originals: Int32Array,
  shortlists: Shortlists,
  overlaps: Overlaps,
): void {
  const byOriginal = new Shortlists(originals.length);
  shortlists.partners.forEach((partner, slot) => {
    const variant = Math.floor(slot / KEPT);
    if (partner >= 0 && exclusions.tagOf(partner) === 0)
      byOriginal.offer(originals[variant]!, partner, overlaps.between(variant, partner));
  });
  originals.forEach((original, variant) => {
    for (const partner of byOriginal.partners.subarray(original * KEPT, (original + 1) * KEPT))
      if (partner >= 0 && partner !== variant) shortlists.offer(variant, partner, overlaps.between(variant, partner));
  });
}

export interface Search {
  readonly blocker?: Blocker;
  readonly tick?: () => void;
}

/** `KEPT` slots for each entry, with its likely partners and then -1. With two lists, partners are of the other. */
export async function findCandidates(corpus: Variants, { blocker = blockInMemory, tick }: Search): Promise<Int32Array> {
  const { entryCount, secondListStart } = corpus;
  const keys = new SearchKeys(corpus, tick);
  function* keysOfEntries(): Generator<number[]> {
    for (let entry = 0; entry < entryCount; entry++) {
      tick?.();
      yield keys.of(entry);
    }
  }
  const blocks = await blocker(keysOfEntries());

  const overlaps = new Overlaps(corpus, keys);
  const shortlists = new Shortlists(entryCount);
  const inSpellingOrder = bySpelling(corpus);
  for (const block of blocks) {
    const isSmall = block.length <= SMALL_BLOCK;
    const entries = isSmall ? block : block.toSorted(inSpellingOrder);
    const reach = isSmall ? SMALL_BLOCK : NEIGHBOURS;
    const earlier: [number[], number[]] = [[], []];
    for (const entry of entries) {
      tick?.();
      const list = entry < secondListStart ? 0 : 1;
      const others = earlier[isOneList(corpus) ? 0 : 1 - list]!;
      for (let at = Math.max(others.length - reach, 0); at < others.length; at++) {
        if (corpus.exclusions.rulesOut(entry, others[at]!)) continue;
        const overlap = overlaps.between(entry, others[at]!);
        shortlists.offer(entry, others[at]!, overlap);
        shortlists.offer(others[at]!, entry, overlap);
      }
      earlier[list].push(entry);
    }
  }
  if (corpus.originals) shareBlankPartners(corpus, corpus.originals, shortlists, overlaps);
  shortlists.dropWeak(Math.max(Math.round(WEAK.kept / entryCount), 1));
  return shortlists.partners;
}
