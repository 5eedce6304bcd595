// Lists whose duplicates are known, and how well an answer finds them.
import type { Random } from "../../../lib/algorithms/random.ts";

/** A row, and the thing that it stands for. */
export interface Labelled {
  readonly thing: string;
  readonly cells: readonly string[];
}

export interface Accuracy {
  /** Of the pairs that were put together, the share that belong together. */
  readonly precision: number;
  /** Of the pairs that belong together, the share that were put together. */
  readonly recall: number;
  readonly f1: number;
  readonly wrongPairs: number;
}

function accuracy(right: number, found: number, wanted: number): Accuracy {
  const precision = found === 0 ? 1 : right / found;
  const recall = wanted === 0 ? 1 : right / wanted;
  return {
    precision,
    recall,
    f1: found + wanted === 0 ? 1 : (2 * right) / (found + wanted),
    wrongPairs: found - right,
  };
}

function pairsAmong(labels: readonly unknown[]): number {
  const seen = new Map<unknown, number>();
  let pairs = 0;
  for (const label of labels) {
    const earlier = seen.get(label) ?? 0;
    pairs += earlier;
    seen.set(label, earlier + 1);
  }
  return pairs;
}

/** Over every pair of rows in one group. */
export function accuracyOfGroups(rows: readonly Labelled[], groups: ArrayLike<number>): Accuracy {
  const right = pairsAmong(rows.map(({ thing }, row) => `${groups[row]} ${thing}`));
  return accuracy(right, pairsAmong(Array.from(groups)), pairsAmong(rows.map(({ thing }) => thing)));
}

/** `partners` has, for each row of the input, a row of the other list or -1. */
export function accuracyOfPartners(
  input: readonly Labelled[],
  other: readonly Labelled[],
  partners: ArrayLike<number>,
): Accuracy {
  const things = new Set(other.map(({ thing }) => thing));
  const right = input.filter(({ thing }, row) => other[partners[row] ?? -1]?.thing === thing).length;
  const found = Array.from(partners).filter((partner) => partner >= 0).length;
  return accuracy(right, found, input.filter(({ thing }) => things.has(thing)).length);
}

export function oneOf<Choice>(random: Random, choices: readonly Choice[]): Choice {
  return choices[random.below(choices.length)] as Choice;
}

/** One letter dropped, doubled, swapped with the next, or replaced by another of its kind. */
export function mistyped(random: Random, text: string): string {
  const letters = [...text];
  if (letters.length < 3) return text;
  const at = 1 + random.below(letters.length - 2);
  const letter = letters[at] ?? "";
  const kind = random.below(4);
  if (/\d/.test(letter)) letters[at] = String(random.below(10));
  else if (kind === 0) letters.splice(at, 1);
  else if (kind === 1) letters.splice(at, 0, letter);
  else if (kind === 2) letters.splice(at, 2, letters[at + 1] ?? "", letter);
  else letters[at] = oneOf(random, letters);
  return letters.join("");
}
