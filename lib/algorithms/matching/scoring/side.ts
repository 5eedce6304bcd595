import type { Corpus } from "../corpus.ts";

/** One of two entries being compared: its words, and which of them have found a partner in the other. */
export class Side {
  /** The entry's first cell, and where its words start and end in the corpus's `words`. */
  firstCell = 0;
  start = 0;
  end = 0;
  /** Where the words of the current field start and end. */
  from = 0;
  to = 0;
  readonly #corpus: Corpus;
  #taken = new Uint8Array(64);

  constructor(corpus: Corpus) {
    this.#corpus = corpus;
  }

  load(entry: number): void {
    const { starts, fieldCount } = this.#corpus;
    this.firstCell = entry * fieldCount;
    this.start = starts[this.firstCell]!;
    this.end = starts[this.firstCell + fieldCount]!;
    const length = this.end - this.start;
    if (length > this.#taken.length) this.#taken = new Uint8Array(length);
    for (let at = 0; at < length; at++) this.#taken[at] = 0;
  }

  turnTo(field: number): void {
    this.from = this.#corpus.starts[this.firstCell + field]!;
    this.to = this.#corpus.starts[this.firstCell + field + 1]!;
  }

  fieldAt(at: number): number {
    let field = 0;
    while (this.#corpus.starts[this.firstCell + field + 1]! <= at) field++;
    return field;
  }

  /** The word at an index, or -1 outside the current field. */
  wordAt(at: number): number {
    return at >= this.from && at < this.to ? this.#corpus.words[at]! : -1;
  }

  spellingAt(at: number): string {
    return this.#corpus.spellings[this.#corpus.words[at]!]!;
  }

  isFree(at: number): boolean {
    return this.#taken[at - this.start] === 0;
  }

  take(at: number): void {
    this.#taken[at - this.start] = 1;
  }
}
