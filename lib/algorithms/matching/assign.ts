// Pairs the rows of two lists: those spelled exactly alike, and then the best score first, so that no two rows would both
// rather have each other. A pair is never given up to make room for two worse ones. Equal rows pair in order.
import { haveSameWords } from "./corpus.ts";
import { Numbering } from "./hash.ts";
import { countReaching, type Links, STEPS } from "./links.ts";
import type { Scorer } from "./scoring/score.ts";
import type { Variants } from "./variants.ts";

export interface Task {
  readonly corpus: Variants;
  readonly scorer: Scorer;
  readonly links: Links;
  /** For each list, a hash of each row's exact texts. */
  readonly spellings: readonly [Int32Array, Int32Array];
  readonly threshold: number;
  readonly many: boolean;
}

export interface Assignment {
  /** For each row, the position of its partner in the other list, or -1. */
  readonly partners: Int32Array;
  /** For each row, the pair's score, or NaN. */
  readonly scores: Float64Array;
  /** The rows whose best partner went to another row. */
  readonly outbid: readonly number[];
  /** The rows for which a row that was left without a partner, or with `many` any other, was just as good. */
  readonly tied: readonly number[];
}

/** The rows of each kind, in order, handed out one by one. A row whose kind is -1 is left out. */
class Queues {
  readonly #heads: Int32Array;
  readonly #next: Int32Array;

  constructor(kinds: Int32Array, kindCount: number) {
    this.#heads = new Int32Array(kindCount).fill(-1);
    this.#next = new Int32Array(kinds.length);
    for (let row = kinds.length - 1; row >= 0; row--) {
      if (kinds[row] === -1) continue;
      this.#next[row] = this.#heads[kinds[row]!]!;
      this.#heads[kinds[row]!] = row;
    }
  }

  /** The kind's first row that is left, or -1. */
  first(kind: number): number {
    return this.#heads[kind]!;
  }

  after(row: number): number {
    return this.#next[row]!;
  }

  take(kind: number): number {
    const row = this.#heads[kind]!;
    this.#heads[kind] = this.#next[row]!;
    return row;
  }
}

/** An unfinished assignment. In `ours` and `theirs`, a row that is already taken has -1 for its entry. */
interface Progress {
  readonly ours: Int32Array;
  readonly theirs: Int32Array;
  readonly partners: Int32Array;
  readonly scores: Float64Array;
  readonly tied: Set<number>;
}

/** The `differ` values that two rows spelled alike have: the same, or none on one side. */
type Values = "same" | "none of ours" | "none of theirs";

function pairExact({ corpus, scorer, spellings, threshold, many }: Task, progress: Progress, values: Values): void {
  const { ours, theirs, partners, scores, tied } = progress;
  const numbering = new Numbering();
  const entriesOfKinds: number[] = [];
  const tagOf = (entry: number): number => (values === "same" ? corpus.exclusions.tagOf(entry) : 0);
  const kindOf = (entry: number, spelling: number, mustBeBlank: boolean): number => {
    if (entry < 0 || (mustBeBlank && corpus.exclusions.tagOf(entry) !== 0)) return -1;
    const isAlike = (other: number): boolean => haveSameWords(corpus, other, entry) && tagOf(other) === tagOf(entry);
    const kind = numbering.numberOf(spelling ^ tagOf(entry), (known) => isAlike(entriesOfKinds[known]!));
    entriesOfKinds[kind] ??= entry;
    return kind;
  };
  const theirKinds = theirs.map((entry, row) => kindOf(entry, spellings[1][row]!, values === "none of theirs"));
  const ourKinds = ours.map((entry, row) => kindOf(entry, spellings[0][row]!, values === "none of ours"));
  const queues = new Queues(theirKinds, numbering.size);
  ourKinds.forEach((kind, row) => {
    if (kind < 0 || queues.first(kind) < 0) return;
    const score = Math.round(scorer.score(ours[row]!, entriesOfKinds[kind]!) * STEPS) / STEPS;
    if (score === 0 || score < threshold) return;
    partners[row] = many ? queues.first(kind) : queues.take(kind);
    scores[row] = score;
    ours[row] = -1;
    if (!many) theirs[partners[row]!] = -1;
  });
  ourKinds.forEach((kind, row) => {
    if (kind < 0) return;
    const spare = many && partners[row]! >= 0 ? queues.after(partners[row]!) : queues.first(kind);
    if (partners[row]! >= 0 && spare >= 0) tied.add(row);
  });
}

function pairByScore({ corpus, links, threshold, many }: Task, progress: Progress): void {
  const { partners, scores, tied } = progress;
  const ours = new Queues(progress.ours, corpus.entryCount);
  const theirs = new Queues(progress.theirs, corpus.entryCount);
  const count = countReaching(links, threshold);
  for (let link = 0; link < count; link++) {
    const b = links.b[link]!;
    while (ours.first(links.a[link]!) >= 0 && theirs.first(b) >= 0) {
      const row = ours.take(links.a[link]!);
      partners[row] = many ? theirs.first(b) : theirs.take(b);
      scores[row] = links.steps[link]! / STEPS;
    }
  }

  const paired = new Queues(progress.ours, corpus.entryCount);
  for (let link = 0; link < count; link++) {
    const spare = theirs.first(links.b[link]!);
    if (spare < 0) continue;
    for (let row = paired.first(links.a[link]!); row >= 0; row = paired.after(row)) {
      const hasRival = spare !== partners[row] || theirs.after(spare) >= 0;
      if (hasRival && scores[row] === links.steps[link]! / STEPS) tied.add(row);
    }
  }
}

function outbidRows({ corpus, links, threshold }: Task, scores: Float64Array): number[] {
  const bestScores = new Float64Array(corpus.entryCount);
  const count = countReaching(links, threshold);
  for (let link = 0; link < count; link++) bestScores[links.a[link]!] ||= links.steps[link]! / STEPS;
  const entries = corpus.entriesOfRows[0]!;
  return [...entries.keys()].filter((row) => (scores[row] || 0) < bestScores[entries[row]!]!);
}

export function assign(task: Task): Assignment {
  const [ours, theirs] = task.corpus.entriesOfRows as [Int32Array, Int32Array];
  const partners = new Int32Array(ours.length).fill(-1);
  const scores = new Float64Array(ours.length).fill(NaN);
  const progress = { ours: ours.slice(), theirs: theirs.slice(), partners, scores, tied: new Set<number>() };
  pairExact(task, progress, "same");
  if (!task.corpus.exclusions.isEmpty) {
    pairExact(task, progress, "none of theirs");
    pairExact(task, progress, "none of ours");
  }
  pairByScore(task, progress);
  return { partners, scores, outbid: outbidRows(task, scores), tied: [...progress.tied].sort((a, b) => a - b) };
}
