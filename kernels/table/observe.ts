// Gathers each column's evidence without knowing the rules for it. A cell is reduced to its look, which keeps all that
// could matter to a column in its present state. The first cell of each look is shown to JavaScript; the rest are counted.
import { bitsOf, byteAt, digitsIn, equalTo, firstBytes, SPACE, ZERO } from "./bytes";
import { dateDetail, NO_DETAIL } from "./date-look";
import { CELL_BYTES, cellAt, endOf, startOf, width } from "./grid";
import { answerIn, isNew, remember, slotOf } from "./looks";
import { isWordsAlone, mayBeValue, outlineOf } from "./text-look";

/** Gives the column's state from now on, and `IS_WORD` and `STARTS_WORDS` where they hold. */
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

/** A column's tally: its state, and how many of the cells that were not shown are empty, and words. */
export const TALLY_BYTES: u32 = 12;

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

/** With a nine for each digit. */
function layoutOf(bytes: v128): v128 {
  return v128.bitselect(i8x16.splat(0x39), bytes, digitsIn(bytes));
}

function numberDetail(head: v128, tail: v128, digits: u32, length: u32): u64 {
  const significant = digits & ~(bitsOf(equalTo(head, ZERO)) | (bitsOf(equalTo(tail, ZERO)) << 16));
  return ctz(significant) | (length > SHORT_NUMBER ? clz(significant) << 8 : 0);
}

function observeColumn(column: u32, firstRow: u32, endRow: u32): void {
  const tally = tallies + column * TALLY_BYTES;
  const stride = width * CELL_BYTES;
  const last = cellAt(endRow, column);
  let state = load<u32>(tally);
  let empty: u32 = 0;
  let words: u32 = 0;
  for (let cell = cellAt(firstRow, column); cell < last; cell += stride) {
    let start = startOf(cell);
    let end = endOf(cell);
    if (start === end) {
      empty++;
      continue;
    }
    let padding: u32 = 0;
    for (; byteAt(start) === SPACE && start < end; start++) padding = 1;
    for (; byteAt(end - 1) === SPACE && start < end; end--) padding |= 2;
    const length = <u32>(end - start);
    const goesByStart = state >= CODES && length > 1 && !mayBeValue(start, length);
    let head = i8x16.splat(0);
    let tail = head;
    let detail: u64 = 0;
    if (goesByStart) {
      detail = load<u16>(start);
      if (state === CODES) detail |= (<u64>outlineOf(start, end)) << 16;
    } else if (length > LONGEST_LAYOUT) detail = NO_DETAIL;
    else {
      head = firstBytes(start, length);
      if (length > 16) tail = firstBytes(start + 16, length - 16);
      if (state !== OPEN) {
        const digits = bitsOf(digitsIn(head)) | (bitsOf(digitsIn(tail)) << 16);
        detail = state === DATES ? dateDetail(start, digits) : numberDetail(head, tail, digits, length);
        head = layoutOf(head);
        tail = layoutOf(tail);
      }
    }
    const tag = ((column + 1) << 11) | (state << 8) | (padding << 6) | (goesByStart ? 63 : length & 63);
    const slot = slotOf(head, tail, detail, tag);
    if (isNew(slot)) {
      const answer = learn(column, startOf(cell), endOf(cell));
      if (detail !== NO_DETAIL) remember(slot, head, tail, detail, tag, answer);
      state = answer & STATE_BITS;
    } else if (!goesByStart) words += <u32>((answerIn(slot) & IS_WORD) !== 0);
    else words += <u32>((answerIn(slot) & STARTS_WORDS) !== 0 || isWordsAlone(start, end));
  }
  store<u32>(tally, state);
  store<u32>(tally, load<u32>(tally, 4) + empty, 4);
  store<u32>(tally, load<u32>(tally, 8) + words, 8);
}

export function observe(firstRow: u32, endRow: u32): void {
  const run = max<u32>(16, CELLS_A_RUN / width);
  for (let row = firstRow; row < endRow; row += run) {
    for (let column: u32 = 0; column < width; column++) observeColumn(column, row, min(row + run, endRow));
  }
}
