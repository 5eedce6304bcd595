// Gathers each column's evidence without knowing the rules for it. A cell is reduced to its look, which keeps all that
// could matter to a column in its present state. The first cell of each look is shown to JavaScript; the rest are counted.
import { bitsOf, byteAt, digitsIn, equalTo, firstBytes, SPACE, ZERO } from "./bytes";
import { dateDetail, NO_DETAIL } from "./date-look";
import { CELL_BYTES, cellAt, endOf, startOf, width } from "./grid";
import { answerIn, isNew, remember, slotOf } from "./looks";
import { addRepeat, LONGEST_REPEAT, passRepeats, repeatedKinds } from "./repeats";
import { isWordsAlone, mayBeValue, outlineOf } from "./text-look";

/** Gives the column's state from now on, and `IS_NUMBER`, `IS_WORD` and `STARTS_WORDS` where they hold. */
declare function learn(column: u32, start: usize, end: usize): u32;

// A column's states, and the look of a cell in each.
/** The cell itself. */
export const OPEN: u32 = 0;
/** Its layout, and where its first and last digits other than zero are. */
export const NUMBERS: u32 = 1;
/** Its layout, and the ranges of its numbers. */
export const DATES: u32 = 2;
/** As for `TEXT`, and its outline. */
export const CODES: u32 = 3;
/** Its first two bytes; or as for `NUMBERS`, if it may be a number or a marker. */
export const TEXT: u32 = 4;
const STATE_BITS: u32 = 7;

/** The cell is plainly words. */
export const IS_WORD: u32 = 8;
/** So is any cell with the same first two bytes. */
export const STARTS_WORDS: u32 = 16;
export const IS_NUMBER: u32 = 128;
const WAS_SHOWN: u32 = 32;
/** Its spelling settles its look. */
const MAY_REPEAT: u32 = 64;

// A column's tally. Its counts leave out the cells that were shown.
const STATE: usize = 0;
export const WORDS: usize = 4;
export const HAS_EMPTY: usize = 8;
/** How many cells were no repeats. */
const MISSES: usize = 12;
export const PLAIN_NUMBERS: usize = 16;
export const TALLY_BYTES: u32 = 20;

/** Past so many, the short cut is tried only as far as it pays. */
const FREE_MISSES: u32 = 4096;
const NINE: u32 = 0x39;
const LONGEST_LAYOUT: u32 = 32;
/** In a number that is no longer, the last digits cannot matter. */
const SHORT_NUMBER: u32 = 15;
/** Rows are taken in runs of about so many cells, which stay in the processor's cache from column to column. */
const CELLS_A_RUN: u32 = 2048;

let tallies: usize = 0;

export function startTallies(at: usize): void {
  tallies = at;
  memory.fill(at, 0, width * TALLY_BYTES);
}

/** Never zero. Its lowest byte is left for the cell's length and padding. */
function tagOf(column: u32, state: u32): u32 {
  return ((column + 1) << 11) | (state << 8);
}

/** With a nine for each digit. */
function layoutOf(bytes: v128): v128 {
  return v128.bitselect(i8x16.splat(<i8>NINE), bytes, digitsIn(bytes));
}

function numberDetail(head: v128, tail: v128, digits: u32, length: u32): u64 {
  const significant = digits & ~(bitsOf(equalTo(head, ZERO)) | (bitsOf(equalTo(tail, ZERO)) << 16));
  return ctz(significant) | (length > SHORT_NUMBER ? clz(significant) << 8 : 0);
}

function count(at: usize, more: u32): void {
  store<u32>(at, load<u32>(at) + more);
}

// The cells of a run are few enough for one number to count both kinds.
const A_WORD: u32 = 1;
const A_NUMBER: u32 = 1 << 16;

function countKinds(tally: usize, kinds: u32): void {
  count(tally + WORDS, kinds % A_NUMBER);
  count(tally + PLAIN_NUMBERS, kinds / A_NUMBER);
}

