// To build its SQL, a step may ask a question about its rows, such as for a column's statistics. Each partition answers
// for its own rows, and this file merges those answers.
import { type Answers, cannotCut, MERGES } from "../../table/partitions/partitions.ts";

/** One answer, stored as JSON. `kind` says how it merges, and `about` identifies the question. */
export interface Answer {
  readonly kind: keyof Answers;
  readonly about: string;
  readonly value: unknown;
}

export const disagreement = (): Error =>
  cannotCut("its parts could not agree on how to read their rows. Declare the columns.");

/** Merge the partitions' answers to one question. Throws if they did not all ask the same one. */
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

  /** Throws if this run asked fewer questions than the partitions did. */
  checkEmpty(): void {
    if (!this.isEmpty) throw disagreement();
  }
}
