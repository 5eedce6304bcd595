// Pairs the words of two entries: equal words first, then words run together, mistyped, cut short or in another field.
import { type Corpus, isOneList } from "../corpus.ts";
import { Clashes } from "./clash.ts";
import { joinedWords } from "./joined-words.ts";
import { FILLER_BITS, IDEOGRAPH, NUMERAL, type Rarity, VARIANT } from "./rarity.ts";
import { Side } from "./side.ts";
import { likeness, mayBeAlike, mayBeOneSlipApart, mayBeOtherWord, typoLikeness } from "./spelling.ts";

/** How far along a long text a word's equal is looked for, and how many pairs of words are tried for slips. */
const MOST_SEARCHED = 256;
const MOST_TRIED = 900;
/** What a word is worth when it is found in another field, and how alike it must be there. */
const MOVED = { worth: 0.9, likeness: 0.8, letters: 3 };
/** A spelling is in use, and no slip, when so many entries have it, and at least this share of the other's count. */
const IN_USE = { entries: 3, surely: 6, share: 1 / 8 };
/** The clash of two words that may be a slip and may be two words. */
const AMBIGUOUS_SLIP = 0.5;
/** Beside a name, a number of this many digits is a reference. `WRAPPING` weighs the other words around a rare name. */
const REFERENCE_DIGITS = 3;
const WRAPPING = 0.6;

/** The result of comparing the words of one field. */
export class FieldComparison {
  /** Bits of paired words: what they share, and what their differences lose. */
  shared = 0;
  lost = 0;
  /** Bits of words with no partner, on each side. */
  onlyA = 0;
  onlyB = 0;
  /** How surely the sides name different things; see clash.ts. */
  clash = 0;

  clear(): void {
    this.shared = this.lost = this.onlyA = this.onlyB = this.clash = 0;
  }

  add(bits: number, alike: number): void {
    this.shared += alike * bits;
    this.lost += (1 - alike) * bits;
  }
}

interface AmbiguousPair {
  readonly word: number;
  readonly other: number;
  readonly alike: number;
  readonly comparison: FieldComparison;
}

export class Aligner {
  /** By field, for the entries last aligned. */
  readonly comparisons: readonly FieldComparison[];
  /** Whether one of those entries has a word of the other's mistyped or cut short. */
  hasSlip = false;
  readonly #corpus: Corpus;
  readonly #rarity: Rarity;
  readonly #clashes: Clashes;
  readonly #a: Side;
  readonly #b: Side;
  /** The pairs of words met so far that may be a slip and may be two words. */
  readonly #ambiguous: AmbiguousPair[] = [];

  constructor(corpus: Corpus, rarity: Rarity) {
    this.#corpus = corpus;
    this.#rarity = rarity;
    this.#clashes = new Clashes(corpus, rarity);
    this.#a = new Side(corpus);
    this.#b = new Side(corpus);
    this.comparisons = Array.from({ length: corpus.fieldCount }, () => new FieldComparison());
  }

  align(entryA: number, entryB: number): void {
    const { fieldCount } = this.#corpus;
    this.#a.load(entryA);
    this.#b.load(entryB);
    this.hasSlip = false;
    this.#ambiguous.length = 0;
    for (let field = 0; field < fieldCount; field++) this.#pairWithin(this.#turnTo(field));
    if (fieldCount > 1) this.#pairMoved();
    for (let field = 0; field < fieldCount; field++) this.#countRest(this.#turnTo(field));
  }

