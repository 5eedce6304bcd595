// Puts the lines of a result together from rows of the input, which DuckDB has only picked by number, and from the
// texts that it computed. A pick is written `row`, then `,length,text` for each text, then a line feed.
import { byteAt, copy, copyText, CR, equalTo, LF, QUOTE, ZERO } from "./bytes";
import { cellAt, endOf, isVerbatim, startOf } from "./grid";

// A pick in memory: its row, where its texts start, its block, and where its line starts and ends once it is made.
const ROW: usize = 0;
const TEXTS: usize = 4;
const BLOCK: usize = 8;
const LINE_START: usize = 8;
const LINE_END: usize = 12;
export const PICK_BYTES: u32 = 16;

// A part of a line is three numbers: one of these kinds, and what it needs.
/** The cells from one column to another. */
export const CELLS: u32 = 0;
/** The pick's next text. */
export const NEXT_TEXT: u32 = 1;
/** One byte. */
export const BYTE: u32 = 2;
/** Takes back the last byte. */
export const BACKSPACE: u32 = 3;
const PART_BYTES: u32 = 12;

/** As UTF-8, and with its quotes doubled, a cell has at most this many bytes for each of its own. */
const MOST_GROWTH: usize = 3;

let parts: usize = 0;
let partsEnd: usize = 0;
let delimiter: u32 = 0;
let copiesVerbatim = false;

/** Where `readPicks` stopped. */
export let picksEnd: usize = 0;
/** How many picks `gather` has got to. */
export let gathered: u32 = 0;

/** `isAsInput` says that the cells of a verbatim row, with what stands between them, may be copied as they are. */
export function setLine(partsAt: usize, count: u32, between: u32, isAsInput: bool): void {
  parts = partsAt;
  partsEnd = partsAt + count * PART_BYTES;
  delimiter = between;
  copiesVerbatim = isAsInput;
}

let number: u32 = 0;

/** Sets `number`, and gives the place after it. */
function readNumber(at: usize): usize {
  let value: u32 = 0;
  for (; byteAt(at) - ZERO <= 9; at++) value = 10 * value + byteAt(at) - ZERO;
  number = value;
  return at;
}

/** The place of the line feed that ends the pick whose texts start at `at`; `end` or beyond if that is cut off. */
function pickEnd(at: usize, end: usize): usize {
  while (at < end && byteAt(at) !== LF) {
    at = readNumber(at + 1);
    at += 1 + number;
  }
  return at;
}

function setPick(pick: usize, row: u32, texts: usize): void {
  store<u32>(pick, row, ROW);
  store<u32>(pick, texts, TEXTS);
}

/** Reads up to `most` whole picks, and gives how many. No digit follows `end`. */
export function readPicks(at: usize, end: usize, picks: usize, most: u32): u32 {
  let count: u32 = 0;
  for (picksEnd = at; count < most; count++) {
    at = readNumber(at);
    setPick(picks + count * PICK_BYTES, number, at);
    at = pickEnd(at, end);
    if (at >= end) break;
    picksEnd = ++at;
  }
  return count;
}

/** For picks in any order, of which no two have the same row: note in `byRow`, which is zeros, where each one's texts are. */
export function placePicks(at: usize, end: usize, byRow: usize): void {
  while (at < end) {
    at = readNumber(at);
    store<u32>(byRow + 4 * number, at);
    at = pickEnd(at, end) + 1;
  }
}

/** Like `readPicks`, for those that have been placed, from a row on. `picksEnd` is the row after the last. */
export function listPicks(byRow: usize, row: u32, rows: u32, picks: usize, most: u32): u32 {
  let count: u32 = 0;
  for (; row < rows && count < most; row++) {
    const texts = load<u32>(byRow + 4 * row);
    setPick(picks + count * PICK_BYTES, row, texts);
    count += <u32>(texts !== 0);
  }
  picksEnd = row;
  return count;
}

/** The last block that starts at or before a row. */
function blockOf(row: u32, firstRows: usize, blocks: u32): u32 {
  let low: u32 = 0;
  for (let left = blocks; left > 1; left -= left >> 1) {
    const middle = low + (left >> 1);
    low = load<u32>(firstRows + 4 * middle) <= row ? middle : low;
  }
  return low;
}

