// Rows with the same words are one entry of a corpus, but their `differ` values may keep them apart. So the search and
// the pairing work on variants: an entry for each set of words and `differ` values. Scores are those of the words alone.
import type { Corpus } from "./corpus.ts";
import type { Exclusions } from "./exclusions.ts";
import { mix, Numbering } from "./hash.ts";
import { IntList } from "./int-list.ts";

export interface Variants extends Corpus {
  /** By variant. */
  readonly exclusions: Exclusions;
  /** By variant: its entry in the corpus of words. Absent when each entry is one variant. */
  readonly originals?: Int32Array;
}

function wordsOfEntries(corpus: Corpus, entries: Int32Array): Pick<Corpus, "starts" | "words"> {
  const [starts, words] = [new IntList(), new IntList()];
  starts.push(0);
  for (const entry of entries) {
    for (let cell = entry * corpus.fieldCount; cell < (entry + 1) * corpus.fieldCount; cell++) {
      for (let at = corpus.starts[cell]!; at < corpus.starts[cell + 1]!; at++) words.push(corpus.words[at]!);
      starts.push(words.length);
    }
  }
  return { starts: starts.view(), words: words.view() };
}

/** `ofRows` has the rows of the corpus's lists, one list after the other. */
export function variantsOf(corpus: Corpus, ofRows: Exclusions): Variants {
  if (ofRows.isEmpty) return { ...corpus, exclusions: ofRows };
  const numbering = new Numbering();
  const [originals, firstRows] = [new IntList(), new IntList()];
  let row = 0;
  const variantOf = (entry: number): number => {
    const tag = ofRows.tagOf(row);
    const isSame = (known: number): boolean =>
      originals.values[known] === entry && ofRows.tagOf(firstRows.values[known]!) === tag;
    const variant = numbering.numberOf(mix(tag, entry), isSame);
    if (variant === originals.length) {
      originals.push(entry);
      firstRows.push(row);
    }
    row++;
    return variant;
  };
  const entriesOfRows = corpus.entriesOfRows.map((entries) => entries.map(variantOf));
  return {
    ...corpus,
    ...wordsOfEntries(corpus, originals.view()),
    entryCount: originals.length,
    entriesOfRows,
    secondListStart: originals.view().filter((entry) => entry < corpus.secondListStart).length,
    exclusions: ofRows.select(firstRows.view()),
    originals: originals.view(),
  };
}