  #turnTo(field: number): FieldComparison {
    this.#a.turnTo(field);
    this.#b.turnTo(field);
    return this.comparisons[field]!;
  }

  #pairWithin(comparison: FieldComparison): void {
    comparison.clear();
    const paired = this.#pairEqual(comparison);
    const freeInA = this.#a.to - this.#a.from - paired;
    const freeInB = this.#b.to - this.#b.from - paired;
    if (freeInA === 0 || freeInB === 0 || freeInA * freeInB > MOST_TRIED) return;
    if (freeInA + freeInB > 2) this.#pairJoined(comparison);
    this.#pairAlike(comparison);
  }

  /** Gives the number of pairs. Each search starts after the last find, so that like texts take one pass. */
  #pairEqual(comparison: FieldComparison): number {
    const a = this.#a;
    const b = this.#b;
    const { words } = this.#corpus;
    const reach = Math.min(b.to - b.from, MOST_SEARCHED);
    let paired = 0;
    let next = b.from;
    for (let i = a.from; i < a.to; i++) {
      for (let tried = 0, j = next; tried < reach; tried++, j++) {
        if (j === b.to) j = b.from;
        if (words[i] !== words[j] || !b.isFree(j)) continue;
        a.take(i);
        b.take(j);
        comparison.shared += this.#rarity.bits[words[i]!]!;
        paired++;
        next = j + 1;
        break;
      }
    }
    return paired;
  }

  #pairJoined(comparison: FieldComparison): void {
    const a = this.#a;
    const b = this.#b;
    for (let i = a.from; i < a.to; i++) {
      for (let j = b.from; j < b.to && a.isFree(i); j++) {
        const joined = b.isFree(j) ? joinedWords(a, i, b, j) : undefined;
        if (!joined) continue;
        const bitsA = this.#takeRun(a, i, joined.countA);
        const bitsB = this.#takeRun(b, j, joined.countB);
        comparison.add(joined.likeness === 1 ? Math.max(bitsA, bitsB) : Math.min(bitsA, bitsB), joined.likeness);
      }
    }
  }

  /** Gives the words' bits. */
  #takeRun(side: Side, first: number, count: number): number {
    let bits = 0;
    for (let at = first; at < first + count; at++) {
      side.take(at);
      bits += this.#rarity.bits[side.wordAt(at)]!;
    }
    return bits;
  }

  #pairAlike(comparison: FieldComparison): void {
    const a = this.#a;
    const b = this.#b;
    const { words, spellings } = this.#corpus;
    const { letters } = this.#rarity;
    for (let i = a.from; i < a.to; i++) {
      if (!a.isFree(i)) continue;
      const word = words[i]!;
      let best = 0;
      let partner = -1;
      for (let j = b.from; j < b.to; j++) {
        if (!b.isFree(j) || !mayBeAlike(letters[word]!, letters[words[j]!]!)) continue;
        const alike = likeness(spellings[word]!, spellings[words[j]!]!);
        if (alike <= best) continue;
        best = alike;
        partner = j;
      }
      if (partner < 0) continue;
      a.take(i);
      b.take(partner);
      comparison.add(this.#worthOf(word, words[partner]!), best);
      if (best === 1) continue;
      const clash = this.#clashOfAlike(word, words[partner]!);
      comparison.clash = Math.max(comparison.clash, clash);
      if (clash === 0) this.hasSlip = true;
      if (clash === AMBIGUOUS_SLIP) this.#noteAmbiguous({ word, other: words[partner]!, alike: best, comparison });
    }
  }

  /** The same ambiguous difference in two fields, as `mary` and `mark` in names and mail addresses, is no slip. */
  #noteAmbiguous(pair: AmbiguousPair): void {
    const earlier = this.#ambiguous.findIndex(
      ({ word, other, comparison }) => word === pair.word && other === pair.other && comparison !== pair.comparison,
    );
    if (earlier < 0) return void this.#ambiguous.push(pair);
    for (const { word, other, alike, comparison } of [...this.#ambiguous.splice(earlier, 1), pair]) {
      const credited = alike * this.#worthOf(word, other);
      comparison.shared = Math.max(comparison.shared - credited, 0);
      comparison.lost += credited;
      comparison.clash = Math.max(comparison.clash, 1);
    }
  }

  /** A slip makes a rare word of a common one, so the commoner spelling says what the word is worth. */
  #worthOf(word: number, other: number): number {
    return Math.min(this.#rarity.bits[word]!, this.#rarity.bits[other]!);
  }

  /** `2041` is not `2042`, and `mark` and `mary` are too common, each, for one to be a slip for the other. */
  #clashOfAlike(word: number, other: number): number {
    const { counts, spellings } = this.#corpus;
    const { roles } = this.#rarity;
    if (roles[word] === NUMERAL) return this.#clashes.ofNumerals(this.#a);
    if (roles[word] === VARIANT && roles[other] === VARIANT) return 1;
    const fewer = Math.min(counts[word]!, counts[other]!);
    const more = Math.max(counts[word]!, counts[other]!);
    const isShortForm = Math.abs(spellings[word]!.length - spellings[other]!.length) > 1;
    const areInUse = !isShortForm && fewer >= Math.max(IN_USE.entries, IN_USE.share * more);
    if (areInUse && fewer >= IN_USE.surely) return 1;
    return areInUse || mayBeOtherWord(spellings[word]!, spellings[other]!) ? AMBIGUOUS_SLIP : 0;
  }

  /** A first name under the surname, or the lines of an address the other way round. */
  #pairMoved(): void {
    const a = this.#a;
    const b = this.#b;
    const { words } = this.#corpus;
    if (b.end - b.start > MOST_SEARCHED) return;
    for (let i = a.start; i < a.end; i++) {
      if (!a.isFree(i)) continue;
      const word = words[i]!;
      if (a.spellingAt(i).length < MOVED.letters && this.#rarity.roles[word] !== IDEOGRAPH) continue;
      for (let j = b.start; j < b.end; j++) {
        const alike = b.isFree(j) ? this.#likenessIfMoved(word, words[j]!) : 0;
        if (alike < MOVED.likeness) continue;
        a.take(i);
        b.take(j);
        const half = this.#worthOf(word, words[j]!) / 2;
        this.comparisons[a.fieldAt(i)]!.add(half, MOVED.worth * alike);
        this.comparisons[b.fieldAt(j)]!.add(half, MOVED.worth * alike);
        break;
      }
    }
  }

  #likenessIfMoved(word: number, other: number): number {
    if (word === other) return 1;
    const { letters, roles } = this.#rarity;
    if (!mayBeOneSlipApart(letters[word]!, letters[other]!)) return 0;
    if (roles[word] === NUMERAL || roles[other] === NUMERAL) return 0;
    return typoLikeness(this.#corpus.spellings[word]!, this.#corpus.spellings[other]!);
  }

  #countRest(comparison: FieldComparison): void {
    comparison.onlyA = this.#freeBits(this.#a);
    comparison.onlyB = this.#freeBits(this.#b);
    const holdsAllOfTheirs = comparison.shared > 0 && comparison.onlyB <= FILLER_BITS && !isOneList(this.#corpus);
    if (holdsAllOfTheirs) comparison.onlyA = this.#wrappingBits(comparison);
    if (comparison.onlyA + comparison.onlyB === 0) {
      comparison.clash ||= this.#clashes.ofOrder(this.#a, this.#b);
      return;
    }
    comparison.clash =
      comparison.shared === 0 ? 1 : Math.max(comparison.clash, this.#clashes.between(this.#a, this.#b));
  }

  /** `CARD PAYMENT TESCO 2041` wraps the name that is looked up. References count for next to nothing, and each word for less. */
  #wrappingBits({ shared }: FieldComparison): number {
    const { bits, roles, listBits } = this.#rarity;
    const a = this.#a;
    let sum = 0;
    for (let at = a.from; at < a.to; at++) {
      const isReference = roles[a.wordAt(at)] === NUMERAL && a.spellingAt(at).length >= REFERENCE_DIGITS;
      if (a.isFree(at)) sum += isReference ? FILLER_BITS / 2 : bits[a.wordAt(at)]!;
    }
    const singlesOut = shared >= listBits;
    return Math.sqrt(sum * Math.min(sum, shared)) * (singlesOut ? WRAPPING : 1);
  }

  #freeBits(side: Side): number {
    let bits = 0;
    for (let at = side.from; at < side.to; at++) if (side.isFree(at)) bits += this.#rarity.bits[side.wordAt(at)]!;
    return bits;
  }
}