/** Gives the answer for this look, which the cell is shown for if it is new. */
function answerFor(column: u32, cell: usize, head: v128, tail: v128, detail: u64, tag: u32): u32 {
  const slot = slotOf(head, tail, detail, tag);
  if (!isNew(slot)) return answerIn(slot);
  const answer = learn(column, startOf(cell), endOf(cell));
  if (detail !== NO_DETAIL) remember(slot, head, tail, detail, tag, answer);
  store<u32>(tallies + column * TALLY_BYTES, answer & STATE_BITS, STATE);
  return answer | WAS_SHOWN;
}

/** Gives `IS_NUMBER`, `IS_WORD`, `WAS_SHOWN` and `MAY_REPEAT` where they hold. */
function observeCell(column: u32, state: u32, cell: usize): u32 {
  let start = startOf(cell);
  let end = endOf(cell);
  let tag = tagOf(column, state);
  for (; byteAt(start) === SPACE && start < end; start++) tag |= 0x40;
  for (; byteAt(end - 1) === SPACE && start < end; end--) tag |= 0x80;
  const length = <u32>(end - start);
  const none = i8x16.splat(0);
  if (state >= CODES && length > 1 && !mayBeValue(start, length)) {
    const outline: u64 = state === CODES ? outlineOf(start, end) : 0;
    const answer = answerFor(column, cell, none, none, (outline << 16) | load<u16>(start), tag | 0x3f);
    if (answer & WAS_SHOWN) return answer | MAY_REPEAT;
    return answer & STARTS_WORDS || isWordsAlone(start, end) ? IS_WORD | MAY_REPEAT : MAY_REPEAT;
  }
  if (length > LONGEST_LAYOUT) return answerFor(column, cell, none, none, NO_DETAIL, tag);
  const head = firstBytes(start, length);
  const tail = firstBytes(start + 16, length - 16);
  if (state === OPEN) return answerFor(column, cell, head, tail, 0, tag | length) | MAY_REPEAT;
  const digits = bitsOf(digitsIn(head)) | (bitsOf(digitsIn(tail)) << 16);
  const detail = state === DATES ? dateDetail(start, digits) : numberDetail(head, tail, digits, length);
  const answer = answerFor(column, cell, layoutOf(head), layoutOf(tail), detail, tag | length);
  return state === DATES || length <= SHORT_NUMBER ? answer | MAY_REPEAT : answer;
}

function observeColumn(column: u32, firstRow: u32, endRow: u32): void {
  const tally = tallies + column * TALLY_BYTES;
  const stride = width * CELL_BYTES;
  const last = cellAt(endRow, column);
  for (let cell = cellAt(firstRow, column); cell < last; cell += stride) {
    const state = load<u32>(tally, STATE);
    const nine = state === OPEN || state === DATES ? 0 : NINE;
    const repeats = load<u32>(tally, MISSES) < FREE_MISSES + firstRow / 8;
    if (repeats) {
      cell = passRepeats(cell, last, stride, tagOf(column, state), nine);
      countKinds(tally, repeatedKinds);
      if (cell === last) return;
      count(tally + MISSES, 1);
    }
    const length = endOf(cell) - startOf(cell);
    if (length === 0) store<u32>(tally, 1, HAS_EMPTY);
    const answer = length === 0 ? MAY_REPEAT : observeCell(column, state, cell);
    const kinds: u32 = answer & IS_NUMBER ? A_NUMBER : answer & IS_WORD ? A_WORD : 0;
    if (!(answer & WAS_SHOWN)) countKinds(tally, kinds);
    if (repeats && answer & MAY_REPEAT && length <= LONGEST_REPEAT) {
      addRepeat(cell, tagOf(column, state), nine, kinds);
    }
  }
}

export function observe(firstRow: u32, endRow: u32): void {
  const run = max<u32>(16, CELLS_A_RUN / width);
  for (let row = firstRow; row < endRow; row += run) {
    for (let column: u32 = 0; column < width; column++) observeColumn(column, row, min(row + run, endRow));
  }
}
