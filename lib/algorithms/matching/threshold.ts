// Chooses a threshold from the scores alone. The scores of true links crowd towards 1 and thin out downwards, and those
// of chance links crowd low and thin out upwards, so the place to cut is where links are scarcest.
import { STEPS } from "./links.ts";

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

export function emptyHistogram(): Histogram {
  return new Float64Array(STEPS + 1);
}

/** The links that would be made with no threshold. */
export interface Scores {
  readonly links: Histogram;
  /** Those in which a word is mistyped or cut short. */
  readonly slips: Histogram;
  /** Those that stand out by `MARGIN_STEPS`. */
  readonly clear: Histogram;
  /** Those that show other signs of being true as well, which are worth lowering the threshold for. */
  readonly likely: Histogram;
}

export function emptyScores(): Scores {
  return { links: emptyHistogram(), slips: emptyHistogram(), clear: emptyHistogram(), likely: emptyHistogram() };
}

function countBetween(histogram: Histogram, from: number, to: number): number {
  return histogram.subarray(Math.round(from * STEPS), Math.round(to * STEPS)).reduce((sum, count) => sum + count, 0);
}

/** A few good links are no ground for going far below the usual threshold. Each doubling of them allows one more stride. */
function lowestFor({ links }: Scores): number {
  const doublings = Math.log2(1 + countBetween(links, USUAL, Infinity) / 2);
  return Math.max(USUAL - STRIDE * doublings, LOWEST);
}

/** The links in a window around a score, with soft edges. */
function densityAt(histogram: Histogram, score: number): number {
  const centre = Math.round(score * STEPS);
  const reach = WINDOW * STEPS;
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
function isFalseCrowd({ links, slips, clear }: Scores, score: number, gap: number): boolean {
  const sureDensity = (countBetween(links, SURE, Infinity) * WINDOW) / (1 - SURE);
  const density = densityAt(links, score);
  const atLeast = density - 2 * Math.sqrt(density) - 2;
  const isChance = atLeast > CHANCE.timesGap * gap && densityAt(clear, score) < CHANCE.share * density;
  const isCrowd = atLeast > Math.min(CROWD.timesSure * sureDensity, CROWD.timesGap * (gap + 1));
  const isRetyped = densityAt(slips, score) >= RETYPED.share * density && atLeast <= RETYPED.timesSure * sureDensity;
  return isChance || (isCrowd && !isRetyped);
}

/** The score with the fewest links above the first crowd of false links. With few true links, that score stays high. */
export function scarcestScore(scores: Scores): number {
  let best = { score: USUAL, cost: Infinity };
  let gap = Infinity;
  for (const score of hundredthsDown(HIGHEST, lowestFor(scores))) {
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

/** What happened at each score as rows took their best free partners. */
export interface Takings extends Scores {
  /** The links that came too late, as a row of theirs was taken. */
  readonly refused: Histogram;
  /** The odds that two rows drawn by chance were both still free. */
  readonly oddsFree: Histogram;
}

/**
 * For two lists, where a row has one partner at most. A refused link is a false one, and false links fall on free and
 * taken rows alike, so those refused tell how many were taken. The threshold goes down while most taken links are true.
 */
export function lowestSoundScore(takings: Takings): number {
  const { links, refused, oddsFree } = takings;
  const stepsAWindow = WINDOW * STEPS;
  let best = { score: scarcestScore(takings), gain: 0 };
  const lowest = lowestFor(takings) * STEPS;
  let gain = 0;
  for (let step = Math.round(best.score * STEPS) - 1; step >= lowest; step--) {
    // That none was refused proves little, so each window is given one.
    const wrong = (refused[step]! + 1 / stepsAWindow) * oddsFree[step]!;
    gain += links[step]! - 2 * wrong - PULL / stepsAWindow;
    if (step % (STEPS / 100) === 0 && gain > best.gain) best = { score: step / STEPS, gain };
  }
  return best.score;
}
