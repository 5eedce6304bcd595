export interface WordMatch {
  /** The word's position in the dictionary. */
  readonly word: number;
  /** Where it is in the text, in UTF-16 units as `String.prototype.slice` takes them. */
  readonly start: number;
  readonly end: number;
}

export interface WordFinderOptions {
  readonly ignoreCase?: boolean;
  /** A match may not begin or end in the middle of a run of letters and digits. */
  readonly wholeWords?: boolean;
  /** Called for each match, of which nested words give very many. It may throw to end the search. */
  readonly tick?: () => void;
}

const NONE = 0x7fffffff;
const MID_WORD = /(?<=[\p{L}\p{M}\p{N}])[\p{L}\p{M}\p{N}]/uy;

let caseFolds: Uint16Array | undefined;

/** One unit for each, so that positions in the folded text are positions in the text. Filled as units are met. */
function foldCase(unit: number): number {
  caseFolds ??= new Uint16Array(0x10000);
  if (caseFolds[unit] === 0) {
    const char = String.fromCharCode(unit);
    const upper = char.toUpperCase();
    caseFolds[unit] = (upper.length === 1 ? upper : char).toLowerCase().charCodeAt(0);
  }
  return caseFolds[unit] as number;
}

function isMidWord(text: string, at: number): boolean {
  MID_WORD.lastIndex = at;
  return MID_WORD.test(text);
}

/**
 * Finds any number of words in one pass over a text: an Aho-Corasick automaton in typed arrays. A state is a prefix of
 * some word, and 0 the empty one. Of equal words the first counts, and an empty word is never found.
 */
export class WordFinder {
  /** About how much memory the automaton takes for each character of its words. */
  static readonly bytesPerCharacter = 42;

  readonly #options: WordFinderOptions;
  /** An open-addressed table of the states, by their parent and last unit. */
  readonly #slots: Int32Array;
  readonly #parent: Int32Array;
  readonly #unit: Uint16Array;
  readonly #depth: Int32Array;
  /** The longest proper suffix that is a state too. */
  readonly #fallback: Int32Array;
  /** The longest suffix, itself included, that is a word; else 0. */
  readonly #ending: Int32Array;
  readonly #word: Int32Array;
  /** The earliest word among all suffixes. */
  readonly #earliest: Int32Array;

  constructor(dictionary: Iterable<string>, options: WordFinderOptions = {}) {
    const words = Array.from(dictionary);
    const most = words.reduce((total, word) => total + word.length, 1);
    this.#options = options;
    this.#slots = new Int32Array(2 ** Math.ceil(Math.log2(Math.max(4096, 2 * most))));
    this.#parent = new Int32Array(most);
    this.#unit = new Uint16Array(most);
    this.#depth = new Int32Array(most);
    this.#fallback = new Int32Array(most);
    this.#ending = new Int32Array(most);
    this.#word = new Int32Array(most).fill(NONE);
    this.#earliest = new Int32Array(most).fill(NONE);

    // All words grow a unit at a time, so that whatever a new state falls back on is complete already.
    const reached = new Int32Array(words.length);
    let states = 1;
    let growing = Array.from(words.keys());
    for (let at = 0; growing.length > 0; at++) {
      growing = growing.filter((index) => at < (words[index] as string).length);
      for (const index of growing) {
        const word = words[index] as string;
        const parent = reached[index] as number;
        const unit = this.#unitAt(word, at);
        const slot = this.#slotOf(parent, unit);
        if (this.#slots[slot] === 0) this.#addState(states++, slot, parent, unit);
        const state = (reached[index] = this.#slots[slot] as number);
        if (at < word.length - 1 || this.#word[state] !== NONE) continue;
        this.#word[state] = index;
        this.#ending[state] = state;
        this.#earliest[state] = Math.min(index, this.#earliest[state] as number);
      }
    }
  }

  /** Every occurrence of every word, overlaps too, by position and then length. */
  findAll(text: string): WordMatch[] {
    const matches: WordMatch[] = [];
    for (let end = 1, state = 0; end <= text.length; end++) {
      state = this.#advance(state, this.#unitAt(text, end - 1));
      if (this.#ending[state] === 0 || (this.#options.wholeWords && isMidWord(text, end))) continue;
      for (let found = this.#ending[state] as number; found !== 0;) {
        this.#options.tick?.();
        const start = end - (this.#depth[found] as number);
        const isCut = this.#options.wholeWords && isMidWord(text, start);
        if (!isCut) matches.push({ word: this.#word[found] as number, start, end });
        found = this.#ending[this.#fallback[found] as number] as number;
      }
    }
    return matches.sort((a, b) => a.start - b.start || a.end - b.end);
  }

  /** The position of the first word in the dictionary that is anywhere in the text. */
  firstListed(text: string): number | undefined {
    let first = NONE;
    if (this.#options.wholeWords) for (const { word } of this.findAll(text)) first = Math.min(first, word);
    else {
      for (let at = 0, state = 0; at < text.length; at++) {
        state = this.#advance(state, this.#unitAt(text, at));
        first = Math.min(first, this.#earliest[state] as number);
      }
    }
    return first === NONE ? undefined : first;
  }

  #unitAt(text: string, at: number): number {
    return this.#options.ignoreCase ? foldCase(text.charCodeAt(at)) : text.charCodeAt(at);
  }

  /** The slot that holds this child of a state, or the free one where it belongs. */
  #slotOf(parent: number, unit: number): number {
    const mask = this.#slots.length - 1;
    const hash = Math.imul(Math.imul(parent, 0x9e3779b1) ^ unit, 0x85ebca6b);
    for (let slot = (hash ^ (hash >>> 15)) & mask; ; slot = (slot + 1) & mask) {
      const state = this.#slots[slot] as number;
      if (state === 0 || (this.#parent[state] === parent && this.#unit[state] === unit)) return slot;
    }
  }

  #advance(from: number, unit: number): number {
    for (let state = from; ; state = this.#fallback[state] as number) {
      const next = this.#slots[this.#slotOf(state, unit)] as number;
      if (next !== 0 || state === 0) return next;
    }
  }

  #addState(state: number, slot: number, parent: number, unit: number): void {
    const fallback = parent === 0 ? 0 : this.#advance(this.#fallback[parent] as number, unit);
    this.#slots[slot] = state;
    this.#parent[state] = parent;
    this.#unit[state] = unit;
    this.#depth[state] = (this.#depth[parent] as number) + 1;
    this.#fallback[state] = fallback;
    this.#ending[state] = this.#ending[fallback] as number;
    this.#earliest[state] = this.#earliest[fallback] as number;
  }
}
