// The rows to be matched, as numbered words. Rows with the same words are held once, as
// one entry, so a row that is repeated a million times costs no comparisons and does not make its words common.
import { hashText, mix, Numbering } from "./hash.ts";
import { IntList } from "./int-list.ts";
import { wordsOf } from "./words.ts";

/** The texts of a row's fields. Null and the empty text are blank. */
export type TextRow = readonly (string | null | undefined)[];

export interface Corpus {
  readonly fieldCount: number;
  readonly entryCount: number;
  /** For each list, the entry of each of its rows. Two lists share no entry. */
  readonly entriesOfRows: readonly Int32Array[];
  /** The first entry that is not of the first list. */
  readonly secondListStart: number;
  /** By cell, which is `entry * fieldCount + field`: where its words start. The next number is where they end. */
  readonly starts: Int32Array;
  readonly words: Int32Array;
  /** These two are by word. `counts` is of the entries that have it. */
  readonly spellings: readonly string[];
  readonly counts: Int32Array;
}

class Reader {
  readonly spellings: string[] = [];
  readonly starts = new IntList();
  readonly words = new IntList();
  readonly entries = new Numbering();
  readonly #vocabulary = new Numbering();
  readonly #fieldCount: number;

  constructor(fieldCount: number) {
    this.#fieldCount = fieldCount;
    this.starts.push(0);
  }

  /** Add a row, and give its entry: a new one, or an equal one from `firstEntry` on. */
  add(row: TextRow, firstEntry: number): number {
    const next = this.entries.size;
    let hash = firstEntry;
    for (let field = 0; field < this.#fieldCount; field++) {
      for (const spelling of wordsOf(row[field] ?? "")) {
        const word = this.#wordOf(spelling);
        this.words.push(word);
        hash = mix(hash, word);
      }
      this.starts.push(this.words.length);
      hash = mix(hash, -1);
    }
    const entry = this.entries.numberOf(hash, (other) => other >= firstEntry && this.#areEqual(other, next));
    if (entry !== next) {
      this.starts.length -= this.#fieldCount;
      this.words.length = this.starts.values[this.starts.length - 1]!;
    }
    return entry;
  }

  #wordOf(spelling: string): number {
    const word = this.#vocabulary.numberOf(hashText(spelling), (known) => this.spellings[known] === spelling);
    if (word === this.spellings.length) this.spellings.push(spelling);
    return word;
  }

  #areEqual(a: number, b: number): boolean {
    const starts = this.starts.values;
    const words = this.words.values;
    const first = a * this.#fieldCount;
    const second = b * this.#fieldCount;
    const shift = starts[second]! - starts[first]!;
    for (let field = 1; field <= this.#fieldCount; field++) {
      if (starts[first + field]! + shift !== starts[second + field]) return false;
    }
    for (let at = starts[first]!; at < starts[first + this.#fieldCount]!; at++) {
      if (words[at] !== words[at + shift]) return false;
    }
    return true;
  }
}

/** For each of `size` words, how many entries have it. */
export function countEntries(
  corpus: Pick<Corpus, "starts" | "fieldCount">,
  words: Int32Array,
  size: number,
): Int32Array {
  const { starts, fieldCount } = corpus;
  const counts = new Int32Array(size);
  const lastSeenIn = new Int32Array(size).fill(-1);
  for (let first = 0; first + fieldCount < starts.length; first += fieldCount) {
    for (let at = starts[first]!; at < starts[first + fieldCount]!; at++) {
      const word = words[at]!;
      if (lastSeenIn[word] !== first) counts[word]!++;
      lastSeenIn[word] = first;
    }
  }
  return counts;
}

/** Read one list of rows, or two. */
export function readCorpus(lists: readonly Iterable<TextRow>[], fields: number, tick?: () => void): Corpus {
  // A row of no fields is a blank one.
  const fieldCount = Math.max(fields, 1);
  const reader = new Reader(fieldCount);
  const listEnds: number[] = [];
  const entriesOfRows = lists.map((rows) => {
    const entries = new IntList();
    for (const row of rows) {
      tick?.();
      entries.push(reader.add(row, listEnds.at(-1) ?? 0));
    }
    listEnds.push(reader.entries.size);
    return entries.view();
  });

  const { spellings } = reader;
  const starts = reader.starts.view();
  const words = reader.words.view();
  return {
    fieldCount,
    entryCount: reader.entries.size,
    entriesOfRows,
    secondListStart: listEnds[0] ?? 0,
    starts,
    words,
    spellings,
    counts: countEntries({ starts, fieldCount }, words, spellings.length),
  };
}

/** Whether two entries have the same words in the same order. */
export function haveSameWords({ starts, words, fieldCount }: Corpus, a: number, b: number): boolean {
  const wordsIn = (entry: number): Int32Array =>
    words.subarray(starts[entry * fieldCount], starts[(entry + 1) * fieldCount]);
  const own = wordsIn(a);
  const other = wordsIn(b);
  return own.length === other.length && own.every((word, at) => word === other[at]);
}

export function isOneList(corpus: Corpus): boolean {
  return corpus.entriesOfRows.length === 1;
}
