// The rows that DuckDB has picked for a result. In its file a pick is written `row`, then `,length,text` for each text
// that was computed, then a line feed. In memory it is three numbers.
import { byteAt, LF, ZERO } from "./bytes";

export const ROW: usize = 0;
/** Where its texts start. */
export const TEXTS: usize = 4;
/** How many picks were read before it. */
export const ORDINAL: usize = 8;
export const PICK_BYTES: u32 = 12;

const DIGIT_BITS: u32 = 11;
const DIGITS: u32 = 1 << DIGIT_BITS;
/** For each digit, where the next pick with it goes. */
const BINS: usize = memory.data(4 * DIGITS, 16);

/** What `readNumber` read. */
export let number: u32 = 0;

// These describe the picks that have been read since `startPicks`.
export let pickCount: u32 = 0;
export let leastRow: u32 = 0;
export let mostRow: u32 = 0;
export let areAscending = true;

/** Parses digits into `number`, and returns the address after them. */
export function readNumber(at: usize): usize {
  let value: u32 = 0;
  for (; byteAt(at) - ZERO <= 9; at++) value = 10 * value + byteAt(at) - ZERO;
  number = value;
  return at;
}

/** The address of the line feed that ends the pick whose texts start at `at`; `end` or beyond if that is cut off. */
function pickEnd(at: usize, end: usize): usize {
  while (at < end && byteAt(at) !== LF) {
    at = readNumber(at + 1);
    at += 1 + number;
  }
  return at;
}

export function startPicks(): void {
  pickCount = 0;
  leastRow = u32.MAX_VALUE;
  mostRow = 0;
  areAscending = true;
}

/**
 * Add whole picks to `picks` until it has `most`, while their rows are from `firstRow` up to `endRow`. Gives where the
 * next one starts. No digit follows `end`.
 */
export function readPicks(start: usize, end: usize, picks: usize, most: u32, firstRow: u32, endRow: u32): usize {
  while (pickCount < most) {
    const texts = readNumber(start);
    const row = number;
    const lineFeed = pickEnd(texts, end);
    if (lineFeed >= end || row < firstRow || row >= endRow) break;
    start = lineFeed + 1;
    const pick = picks + pickCount * PICK_BYTES;
    store<u32>(pick, row, ROW);
    store<u32>(pick, texts, TEXTS);
    store<u32>(pick, pickCount++, ORDINAL);
    if (row < mostRow) areAscending = false;
    leastRow = min(leastRow, row);
    mostRow = max(mostRow, row);
  }
  return start;
}

function binOf(pick: usize, shift: u32): usize {
  return BINS + 4 * (((load<u32>(pick, ROW) - leastRow) >> shift) & (DIGITS - 1));
}

function sortByDigit(from: usize, to: usize, shift: u32): void {
  const end = from + pickCount * PICK_BYTES;
  memory.fill(BINS, 0, 4 * DIGITS);
  for (let pick = from; pick < end; pick += PICK_BYTES) {
    const bin = binOf(pick, shift);
    store<u32>(bin, load<u32>(bin) + PICK_BYTES);
  }
  for (let bin = BINS; bin < BINS + 4 * DIGITS; bin += 4) {
    const size = load<u32>(bin);
    store<u32>(bin, to);
    to += size;
  }
  for (let pick = from; pick < end; pick += PICK_BYTES) {
    const bin = binOf(pick, shift);
    const slot = load<u32>(bin);
    store<u32>(bin, slot + PICK_BYTES);
    store<u64>(slot, load<u64>(pick));
    store<u32>(slot, load<u32>(pick, ORDINAL), ORDINAL);
  }
}

/** A stable radix sort by row, alternating between two areas. Returns the one that holds the result. */
export function sortPicks(picks: usize, spare: usize): usize {
  const bits: u32 = areAscending ? 0 : 32 - clz(mostRow - leastRow);
  for (let shift: u32 = 0; shift < bits; shift += DIGIT_BITS) {
    sortByDigit(picks, spare, shift);
    const sorted = spare;
    spare = picks;
    picks = sorted;
  }
  return picks;
}
