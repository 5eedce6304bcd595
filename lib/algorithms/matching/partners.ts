// Finds for each row of one list the row of another that is the same thing.
import { assign, type Assignment, type Task } from "./assign.ts";
import { type Corpus, readCorpus, type TextRow } from "./corpus.ts";
import { Exclusions } from "./exclusions.ts";
import { hashText } from "./hash.ts";
import { IntList } from "./int-list.ts";
import { type Links, scoreLinks, STEPS } from "./links.ts";
import { NO_NOISE, noisyFields } from "./noisy-fields.ts";
import { Scorer } from "./scoring/score.ts";
import { findCandidates, type Search } from "./search/candidates.ts";
import {
  type Cutoff,
  emptyTakings,
  findsNextToNothing,
  givenThreshold,
  leadsByRatio,
  lowestSoundScore,
  MARGIN_STEPS,
  type Takings,
  WEAKEST,
} from "./threshold.ts";
import { variantsOf } from "./variants.ts";

export interface PartnerOptions extends Search {
  /** How many fields a row has. */
  readonly fields: number;
  /** From 0 to 1. Chosen from the scores when left out. */
  readonly threshold?: number | undefined;
  /** Whether several rows may have one partner. */
  readonly many?: boolean;
  /** For each row of each list, the values in which partners may not differ. */
  readonly differ?: readonly [Iterable<TextRow>, Iterable<TextRow>];
}

export interface Partners extends Assignment, Cutoff {
  /** The positions of the noisy fields that were not compared. With a given threshold there are none. */
  readonly leftOut: readonly number[];
  /** If next to no rows are alike: the positions of the fields that may be the cause, such as an id. */
  readonly inTheWay: readonly number[];
}

interface Searched extends Pick<Task, "corpus" | "scorer" | "spellings"> {
  readonly candidates: Int32Array;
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
function takingsOf({ entryCount, secondListStart: ourCount }: Corpus, links: Links, many: boolean): Takings {
  const theirCount = entryCount - ourCount;
  const takings = emptyTakings();
  const rivals = runnersUp(links, entryCount);
  const isTaken = new Uint8Array(entryCount);
  /** By entry: it has a partner, and has not yet met its next best link. The counts are by list. */
  const awaitsDecoy = new Uint8Array(entryCount);
  const awaiting = [0, 0];
  const meetDecoy = (entry: number, list: number, step: number): void => {
    takings.decoys[step]! += awaitsDecoy[entry]!;
    awaiting[list]! -= awaitsDecoy[entry]!;
    awaitsDecoy[entry] = 0;
  };
  let taken = 0;
  let link = 0;
  for (let step = STEPS; step > 0; step--) {
    const matchedShare = taken / (many ? ourCount : Math.min(ourCount, theirCount));
    const trust = Math.min(matchedShare / (many ? WELL_MATCHED.many : WELL_MATCHED.oneToOne), 1) ** 2;
    for (; links.steps[link] === step; link++) {
      const a = links.a[link]!;
      const b = links.b[link]!;
      if (isTaken[a] || isTaken[b]) {
        meetDecoy(a, 0, step);
        meetDecoy(b, 1, step);
        takings.likely[step]! -= REFUSAL_PENALTY;
        continue;
      }
      isTaken[a] = awaitsDecoy[a] = 1;
      isTaken[b] = awaitsDecoy[b] = Number(!many);
      awaiting[0]!++;
      awaiting[1]! += Number(!many);
      taken++;
      takings.links[step]!++;
      takings.slips[step]! += links.slips[link]!;
      const rival = Math.max(rivals[a]!, many ? 0 : rivals[b]!);
      takings.aheadByRatio[step]! += Number(leadsByRatio(step, rival));
      if (step - rival < MARGIN_STEPS) continue;
      takings.aheadByMargin[step]!++;
      takings.likely[step]! += trust;
    }
    // A chance link is as likely in any pair. Half an entry is added to each list, so that some pair can be a decoy.
    const freePairs = (ourCount - taken) * (many ? theirCount : theirCount - taken);
    const decoyPairs = (awaiting[0]! + 0.5) * theirCount + (many ? 0 : (awaiting[1]! + 0.5) * ourCount);
    takings.linksPerDecoy[step] = freePairs / decoyPairs;
  }
  return takings;
}

/** Pass rows on without the fields that are left out, noting a hash of how each is spelled. */
function* noting(rows: Iterable<TextRow>, leftOut: readonly number[], spellings: IntList): Generator<TextRow> {
  for (const whole of rows) {
    const row = leftOut.length === 0 ? whole : whole.filter((_, field) => !leftOut.includes(field));
    spellings.push(hashText(row.join("\0")));
    yield row;
  }
}

/** The lists may be read twice, which a generator does not allow. */
const repeatable = (rows: Iterable<TextRow>): Iterable<TextRow> => ("next" in rows ? [...rows] : rows);

/** Look each row up among `others`, with no labels and without comparing all pairs. */
export async function findPartners(
  rows: Iterable<TextRow>,
  others: Iterable<TextRow>,
  options: PartnerOptions,
): Promise<Partners> {
  const { fields, many = false, differ = [], tick } = options;
  const exclusions = Exclusions.of(differ);
  const [ourRows, theirRows] = [repeatable(rows), repeatable(others)];
  const search = async (leftOut: readonly number[]): Promise<Searched> => {
    const [ours, theirs] = [new IntList(), new IntList()];
    const lists = [noting(ourRows, leftOut, ours), noting(theirRows, leftOut, theirs)];
    const words = readCorpus(lists, fields - leftOut.length, tick);
    const corpus = variantsOf(words, exclusions);
    const candidates = await findCandidates(corpus, options);
    return { corpus, candidates, scorer: new Scorer(words, corpus.originals), spellings: [ours.view(), theirs.view()] };
  };

  let searched = await search([]);
  const { incidental, contrary } =
    options.threshold === undefined ? noisyFields(searched.corpus, searched.candidates, searched.scorer) : NO_NOISE;
  if (incidental.length > 0) searched = await search(incidental);
  const links = scoreLinks(searched.candidates, searched.scorer, options.threshold ?? WEAKEST, options);
  const chosen =
    givenThreshold(options.threshold) ??
    lowestSoundScore(takingsOf(searched.corpus, links, many), contrary.length === 0);
  const noisy = { leftOut: incidental, inTheWay: findsNextToNothing(links, chosen.threshold) ? contrary : [] };
  return { ...assign({ ...searched, links, threshold: chosen.threshold, many }), ...chosen, ...noisy };
}
