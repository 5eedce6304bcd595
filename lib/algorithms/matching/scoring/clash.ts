// Whether the words that are left over in a field say that it names another thing. `16 GB` against `32 GB` does, however
// much else agrees; a word that only one side has mostly does not. A plain clash is 1.
import { type Corpus, isOneList } from "../corpus.ts";
import { FILLER, IDEOGRAPH, NUMERAL, type Rarity, VARIANT } from "./rarity.ts";
import type { Side } from "./side.ts";

/** Two different words, where neither stands in the other's place. */
const OUT_OF_PLACE = 0.75;
/** `iPhone 13 Pro` against `iPhone 13`, and `Scream 2` against `Scream`. */
const EXTRA_VARIANT = 0.75;
const EXTRA_NUMERAL = 0.5;
/** Between two lists the threshold may go low, to allow for their wording, so another size or model must go lower. */
const OTHER_MODEL = 2;
/** A code is a number of so many digits that so few entries have. */
const CODE = { digits: 3, entries: 3 };
const MOST_TRIED = 30;

/** Whether the other side has a word, but never after or before the same word. */
function isDisplaced(a: Side, i: number, b: Side): boolean {
  let isThere = false;
  for (let j = b.from; j < b.to; j++) {
    if (b.wordAt(j) !== a.wordAt(i)) continue;
    if (a.wordAt(i - 1) === b.wordAt(j - 1) || a.wordAt(i + 1) === b.wordAt(j + 1)) return false;
    isThere = true;
  }
  return isThere;
}

export class Clashes {
  readonly #corpus: Corpus;
  readonly #roles: Uint8Array;

  constructor(corpus: Corpus, { roles }: Rarity) {
    this.#corpus = corpus;
    this.#roles = roles;
  }

  /** The clash in the field that both sides are turned to. */
  between(a: Side, b: Side): number {
    let clash = Math.max(this.#ofExtras(a), this.#ofExtras(b));
    let tried = 0;
    for (let i = a.from; i < a.to && tried < MOST_TRIED; i++) {
      if (!a.isFree(i)) continue;
      tried++;
      for (let j = b.from; j < b.to; j++) {
        if (b.isFree(j)) clash = Math.max(clash, this.#ofWords(a, i, b, j));
      }
    }
    return clash;
  }

  /** `Flat 2, 14 High St` against `Flat 14, 2 High St`: two numbers that each have other neighbours on the other side. */
  ofOrder(a: Side, b: Side): number {
    const length = a.to - a.from;
    if (length < 2 || length > MOST_TRIED) return 0;
    let numerals = 0;
    let displaced = 0;
    for (let i = a.from; i < a.to; i++) {
      if (this.#roles[a.wordAt(i)] !== NUMERAL) continue;
      numerals++;
      if (!a.isFree(i) && isDisplaced(a, i, b)) displaced++;
    }
    const mayBeDateTurnedRound = numerals === 3 && length === 3 && a.wordAt(a.from) !== b.wordAt(b.from);
    return displaced >= 2 && !mayBeDateTurnedRound ? 1 : 0;
  }

  /** For one number in the place of another, in a side's current field. */
  ofNumerals(side: Side): number {
    if (isOneList(this.#corpus)) return 1;
    for (let at = side.from; at < side.to; at++) if (this.#roles[side.wordAt(at)] !== NUMERAL) return OTHER_MODEL;
    return 1;
  }

  #ofExtras(side: Side): number {
    let clash = 0;
    for (let at = side.from; at < side.to; at++) {
      if (!side.isFree(at)) continue;
      const role = this.#roles[side.wordAt(at)];
      if (role === VARIANT) return EXTRA_VARIANT;
      // Another source adds numbers of its own, such as a branch or a reference.
      if (role === NUMERAL && isOneList(this.#corpus)) clash = EXTRA_NUMERAL;
    }
    return clash;
  }

  #ofWords(a: Side, i: number, b: Side, j: number): number {
    const roleA = this.#roles[a.wordAt(i)];
    const roleB = this.#roles[b.wordAt(j)];
    if (roleA === FILLER || roleB === FILLER) return 0;
    if ((roleA === NUMERAL) !== (roleB === NUMERAL)) return 0;
    const followsSame = a.wordAt(i - 1) === b.wordAt(j - 1);
    const precedesSame = a.wordAt(i + 1) === b.wordAt(j + 1);
    // Two texts that merely both end in a number may give a code and a reference.
    const isSameMeasure = (followsSame && i > a.from) || (precedesSame && i + 1 < a.to);
    if (roleA === NUMERAL) return isSameMeasure ? this.ofNumerals(a) : 1;

    const isInPlace = followsSame || precedesSame;
    const clash = isInPlace ? 1 : OUT_OF_PLACE;
    // One ideograph for another may be a slip, and beside one model's code two words may be two shops' wording.
    const areWords = Math.min(a.spellingAt(i).length, b.spellingAt(j).length) > 2;
    const isAmbiguous = roleA === IDEOGRAPH || (areWords && !isOneList(this.#corpus) && this.#sharesCode(a));
    return isAmbiguous ? clash / 2 : clash;
  }

  #sharesCode(side: Side): boolean {
    for (let at = side.from; at < side.to; at++) {
      const word = side.wordAt(at);
      const isRareNumeral = this.#roles[word] === NUMERAL && this.#corpus.counts[word]! <= CODE.entries;
      if (isRareNumeral && !side.isFree(at) && side.spellingAt(at).length >= CODE.digits) return true;
    }
    return false;
  }
}
