// What the partitions of a collection have said of their rows, and what that comes to for them all.
import { type Answers, cannotCut, MERGES } from "../../table/partitions/partitions.ts";

/** It is plain JSON. */
export interface Answer {
  readonly kind: keyof Answers;
  readonly about: string;
  readonly value: unknown;
}

export const disagreement = (): Error =>
  cannotCut("its parts could not agree on how to read their rows. Declare the columns.");

/** The answer for all the partitions, given each one's to the same question. */
export function mergedAnswer(own: readonly (Answer | undefined)[]): Answer {
  const [first] = own;
  const isSame = (each: Answer | undefined): boolean => each?.kind === first?.kind && each?.about === first?.about;
  if (first === undefined || !own.every(isSame)) throw disagreement();
  const merge = MERGES[first.kind] as (a: unknown, b: unknown) => unknown;
  return { ...first, value: own.map((each) => each?.value).reduce((a, b) => merge(a, b)) };
}

/** Answers, to be given in the order in which they were first asked for. */
export class AnswerQueue {
  readonly #answers: readonly Answer[];
  #taken = 0;

  constructor(answers: readonly Answer[]) {
    this.#answers = answers;
  }

  get isEmpty(): boolean {
    return this.#taken === this.#answers.length;
  }

  take<Kind extends keyof Answers>(kind: Kind, about: string): Answers[Kind] {
    const known = this.#answers[this.#taken];
    if (known?.kind !== kind || known.about !== about) throw disagreement();
    this.#taken++;
    return known.value as Answers[Kind];
  }

  /** Every run must have asked what the others did. */
  checkEmpty(): void {
    if (!this.isEmpty) throw disagreement();
  }
}
