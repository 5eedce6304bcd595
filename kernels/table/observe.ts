// Gathers column statistics without knowing what a number or a date is. A cell is reduced to its pattern: its text with
// a nine for each digit. JavaScript is shown the first cell of each pattern, and gives the counter for all such cells.
import { bitsOf, byteAt, digitsIn, equalTo, firstBytes, SPACE, ZERO } from "./bytes";
import { dateDetail, NO_DETAIL } from "./date-pattern";
import { CELL_BYTES, cellAt, endOf, startOf, width } from "./grid";
import { answerIn, isNew, remember, slotOf } from "./patterns";
import { addRepeat, LONGEST_REPEAT, passRepeats } from "./repeats";
import { isWordsAlone, mayBeValue, outlineOf } from "./text-pattern";

/** Gives the address of the counter for cells like this one, plus one of `MATTERS_…` if their digits decide it too. */
declare function counterFor(column: u32, start: usize, end: usize): u32;

/**
 * Returns the address of the counter for plain words that start with this cell's first two bytes, plus `STARTS_WORDS`
 * if every cell that starts so is words. The counter for skipped cells is at the next address.
 */
declare function textCountersFor(column: u32, start: usize, end: usize): u32;

export const MATTERS_DATE: u32 = 1;
export const MATTERS_EXPONENT: u32 = 2;
export const MATTERS_ALL: u32 = 3;
/** In a long number, it matters where the zeros at its ends stop. */
export const MATTERS_ZEROS: u32 = 4;
export const STARTS_WORDS: u32 = 1;
/** The address that JavaScript gives is a multiple of eight, which leaves these bits for the above. */
const FLAGS: u32 = 7;

// A column's state, which JavaScript sets as it learns what the column holds.
/** Some pattern's digits matter, so only a cell with the very same bytes is a repeat. */
export const EXACT: u32 = 1;
/** JavaScript has seen enough of how the cells start (`outlineOf`). */
export const NO_OUTLINES: u32 = 2;
/** There are too many patterns to show each. A cell that cannot be a plain number or a marker is only counted. */
export const SKIPS: u32 = 4;

// What is kept for each column.
const STATE: usize = 0;
/** How many cells missed the cache of repeats. */
const MISSES: usize = 4;
export const COLUMN_BYTES: u32 = 8;

/** After this many misses, the cache of repeats is used only while it hits often enough to pay. */
const FREE_MISSES: u32 = 4096;

// A tag names a cell's column, and has its length in its lowest six bits.
const PADDED_LEFT: u32 = 0x40;
const PADDED_RIGHT: u32 = 0x80;
const BY_START: u32 = 0x3f;
const BY_DIGITS: u32 = 0x100;

const NINE: u32 = 0x39;
const LONGEST_PATTERN: u32 = 32;
/** In a number that is no longer, the last digits cannot matter. */
const SHORT_NUMBER: u32 = 15;
/** Rows are taken in runs of about so many cells, which stay in the processor's cache from column to column. */
const CELLS_A_RUN: u32 = 2048;

let columns: usize = 0;

/** Whether the cell that was last given a counter stands for all that differ from it only in their digits. */
let standsForOthers = false;

export function startColumns(at: usize): void {
  columns = at;
  memory.fill(at, 0, width * COLUMN_BYTES);
}

/** The tag of a column in a state. It is never zero. */
function tagOf(column: u32, state: u32): u32 {
  return ((column + 1) << 11) | (state << 8);
}

function withNines(bytes: v128): v128 {
  return v128.bitselect(i8x16.splat(<i8>NINE), bytes, digitsIn(bytes));
}

/** Where the first digit other than zero is and, in a long number, the last. */
function numberDetail(head: v128, tail: v128, digits: u32, length: u32): u64 {
  const significant = digits & ~(bitsOf(equalTo(head, ZERO)) | (bitsOf(equalTo(tail, ZERO)) << 16));
  return ctz(significant) | (length > SHORT_NUMBER ? clz(significant) << 8 : 0);
}

