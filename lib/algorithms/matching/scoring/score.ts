// How alike two entries are, from 0 to 1. Each field that both fill has an agreement, the share of its bits that they
// have in common, and the score is the mean of these. It is then lowered if blanks leave too little to go on.
import { type Corpus, isOneList } from "../corpus.ts";
import { Aligner } from "./align.ts";
import { type Rarity, rarityOf } from "./rarity.ts";

/** What the bits of a word count for when only one side has it. Two sources word things more differently than one. */
const EXTRA_WORDS = { oneList: 0.7, twoLists: 0.4 };
/** A clash takes this share of a field's agreement, and makes its disagreement weigh this much more, from a least. */
const CLASH = { agreement: 0.3, weight: 0.6, leastWeight: 2.5 };
/** A field weighs as the square root of its bits, so that a long one does not drown the rest; below this, as its bits. */
const FEW_BITS = 4;
/** To be sure of a pair takes so many bits more than to single out an entry. */
const SPARE_BITS = 3;
/** A field's bits count up to so many times what is usual for it. A rare city is still only a city. */
const MOST_TIMES_USUAL = 2;

export class Scorer {
  /** Of the pair last scored: how much its fields weighed together. */
  weight = 0;
  /** Of the pair last scored: how many fields both fill. */
  fieldsCompared = 0;
  /** Of the pair last scored, by field: the share of bits in common, or NaN where one is blank. */
  readonly overlaps: Float64Array;
  readonly #fieldCount: number;
  readonly #originals: Int32Array | undefined;
  readonly #rarity: Rarity;
  readonly #aligner: Aligner;
  readonly #extraWords: number;

  /** With `originals`, it scores variants (variants.ts) by their entries in the corpus. */
  constructor(corpus: Corpus, originals?: Int32Array) {
    this.#originals = originals;
    this.#fieldCount = corpus.fieldCount;
    this.overlaps = new Float64Array(corpus.fieldCount);
    this.#rarity = rarityOf(corpus);
    this.#aligner = new Aligner(corpus, this.#rarity);
    this.#extraWords = isOneList(corpus) ? EXTRA_WORDS.oneList : EXTRA_WORDS.twoLists;
  }

  /** Of the pair last scored: whether a word of one is mistyped or cut short in the other. */
  get hasSlip(): boolean {
    return this.#aligner.hasSlip;
  }

  /** Whether a field's usual value tells enough to single out an entry. */
  canSingleOut(field: number): boolean {
    return this.#rarity.usualBits[field]! >= this.#rarity.listBits;
  }

  score(first: number, second: number): number {
    const a = this.#originals?.[first] ?? first;
    const b = this.#originals?.[second] ?? second;
    const { usualBits, ceilings, listBits } = this.#rarity;
    const fieldCount = this.#fieldCount;
    this.#aligner.align(Math.min(a, b), Math.max(a, b));
    let agreed = 0;
    let disagreed = 0;
    let seenBits = 0;
    let blankBits = 0;
    this.fieldsCompared = 0;
    for (let field = 0; field < fieldCount; field++) {
      const { shared, lost, onlyA, onlyB, clash } = this.#aligner.comparisons[field]!;
      const compared = shared + lost + Math.min(onlyA, onlyB);
      if (compared === 0) {
        this.overlaps[field] = NaN;
        blankBits += usualBits[field]!;
        continue;
      }
      this.fieldsCompared++;
      const extra = Math.abs(onlyA - onlyB);
      const overlap = shared / (compared + this.#extraWords * extra);
      this.overlaps[field] = overlap;
      const agreement = overlap * (1 - CLASH.agreement * clash);
      const bits = Math.min(compared, ceilings[a * fieldCount + field]!, ceilings[b * fieldCount + field]!);
      const weight = bits / Math.sqrt(Math.max(bits, FEW_BITS));
      agreed += weight * agreement;
      // To share a common value says little, but to differ in one says as much as ever.
      const weightAgainst = Math.max(weight, CLASH.leastWeight * Math.min(clash, 1));
      disagreed += weightAgainst * (1 - agreement) * (1 + CLASH.weight * clash);
      seenBits += Math.min(bits, MOST_TIMES_USUAL * usualBits[field]!);
    }
    this.weight = agreed + disagreed;
    if (agreed === 0) return 0;
    const wantedBits = Math.min(listBits + SPARE_BITS, seenBits + blankBits);
    const sufficiency = Math.min(seenBits / wantedBits, 1);
    return (agreed / this.weight) * sufficiency ** 2;
  }
}