/** Lists the picks block by block in `order`, and in `ends` where each block's picks end there. */
export function sortPicks(picks: usize, count: u32, firstRows: usize, blocks: u32, order: usize, ends: usize): void {
  const last = picks + count * PICK_BYTES;
  memory.fill(ends, 0, 4 * blocks);
  for (let pick = picks; pick < last; pick += PICK_BYTES) {
    const tally = ends + 4 * blockOf(load<u32>(pick, ROW), firstRows, blocks);
    store<u32>(pick, tally, BLOCK);
    store<u32>(tally, load<u32>(tally) + 4);
  }
  let start = order;
  for (let tally = ends; tally < ends + 4 * blocks; tally += 4) {
    const size = load<u32>(tally);
    store<u32>(tally, start);
    start += size;
  }
  for (let pick = picks; pick < last; pick += PICK_BYTES) {
    const tally = load<u32>(pick, BLOCK);
    store<u32>(load<u32>(tally), pick);
    store<u32>(tally, load<u32>(tally) + 4);
  }
}

function needsQuotes(start: usize, end: usize): bool {
  for (let at = start; at < end; at += 16) {
    const bytes = v128.load(at);
    const breaks = v128.or(equalTo(bytes, LF), equalTo(bytes, CR));
    const hazards = i8x16.bitmask(v128.or(breaks, v128.or(equalTo(bytes, delimiter), equalTo(bytes, QUOTE))));
    if (hazards !== 0) return at + <usize>ctz(hazards) < end;
  }
  return false;
}

function putQuoted(to: usize, start: usize, end: usize): usize {
  store<u8>(to++, QUOTE);
  for (let at = start; at < end; at += 16) {
    for (let quotes = i8x16.bitmask(equalTo(v128.load(at), QUOTE)); quotes !== 0; quotes &= quotes - 1) {
      const quote = at + <usize>ctz(quotes);
      if (quote >= end) break;
      // The quote ends this piece and starts the next.
      to = copyText(to, start, quote + 1);
      start = quote;
    }
  }
  to = copyText(to, start, end);
  store<u8>(to, QUOTE);
  return to + 1;
}

/** Gives 0 when they might not fit before `limit`. */
function putCells(to: usize, limit: usize, row: u32, first: u32, last: u32): usize {
  if (copiesVerbatim && isVerbatim(row)) {
    const start = startOf(cellAt(row, first));
    const end = endOf(cellAt(row, last));
    return to + MOST_GROWTH * (end - start) > limit ? 0 : copyText(to, start, end);
  }
  for (let column = first; column <= last; column++) {
    const start = startOf(cellAt(row, column));
    const end = endOf(cellAt(row, column));
    if (to + MOST_GROWTH * (end - start) > limit) return 0;
    to = needsQuotes(start, end) ? putQuoted(to, start, end) : copyText(to, start, end);
    store<u8>(to++, delimiter);
  }
  return to - 1;
}

/** Make the lines of the picks listed from `order` to `orderEnd`, whose block is in the grid. Gives their end, or 0. */
export function makeLines(order: usize, orderEnd: usize, firstRow: u32, to: usize, limit: usize): usize {
  for (; order < orderEnd; order += 4) {
    const pick = load<u32>(order);
    const row = load<u32>(pick, ROW) - firstRow;
    let texts = <usize>load<u32>(pick, TEXTS);
    store<u32>(pick, to, LINE_START);
    for (let part = parts; part < partsEnd; part += PART_BYTES) {
      const kind = load<u32>(part);
      if (kind === CELLS) to = putCells(to, limit, row, load<u32>(part, 4), load<u32>(part, 8));
      else if (kind === BYTE) store<u8>(to++, load<u32>(part, 4));
      else if (kind === BACKSPACE) to--;
      else {
        const start = readNumber(texts + 1) + 1;
        texts = start + number;
        to = to + number > limit ? 0 : copy(to, start, texts);
      }
      if (to === 0 || to > limit) return 0;
    }
    store<u32>(pick, to, LINE_END);
  }
  return to;
}

/** Copy lines in the order of their picks, from the `first` on, while they fit. Gives the end of the copy. */
export function gather(picks: usize, first: u32, count: u32, to: usize, limit: usize): usize {
  for (gathered = first; gathered < count; gathered++) {
    const start = load<u32>(picks + gathered * PICK_BYTES, LINE_START);
    const end = load<u32>(picks + gathered * PICK_BYTES, LINE_END);
    if (to + end - start > limit) break;
    to = copy(to, start, end);
  }
  return to;
}