/** JavaScript's cached answer for this pattern. JavaScript is called with the cell only if the pattern is new. */
function answerFor(column: u32, cell: usize, head: v128, tail: v128, detail: u64, tag: u32): u32 {
  const slot = slotOf(head, tail, detail, tag);
  if (!isNew(slot)) return answerIn(slot);
  const isByStart = (tag & BY_START) === BY_START;
  const answer = isByStart
    ? textCountersFor(column, startOf(cell), endOf(cell))
    : counterFor(column, startOf(cell), endOf(cell));
  if (detail !== NO_DETAIL) remember(slot, head, tail, detail, tag, answer);
  return answer;
}

function counterOf(column: u32, state: u32, cell: usize): u32 {
  let start = startOf(cell);
  let end = endOf(cell);
  let tag = tagOf(column, 0);
  for (; byteAt(start) === SPACE && start < end; start++) tag |= PADDED_LEFT;
  for (; byteAt(end - 1) === SPACE && start < end; end--) tag |= PADDED_RIGHT;
  const length = <u32>(end - start);
  const none = i8x16.splat(0);
  standsForOthers = true;

  const mayBeWords = byteAt(start) - ZERO > 9;
  if (length > 1 && (mayBeWords || state & SKIPS) && !mayBeValue(start, length)) {
    const outline: u64 = state & NO_OUTLINES ? 0 : outlineOf(start, end);
    const answer = answerFor(column, cell, none, none, (outline << 16) | load<u16>(start), tag | BY_START);
    if (answer & STARTS_WORDS || isWordsAlone(start, end)) return answer & ~FLAGS;
    if (state & SKIPS) return (answer & ~FLAGS) + 4;
  }
  if (length > LONGEST_PATTERN) return answerFor(column, cell, none, none, NO_DETAIL, tag) & ~FLAGS;

  const head = firstBytes(start, length);
  const tail = firstBytes(start + 16, length - 16);
  const digits = bitsOf(digitsIn(head)) | (bitsOf(digitsIn(tail)) << 16);
  const ofNumber = numberDetail(head, tail, digits, length);
  const answer = answerFor(column, cell, withNines(head), withNines(tail), ofNumber, tag | length);
  const matters = answer & FLAGS;
  if (matters === 0 || matters === MATTERS_ZEROS || (state & SKIPS && matters === MATTERS_ALL)) {
    standsForOthers = matters !== MATTERS_ZEROS;
    return answer & ~FLAGS;
  }
  standsForOthers = false;
  tag |= BY_DIGITS | length;
  if (matters === MATTERS_ALL) return answerFor(column, cell, head, tail, 0, tag) & ~FLAGS;
  const detail = matters === MATTERS_DATE ? dateDetail(start, digits) : (ofNumber << 32) | exponentOf(start, end);
  return answerFor(column, cell, withNines(head), withNines(tail), detail, tag) & ~FLAGS;
}

/** The digits at a cell's end. */
function exponentOf(start: usize, end: usize): u64 {
  let digits: u64 = 0;
  for (; end > start && byteAt(end - 1) - ZERO <= 9; end--) digits = (digits << 8) | byteAt(end - 1);
  return digits;
}

function observeColumn(column: u32, firstRow: u32, endRow: u32): void {
  const own = columns + column * COLUMN_BYTES;
  const stride = width * CELL_BYTES;
  const last = cellAt(endRow, column);
  for (let cell = cellAt(firstRow, column); cell < last; cell += stride) {
    const state = load<u32>(own, STATE);
    const nine = state & EXACT ? 0 : NINE;
    const repeats = load<u32>(own, MISSES) < FREE_MISSES + firstRow / 8;
    if (repeats) {
      cell = passRepeats(cell, last, stride, tagOf(column, state), nine);
      if (cell === last) return;
      store<u32>(own, load<u32>(own, MISSES) + 1, MISSES);
    }
    const counter = counterOf(column, state, cell);
    store<u32>(counter, load<u32>(counter) + 1);
    const mayRepeat = (standsForOthers || nine === 0) && endOf(cell) - startOf(cell) <= LONGEST_REPEAT;
    if (repeats && mayRepeat) addRepeat(cell, tagOf(column, state), nine, counter);
  }
}

export function observe(firstRow: u32, endRow: u32): void {
  const run = max<u32>(16, CELLS_A_RUN / width);
  for (let row = firstRow; row < endRow; row += run) {
    for (let column: u32 = 0; column < width; column++) observeColumn(column, row, min(row + run, endRow));
  }
}
