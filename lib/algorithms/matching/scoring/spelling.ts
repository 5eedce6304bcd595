// How alike two words are.
import { isNumeral } from "../words.ts";

/** Longer texts are alike only when they are equal. */
const LONGEST = 63;

let twoAbove = new Uint8Array(LONGEST + 1);
let above = new Uint8Array(LONGEST + 1);
let current = new Uint8Array(LONGEST + 1);

/** The fewest letters to add, drop, change or swap with their neighbour; or `most + 1` if that is more than `most`. */
export function slipsBetween(a: string, b: string, most: number): number {
  const tooMany = most + 1;
  if (Math.abs(a.length - b.length) > most) return tooMany;
  if (a.length > LONGEST || b.length > LONGEST) return a === b ? 0 : tooMany;
  for (let j = 0; j <= b.length; j++) above[j] = j;
  for (let i = 1; i <= a.length; i++) {
    const letter = a.charCodeAt(i - 1);
    let least = i;
    current[0] = i;
    for (let j = 1; j <= b.length; j++) {
      const other = b.charCodeAt(j - 1);
      let slips = Math.min(above[j - 1]! + (letter === other ? 0 : 1), above[j]! + 1, current[j - 1]! + 1);
      const isSwap = i > 1 && j > 1 && letter === b.charCodeAt(j - 2) && other === a.charCodeAt(i - 2);
      if (isSwap) slips = Math.min(slips, twoAbove[j - 2]! + 1);
      current[j] = slips;
      if (slips < least) least = slips;
    }
    if (least > most) return tooMany;
    const spare = twoAbove;
    twoAbove = above;
    above = current;
    current = spare;
  }
  return Math.min(above[b.length]!, tooMany);
}

/** A bit for each letter that a word has. Words whose bits differ much cannot be alike. */
export function letterBits(word: string): number {
  let bits = 0;
  for (let at = 0; at < word.length; at++) bits |= 1 << (word.charCodeAt(at) & 31);
  return bits;
}

function bitCount(bits: number): number {
  let count = 0;
  for (let rest = bits; rest !== 0; rest &= rest - 1) count++;
  return count;
}

function slipsAllowed(length: number): number {
  if (length < 3) return 0;
  if (length < 6) return 1;
  return length < 10 ? 2 : 3;
}

/** A quick test by `letterBits`, which is false for most words whose `likeness` is 0. */
export function mayBeAlike(a: number, b: number): boolean {
  const onlyInA = bitCount(a & ~b);
  const onlyInB = bitCount(b & ~a);
  return (a & b) !== 0 && (Math.min(onlyInA, onlyInB) === 0 || Math.max(onlyInA, onlyInB) <= 3);
}

/** A quick test by `letterBits`: one slip takes away at most one letter and brings at most one. */
export function mayBeOneSlipApart(a: number, b: number): boolean {
  const differing = a ^ b;
  const butOne = differing & (differing - 1);
  return (butOne & (butOne - 1)) === 0;
}

function isSubsequence(short: string, long: string): boolean {
  let found = 0;
  for (let at = 0; at < long.length && found < short.length; at++) if (long[at] === short[found]) found++;
  return found === short.length;
}

/** `j` for `john`, `corp` for `corporation`, `rd` for `road`. */
function shortFormLikeness(short: string, long: string): number {
  if (short[0] !== long[0] || long.length < 3) return 0;
  if (long.startsWith(short)) return short.length === 1 ? 0.7 : 0.85;
  const isContraction = short.length <= 5 && !/[aeiou]/.test(short.slice(1, -1)) && isSubsequence(short, long);
  if (!isContraction) return 0;
  return short.at(-1) === long.at(-1) ? 0.9 : 0.7;
}

/** What a slip costs, as a share of one letter. */
const SLIP = 0.8;

/** From 0 to 1: how far one text may be the other mistyped. */
export function typoLikeness(a: string, b: string): number {
  const length = Math.max(a.length, b.length);
  const most = slipsAllowed(length);
  const slips = slipsBetween(a, b, most);
  return slips > most ? 0 : 1 - (SLIP * slips * Math.sqrt(slips)) / length;
}

function numeralLikeness(a: string, b: string): number {
  if (Number(a) === Number(b) && Math.max(a.length, b.length) <= 15) return 1;
  const length = Math.max(a.length, b.length);
  // A digit more makes a short number another size altogether.
  const mayBeMistyped = length >= (a.length === b.length ? 4 : 7);
  return mayBeMistyped && slipsBetween(a, b, 1) <= 1 ? 1 - 2 / length : 0;
}

/** The last character of `c++`, `c#` or a negative number. */
function signOf(word: string): string {
  const last = word.slice(-1);
  return last === "+" || last === "#" || last === "-" ? last : "";
}

/** From 0 to 1: how far one word may be the other, mistyped or cut short. */
export function likeness(a: string, b: string): number {
  if (isNumeral(a) !== isNumeral(b) || signOf(a) !== signOf(b)) return 0;
  if (isNumeral(a)) return numeralLikeness(a, b);
  const short = a.length < b.length ? a : b;
  const long = a.length < b.length ? b : a;
  // `unsalted` is not `salted`, nor `female` `male`.
  const hasPrefix = long.length - short.length >= 2 && long.endsWith(short);
  return hasPrefix ? 0 : Math.max(shortFormLikeness(short, long), typoLikeness(a, b));
}

/** A word of so few letters with one changed is as often another word, and one of so many is seldom a short form. */
const LETTERS = { few: 4, many: 5 };

/** For words that are alike: whether they differ as two names do (`iran`, `iraq`; `niger`, `nigeria`; `oxford`, `boxford`). */
export function mayBeOtherWord(a: string, b: string): boolean {
  const short = a.length < b.length ? a : b;
  const long = a.length < b.length ? b : a;
  if (slipsBetween(a, b, 1) > 1) return short.length >= LETTERS.many || shortFormLikeness(short, long) === 0;
  const isSwap = a.length === b.length && letterBits(a) === letterBits(b);
  return !isSwap && (a[0] !== b[0] || (a.length === b.length && a.length <= LETTERS.few));
}
