// Chooses a threshold from the scores alone. The scores of true links crowd towards 1 and thin out downwards, and those
// of chance links crowd low and thin out upwards, so the place to cut is where links are scarcest. A look-up then goes
// lower while its false-match rate, estimated from the rows' next best links, is acceptable.
import { countReaching, type Links, STEPS } from "./links.ts";

/** The threshold when the scores give no reason for another, as in a short list. */
const USUAL = 0.75;
const LOWEST = 0.25;
const STRIDE = 0.1;
const HIGHEST = 0.92;
/** Links from here up are taken to be true, and show how many true ones there are. */
const SURE = 0.85;

/** Links are counted in a window of this width. */
const WINDOW = 0.05;
/** Moving the threshold by one window must save so many links. */
const PULL = 0.7;
/** Even of false links, about this share look likely. */
const LIKELY_BY_CHANCE = 0.15;

/** A link stands out when the next best for its rows is this much lower. Chance links have others just below them. */
export const MARGIN_STEPS = 0.2 * STEPS;

/** The same by ratio, which also holds where all scores are low. */
const LEAST_RATIO = 1.5;

export const leadsByRatio = (score: number, nextBest: number): boolean => score > LEAST_RATIO * nextBest;

/** Weaker links cannot bear on the threshold. */
export const WEAKEST = LOWEST - MARGIN_STEPS / STEPS;

/** Links are a crowd when they are this much denser than the sure ones, or than the gap above them. */
const CROWD = { timesSure: 1.5, timesGap: 6 };
/** A crowd may be true links when this share of them have a slip, unless it is this much denser than the sure ones. */
const RETYPED = { share: 0.2, timesSure: 4 };
/** Links are chance when they grow this much denser than the gap above, and less than this share of them stand out. */
const CHANCE = { timesGap: 1.5, share: 0.1 };

/** How many links have each score, by step. */
export type Histogram = Float64Array;

function emptyHistogram(): Histogram {
  return new Float64Array(STEPS + 1);
}

/** The links that would be made with no threshold. */
export interface Scores {
  readonly links: Histogram;
  /** Those in which a word is mistyped or cut short. */
  readonly slips: Histogram;
  /** Those that stand out by `MARGIN_STEPS`. */
  readonly aheadByMargin: Histogram;
  /** Those that show other signs of being true as well, which are worth lowering the threshold for. */
  readonly likely: Histogram;
}

export function emptyScores(): Scores {
  return {
    links: emptyHistogram(),
    slips: emptyHistogram(),
    aheadByMargin: emptyHistogram(),
    likely: emptyHistogram(),
  };
}

function countBetween(histogram: Histogram, from: number, to: number): number {
  return histogram.subarray(Math.round(from * STEPS), Math.round(to * STEPS)).reduce((sum, count) => sum + count, 0);
}

/** A few good links are no ground for going far below the usual threshold. Each doubling of them allows one more stride. */
function lowestFor(goodLinks: number, lowest: number): number {
  return Math.max(USUAL - STRIDE * Math.log2(1 + goodLinks / 2), lowest);
}

/** The links in a window around a score, with soft edges. */
function densityAt(histogram: Histogram, score: number, window = WINDOW): number {
  const centre = Math.round(score * STEPS);
  const reach = window * STEPS;
  let sum = 0;
  for (let step = centre - reach; step <= centre + reach; step++) {
    sum += (histogram[step] ?? 0) * (1 - Math.abs(step - centre) / reach);
  }
  return sum;
}

function hundredthsDown(from: number, to: number): number[] {
  const first = Math.round(from * 100);
  return Array.from({ length: first - Math.round(to * 100) + 1 }, (_, index) => (first - index) / 100);
}

/**
 * Whether the links at a score are false ones: chance, or the likes of relatives at one address and sizes of one
 * product. Those differ cleanly, where rows that were typed twice also have slips. `gap` is the least density above.
 */
function isFalseCrowd({ links, slips, aheadByMargin }: Scores, score: number, gap: number): boolean {
  const sureDensity = (countBetween(links, SURE, Infinity) * WINDOW) / (1 - SURE);
  const density = densityAt(links, score);
  const atLeast = density - 2 * Math.sqrt(density) - 2;
  const isChance = atLeast > CHANCE.timesGap * gap && densityAt(aheadByMargin, score) < CHANCE.share * density;
  const isCrowd = atLeast > Math.min(CROWD.timesSure * sureDensity, CROWD.timesGap * (gap + 1));
  const isRetyped = densityAt(slips, score) >= RETYPED.share * density && atLeast <= RETYPED.timesSure * sureDensity;
  return isChance || (isCrowd && !isRetyped);
}

