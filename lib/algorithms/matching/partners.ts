// Finds for each row of one list the row of another that is the same thing.
import type { Search } from "./search/candidates.ts";
import { type Corpus, readCorpus, type TextRow } from "./corpus.ts";
import { countReaching, findLinks, type Links, STEPS } from "./links.ts";
import { Scorer } from "./scoring/score.ts";
import { emptyHistogram, emptyScores, lowestSoundScore, MARGIN_STEPS, WEAKEST } from "./threshold.ts";

export interface PartnerOptions extends Search {
  /** How many fields a row has. */
  readonly fields: number;
  /** From 0 to 1. Chosen from the scores when left out. */
  readonly threshold?: number | undefined;
  /** Whether several rows may have one partner. */
  readonly many?: boolean;
}

export interface Partners {
  /** For each row, the position of its partner in the other list, or -1. */
  readonly partners: Int32Array;
  /** For each row, the pair's score, or NaN. */
  readonly scores: Float64Array;
  readonly threshold: number;
  /** The rows whose best partner went to another row. */
  readonly outbid: readonly number[];
  /** The rows for which a row that was left without a partner, or with `many` any other, was just as good. */
  readonly tied: readonly number[];
}

/** Each entry's rows, in order, handed out one by one. */
class Queues {
  readonly #heads: Int32Array;
  readonly #next: Int32Array;

  constructor(entries: Int32Array, entryCount: number) {
    this.#heads = new Int32Array(entryCount).fill(-1);
    this.#next = new Int32Array(entries.length);
    for (let row = entries.length - 1; row >= 0; row--) {
      this.#next[row] = this.#heads[entries[row]!]!;
      this.#heads[entries[row]!] = row;
    }
  }

  /** The entry's first row that is left, or -1. */
  first(entry: number): number {
    return this.#heads[entry]!;
  }

  after(row: number): number {
    return this.#next[row]!;
  }

  take(entry: number): number {
    const row = this.#heads[entry]!;
    this.#heads[entry] = this.#next[row]!;
    return row;
  }
}

/** For each entry, the step of its second best link. */
function runnersUp({ a, b, steps }: Links, entryCount: number): Uint16Array {
  const seen = new Uint8Array(entryCount);
  const second = new Uint16Array(entryCount);
  steps.forEach((step, link) => {
    for (const entry of [a[link]!, b[link]!]) {
      if (seen[entry] === 1) second[entry] = step;
      seen[entry] = Math.min(seen[entry]! + 1, 2);
    }
  });
  return second;
}

/** When this share of the rows that could have found partners, a link that stands out is likely to be true for that alone. */
const WELL_MATCHED = { oneToOne: 1 / 3, many: 1 / 2 };
/** What a refused link takes from the likely ones at its score, as it shows that false links reach so high. */
const DOUBT_OF_REFUSAL = 0.25;

/** Lets every entry take its best free partner, and watches what happens at each score. */
function chooseThreshold({ entryCount, secondListStart: ourCount }: Corpus, links: Links, many: boolean): number {
  const theirCount = entryCount - ourCount;
  const takings = { ...emptyScores(), refused: emptyHistogram(), oddsFree: emptyHistogram() };
  const rivals = runnersUp(links, entryCount);
  const isTaken = new Uint8Array(entryCount);
  let taken = 0;
  let link = 0;
  for (let step = STEPS; step > 0; step--) {
    const matchedShare = taken / (many ? ourCount : Math.min(ourCount, theirCount));
    const trust = Math.min(matchedShare / (many ? WELL_MATCHED.many : WELL_MATCHED.oneToOne), 1) ** 2;
    for (; links.steps[link] === step; link++) {
      const a = links.a[link]!;
      const b = links.b[link]!;
      if (isTaken[a] || isTaken[b]) {
        takings.refused[step]!++;
        takings.likely[step]! -= DOUBT_OF_REFUSAL;
        continue;
      }
      isTaken[a] = 1;
      isTaken[b] = Number(!many);
      taken++;
      takings.links[step]!++;
      takings.slips[step]! += links.slips[link]!;
      if (step - Math.max(rivals[a]!, many ? 0 : rivals[b]!) < MARGIN_STEPS) continue;
      takings.clear[step]!++;
      takings.likely[step]! += trust;
    }
    const bothFree = (1 - taken / ourCount) * (many ? 1 : 1 - taken / theirCount);
    takings.oddsFree[step] = bothFree / (1 - bothFree);
  }
  return lowestSoundScore(takings);
}

/**
 * Pair rows, the best score first, so that no two rows would both rather have each other. A pair is never given up to
 * make room for two worse ones. Equal rows pair in order.
 */
function assign(corpus: Corpus, links: Links, threshold: number, many: boolean): Omit<Partners, "threshold"> {
  const [ourEntries, theirEntries] = corpus.entriesOfRows as [Int32Array, Int32Array];
  const ours = new Queues(ourEntries, corpus.entryCount);
  const theirs = new Queues(theirEntries, corpus.entryCount);
  const partners = new Int32Array(ourEntries.length).fill(-1);
  const scores = new Float64Array(ourEntries.length).fill(NaN);
  const bestScores = new Float64Array(corpus.entryCount);
  const count = countReaching(links, threshold);
  for (let link = 0; link < count; link++) {
    const a = links.a[link]!;
    const b = links.b[link]!;
    const score = links.steps[link]! / STEPS;
    bestScores[a] ||= score;
    while (ours.first(a) >= 0 && theirs.first(b) >= 0) {
      const row = ours.take(a);
      partners[row] = many ? theirs.first(b) : theirs.take(b);
      scores[row] = score;
    }
  }

  const rowsOfOurs = new Queues(ourEntries, corpus.entryCount);
  const tied = new Set<number>();
  for (let link = 0; link < count; link++) {
    const spare = theirs.first(links.b[link]!);
    const row = rowsOfOurs.first(links.a[link]!);
    const hasRival = spare >= 0 && (spare !== partners[row] || theirs.after(spare) >= 0);
    if (hasRival && scores[row] === links.steps[link]! / STEPS) tied.add(row);
  }
  const outbid: number[] = [];
  ourEntries.forEach((entry, row) => {
    if ((scores[row] || 0) < bestScores[entry]!) outbid.push(row);
  });
  return { partners, scores, outbid, tied: [...tied].sort((a, b) => a - b) };
}

/** Look each row up among `others`, with no labels and without comparing all pairs. */
export async function findPartners(
  rows: Iterable<TextRow>,
  others: Iterable<TextRow>,
  options: PartnerOptions,
): Promise<Partners> {
  const { fields, many = false, tick } = options;
  const corpus = readCorpus([rows, others], fields, tick);
  const links = await findLinks(corpus, new Scorer(corpus), options.threshold ?? WEAKEST, options);
  const threshold = options.threshold ?? chooseThreshold(corpus, links, many);
  return { ...assign(corpus, links, threshold, many), threshold };
}
