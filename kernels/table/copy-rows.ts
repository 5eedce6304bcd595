// Row copying (late materialization). It builds a result's lines from the input rows that DuckDB picked by number, and
// from the texts that DuckDB computed.
import { copy, copyText, CR, equalTo, LF, QUOTE } from "./bytes";
import { cellAt, endOf, isVerbatim, rows, startOf } from "./grid";
import { number, PICK_BYTES, ORDINAL, readNumber, ROW, TEXTS } from "./picks";

/** Where a line starts and ends. */
const SPAN_BYTES: u32 = 8;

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

/** Where the last call stopped writing. */
export let linesEnd: usize = 0;

/** `isAsInput` says that the cells of a verbatim row, with what stands between them, may be copied as they are. */
export function setLine(partsAt: usize, count: u32, between: u32, isAsInput: bool): void {
  parts = partsAt;
  partsEnd = partsAt + count * PART_BYTES;
  delimiter = between;
  copiesVerbatim = isAsInput;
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

/** Writes a run of cells and returns its end, or 0 if it might not fit before `limit`. */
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

/** Writes one line and returns its end, or 0 if it might not fit before `limit`. */
function putLine(to: usize, limit: usize, row: u32, texts: usize): usize {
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
  return to;
}

/**
 * Make the lines of sorted picks, while their rows are in the grid and they fit. Each line's span is stored at its
 * pick's ordinal, unless `spans` is 0. Gives the next pick.
 */
export function makeLines(pick: usize, picksEnd: usize, firstRow: u32, spans: usize, to: usize, limit: usize): usize {
  for (; pick < picksEnd; pick += PICK_BYTES) {
    const row = load<u32>(pick, ROW) - firstRow;
    const end = row < rows ? putLine(to, limit, row, load<u32>(pick, TEXTS)) : 0;
    if (end === 0) break;
    if (spans !== 0) store<u64>(spans + SPAN_BYTES * load<u32>(pick, ORDINAL), ((<u64>end) << 32) | to);
    to = end;
  }
  linesEnd = to;
  return pick;
}

/** Copy lines in the order of their spans, from the `first` on, while they fit. Gives the next. */
export function gather(spans: usize, first: u32, count: u32, to: usize, limit: usize): u32 {
  for (; first < count; first++) {
    const start = load<u32>(spans + SPAN_BYTES * first);
    const end = load<u32>(spans + SPAN_BYTES * first, 4);
    if (to + end - start > limit) break;
    to = copy(to, start, end);
  }
  linesEnd = to;
  return first;
}