/** The score with the fewest links above the first crowd of false links. With few true links, that score stays high. */
export function scarcestScore(scores: Scores): number {
  let best = { score: USUAL, cost: Infinity };
  let gap = Infinity;
  for (const score of hundredthsDown(HIGHEST, lowestFor(countBetween(scores.links, USUAL, Infinity), LOWEST))) {
    const density = densityAt(scores.links, score);
    if (score < SURE) {
      if (isFalseCrowd(scores, score, gap)) break;
      gap = Math.min(gap, density);
    }
    const distance = Math.abs(score - USUAL) / WINDOW;
    const likely =
      countBetween(scores.likely, score, SURE) - LIKELY_BY_CHANCE * countBetween(scores.links, score, SURE);
    const cost = density + PULL * distance - Math.max(likely, 0);
    if (cost < best.cost) best = { score, cost };
  }
  return best.score;
}

export interface Cutoff {
  readonly threshold: number;
  /** False if it was chosen, and true and false links could not be told apart by their scores. */
  readonly isClear: boolean;
}

export function givenThreshold(threshold: number | undefined): Cutoff | undefined {
  return threshold === undefined ? undefined : { threshold, isClear: true };
}

/** Fewer links than this show nothing. */
const FEW_LINKS = 10;

export const findsNextToNothing = (links: Links, threshold: number): boolean =>
  countReaching(links, threshold) < FEW_LINKS;

/** A threshold is unclear when the links near it are more than so many, and more than this share of those above it. */
const NEAR = { links: FEW_LINKS, share: 0.05 };

export function judged({ links }: Scores, threshold: number): Cutoff {
  const near = countBetween(links, threshold - WINDOW, threshold + WINDOW);
  return { threshold, isClear: near <= Math.max(NEAR.links, NEAR.share * countBetween(links, threshold, Infinity)) };
}

/** What happened at each score as the rows of two lists took their best free partners. */
export interface Takings extends Scores {
  /** The rows that had a partner already, and met their next best link. Such a link is false. */
  readonly decoys: Histogram;
  /** How many false links between free rows each decoy stands for. */
  readonly linksPerDecoy: Histogram;
  /** The links that stand out by `LEAST_RATIO`. */
  readonly aheadByRatio: Histogram;
}

export function emptyTakings(): Takings {
  return {
    ...emptyScores(),
    decoys: emptyHistogram(),
    linksPerDecoy: emptyHistogram(),
    aheadByRatio: emptyHistogram(),
  };
}

/** To leave out so many links that stand out, and take next to none, is no clear choice. */
const MANY_AHEAD = 50;
const LOWEST_FOR_TWO_LISTS = 0.15;
/** Links are worth taking where this share of them are true. That is about where F1 stops rising. */
const BREAK_EVEN = 0.4;
/** Among many good links a few more are not worth the risk, so each window down must also gain this share of them. */
const PULL_PER_LINK = 0.002;
/** That no decoy was met proves little, so each window is given so many. */
const PRIOR_DECOYS = 0.5;
/** A link that stands out at a low score is worth this share of a good one, as ground for going far down. */
const WORTH_OF_AHEAD = 0.1;

/**
 * For two lists, where a row has one partner at most. A row's next best link shows what it would have scored by chance,
 * had it no partner. So the decoys at a score tell how many of the links there are false, and the threshold goes down
 * for as long as enough of them are true.
 With `trustsLowScores`, links that stand out are ground for that even if none scores high.
 */
export function lowestSoundScore(takings: Takings, trustsLowScores: boolean): Cutoff {
  const { links, aheadByRatio, decoys, linksPerDecoy } = takings;
  const stepsAWindow = WINDOW * STEPS;
  const falseLinks = decoys.map((count, step) => (count + PRIOR_DECOYS / stepsAWindow) * linksPerDecoy[step]!);
  const goodLinks = Math.max(
    countBetween(links, USUAL, Infinity),
    trustsLowScores ? WORTH_OF_AHEAD * countBetween(aheadByRatio, 0, Infinity) : 0,
  );
  const lowest = lowestFor(goodLinks, LOWEST_FOR_TWO_LISTS) * STEPS;
  let best = { score: scarcestScore(takings), gain: 0 };
  const costOfStep = (PULL + PULL_PER_LINK * countBetween(links, best.score, Infinity)) / stepsAWindow;
  let gain = 0;
  for (let step = Math.round(best.score * STEPS) - 1; step >= lowest; step--) {
    const around = (histogram: Histogram): number => densityAt(histogram, step / STEPS, WINDOW / 2);
    const trueShare = links[step] === 0 ? 0 : Math.max(1 - around(falseLinks) / around(links), 0);
    // A true link gains 1 and a false one costs BREAK_EVEN / (1 - BREAK_EVEN).
    const netLinks = (links[step]! * (trueShare - BREAK_EVEN)) / (1 - BREAK_EVEN);
    gain += netLinks - costOfStep;
    if (step % (STEPS / 100) === 0 && gain > best.gain) best = { score: step / STEPS, gain };
  }
  const takesNextToNothing = countBetween(links, best.score, Infinity) < FEW_LINKS;
  const leavesMany = countBetween(aheadByRatio, 0, best.score) > MANY_AHEAD;
  return takesNextToNothing && leavesMany ? { threshold: best.score, isClear: false } : judged(takings, best.score);
}
