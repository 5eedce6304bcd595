// What the lengths of a file's lines show: whether it was padded by characters or by bytes, and whether it is cut short.
import type { Letters } from "./widths.ts";

const PAST_ASCII = /[^\0-\x7f]/;
const SURROGATE = /[\ud800-\udfff]/;
/** How a line ends when it is padded to its length, or has a number at its right edge. */
const FILLED_END = /[\d ]$/;
/** So many lines are seldom equally long by chance. */
const BEYOND_CHANCE = 5;

/** How a line is counted: by its characters, or by the bytes that they take in UTF-8. */
export type Counter = (text: string) => Letters;

export const byCharacters: Counter = (text) => (SURROGATE.test(text) ? Array.from(text) : text);

export const byBytes: Counter = (text) =>
  PAST_ASCII.test(text)
    ? Array.from(text).flatMap((letter) => [letter, ...Array<string>(Buffer.byteLength(letter) - 1).fill("")])
    : text;

const sumOf = (widths: readonly number[]): number => widths.reduce((sum, width) => sum + width, 0);

/** The lines that have one size in bytes. */
interface SizeGroup {
  readonly bytes: number;
  readonly characters: Set<number>;
  count: number;
  /** How many are the file's first or last row. */
  atEnds: number;
  areFilled: boolean;
}

function groupBySize(rows: Iterable<string>): SizeGroup[] {
  const groups = new Map<number, SizeGroup>();
  let last: SizeGroup | undefined;
  for (const text of rows) {
    const bytes = Buffer.byteLength(text);
    const atEnds = last === undefined ? 1 : 0;
    last = groups.get(bytes) ?? { bytes, characters: new Set(), count: 0, atEnds, areFilled: true };
    groups.set(bytes, last);
    last.characters.add(byCharacters(text).length);
    last.count++;
    last.areFilled &&= FILLED_END.test(text.slice(-1));
  }
  if (last) last.atEnds++;
  return [...groups.values()];
}

/**
 * A program that pads by bytes writes lines of one size, which differ in their number of characters. Headers and
 * trailers may have other sizes. It is `unsure` when lines with a ragged end could have that size by chance.
 */
export function paddingOf(
  rows: Iterable<string>,
  widths: readonly number[] | undefined,
): "characters" | "bytes" | "unsure" {
  const groups = groupBySize(rows).sort((a, b) => b.count - a.count);
  const total = sumOf(widths ?? []);
  const usual = groups.find(({ bytes }) => bytes === total) ?? groups[0];
  if (usual === undefined) return "characters";
  const others = groups.filter((group) => group !== usual);
  const isUneven = usual.characters.size > 1;
  if (isUneven && others.length === 0) return "bytes";
  const fillsOnlyAsBytes = usual.bytes === total && !usual.characters.has(total);
  if (!(isUneven || fillsOnlyAsBytes) || usual.bytes < total) return "characters";
  if (others.some(({ characters }) => characters.has(usual.bytes))) return "characters";
  const lastColumnStart = total - (widths?.at(-1) ?? 0);
  const areOtherRecords = others.every(({ bytes, count, atEnds }) => count <= atEnds || bytes <= lastColumnStart);
  if (!areOtherRecords) return usual.areFilled && usual.count >= BEYOND_CHANCE ? "unsure" : "characters";
  return usual.areFilled || usual.count >= BEYOND_CHANCE ? "bytes" : "unsure";
}

/** Tells whether a last line with no line break is shorter than it should be, given the rows above it. */
export class CutFinder {
  readonly #lengths = new Set<number>();
  #rows = 0;
  #areFilled = true;
  /** Whether every row ends in a digit. A cut there changes a number, where text may only have lost its padding. */
  endInNumbers = true;
  /** The furthest position at which a row has anything but a space. */
  #reach = 0;

  add(letters: Letters): void {
    let reach = letters.length;
    while (reach > this.#reach && letters[reach - 1] === " ") reach--;
    this.#reach = Math.max(this.#reach, reach);
    this.#lengths.add(letters.length);
    this.#areFilled &&= FILLED_END.test(letters.at(-1) ?? "");
    this.endInNumbers &&= /\d/.test(letters.at(-1) ?? "");
    this.#rows++;
  }

  isCut(last: Letters): boolean {
    const haveOneLength = this.#lengths.size === 1 && this.#rows >= (this.#areFilled ? 2 : BEYOND_CHANCE);
    return haveOneLength && last.length < this.#reach;
  }
}
