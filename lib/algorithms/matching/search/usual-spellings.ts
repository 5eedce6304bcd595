import type { Corpus } from "../corpus.ts";
import { hashText, tableSize } from "../hash.ts";
import { slipsBetween } from "../scoring/spelling.ts";
import { isNumeral } from "../words.ts";

const SHORTEST = 3;
const LONGEST = 24;
/** A word may be a slip when so few entries have it, or when so many times more have the other. */
const FEW = 3;

function mayBeMistyped(spelling: string): boolean {
  return spelling.length >= SHORTEST && spelling.length <= LONGEST && !isNumeral(spelling);
}

/**
 * For each word, the much commoner word that it may be a slip for, or else itself. Words one slip apart are equal once
 * each has lost at most one letter, so they meet in a table of those shortened forms.
 */
export function usualSpellings({ spellings, counts }: Corpus, tick?: () => void): Int32Array {
  const forms = spellings.reduce((sum, spelling) => sum + (mayBeMistyped(spelling) ? spelling.length + 1 : 0), 0);
  const commonest = new Int32Array(tableSize(Math.min(4 * forms, 2 ** 23))).fill(-1);
  const slotOf = (spelling: string, skipped: number): number => hashText(spelling, skipped) & (commonest.length - 1);
  const isBefore = (a: number, b: number): boolean =>
    counts[a] === counts[b] ? spellings[a]! < spellings[b]! : counts[a]! > counts[b]!;

  spellings.forEach((spelling, word) => {
    tick?.();
    if (!mayBeMistyped(spelling)) return;
    for (let skipped = -1; skipped < spelling.length; skipped++) {
      const slot = slotOf(spelling, skipped);
      if (commonest[slot] === -1 || isBefore(word, commonest[slot]!)) commonest[slot] = word;
    }
  });

  return new Int32Array(spellings.length).map((_, word) => {
    tick?.();
    const spelling = spellings[word]!;
    if (!mayBeMistyped(spelling)) return word;
    let usual = word;
    for (let skipped = -1; skipped < spelling.length; skipped++) {
      const other = commonest[slotOf(spelling, skipped)]!;
      const isMuchCommoner = counts[word]! <= FEW || counts[other]! >= FEW * counts[word]!;
      if (isMuchCommoner && isBefore(other, usual) && slipsBetween(spelling, spellings[other]!, 1) <= 1) usual = other;
    }
    return usual;
  });
}
