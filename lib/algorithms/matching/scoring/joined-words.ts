// Words that one side has run together: `north wind` and `northwind`, `kx ts` and `kxts`, or a name and its acronym.
import type { Side } from "./side.ts";
import { typoLikeness } from "./spelling.ts";
import { isNumeral } from "../words.ts";

const MOST_JOINED = 6;
const ACRONYM = 0.8;
/** Joined words may also be mistyped, when they are so long and still so alike. */
const MISTYPED = { letters: 7, likeness: 0.85 };

/** So many words of each side are so alike. */
export interface Joined {
  readonly countA: number;
  readonly countB: number;
  readonly likeness: number;
}

function canAdd(side: Side, first: number, count: number): boolean {
  return count < MOST_JOINED && first + count < side.to && side.isFree(first + count);
}

function spelledTogether(a: Side, i: number, b: Side, j: number): Joined | undefined {
  let textA = a.spellingAt(i);
  let textB = b.spellingAt(j);
  let countA = 1;
  let countB = 1;
  for (;;) {
    if (textA.length < textB.length && canAdd(a, i, countA)) textA += a.spellingAt(i + countA++);
    else if (textB.length < textA.length && canAdd(b, j, countB)) textB += b.spellingAt(j + countB++);
    else return undefined;
    if (textA === textB) return { countA, countB, likeness: 1 };

    const mayBeMistyped = Math.min(countA, countB) === 1 && Math.abs(textA.length - textB.length) <= 1;
    if (!mayBeMistyped || textA.length < MISTYPED.letters || /\d/.test(textA) || /\d/.test(textB)) continue;
    const likeness = typoLikeness(textA, textB);
    const likenessApart = typoLikeness(a.spellingAt(i), b.spellingAt(j));
    if (likeness > Math.max(MISTYPED.likeness, likenessApart)) return { countA, countB, likeness };
  }
}

function isAcronym(letters: string, side: Side, first: number): boolean {
  if (letters.length < 2 || isNumeral(letters)) return false;
  for (let count = 1; count < letters.length; count++) {
    if (!canAdd(side, first, count) || side.spellingAt(first + count)[0] !== letters[count]) return false;
  }
  return true;
}

/** The free words from `i` and from `j` on that spell the same, if there are any. */
export function joinedWords(a: Side, i: number, b: Side, j: number): Joined | undefined {
  const firstA = a.spellingAt(i);
  const firstB = b.spellingAt(j);
  if (firstA.charCodeAt(0) !== firstB.charCodeAt(0)) return undefined;
  const together = spelledTogether(a, i, b, j);
  if (together) return together;
  if (isAcronym(firstB, a, i)) return { countA: firstB.length, countB: 1, likeness: ACRONYM };
  if (isAcronym(firstA, b, j)) return { countA: 1, countB: firstA.length, likeness: ACRONYM };
  return undefined;
}
