// Finds for each row of one list the row of another that is the same thing.
import type { Search } from "./search/candidates.ts";
import { assign, type Assignment } from "./assign.ts";
import { type Corpus, readCorpus, type TextRow } from "./corpus.ts";
import { hashText } from "./hash.ts";
import { IntList } from "./int-list.ts";
import { findLinks, type Links, STEPS } from "./links.ts";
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

export interface Partners extends Assignment {
  readonly threshold: number;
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

/** Once this share of the rows have partners, a link that stands out from its rivals is likely to be true. */
const WELL_MATCHED = { oneToOne: 1 / 3, many: 1 / 2 };
/**
 * How much a refused link lowers the count of likely links at its score, since it shows that false links score so high.
 */
const REFUSAL_PENALTY = 0.25;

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
        takings.likely[step]! -= REFUSAL_PENALTY;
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

/** Pass rows on, noting a hash of how each is spelled. */
function* noting(rows: Iterable<TextRow>, spellings: IntList): Generator<TextRow> {
  for (const row of rows) {
    spellings.push(hashText(row.join("\0")));
    yield row;
  }
}

/** Look each row up among `others`, with no labels and without comparing all pairs. */
export async function findPartners(
  rows: Iterable<TextRow>,
  others: Iterable<TextRow>,
  options: PartnerOptions,
): Promise<Partners> {
  const { fields, many = false, tick } = options;
  const ours = new IntList();
  const theirs = new IntList();
  const corpus = readCorpus([noting(rows, ours), noting(others, theirs)], fields, tick);
  const scorer = new Scorer(corpus);
  const links = await findLinks(corpus, scorer, options.threshold ?? WEAKEST, options);
  const threshold = options.threshold ?? chooseThreshold(corpus, links, many);
  const spellings = [ours.view(), theirs.view()] as const;
  return { ...assign({ corpus, scorer, links, spellings, threshold, many }), threshold };
}
