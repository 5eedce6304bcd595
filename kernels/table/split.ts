// Splits delimited text into the grid. It takes only records that every reader would read alike, and stops at any
// other, which the forgiving reader (lib/formats/delimited/records.ts) then takes.
import { BACKSLASH, bitsOf, byteAt, CR, equalTo, LF, SPACE } from "./bytes";
import { addRow, CELL_BYTES, cellAt, endOf, mostRows, rows, setCell, startOf, width } from "./grid";
import { isOrdinary } from "./ordinary";

/** A quoted cell with more lines than this is left to the forgiving reader, which has its own limit. */
const MOST_BREAKS: u32 = 100_000;

let delimiter: u32 = 0;
/** Each of these is a line feed where the dialect has none. */
let quote: u32 = LF;
let escape: u32 = LF;
let commentStart: u32 = LF;
let isSpaced = false;
/** The end of the text. Zeros follow it. */
let textEnd: usize = 0;
/** Where the next cell with doubled quotes is put. There is room for all the text. */
let spare: usize = 0;

/** The line in the block, from 0, of the next record. */
export let line: u32 = 0;
/** The address of the opening quote, if `split` stopped at a multi-line quoted cell that ends badly or never. */
export let runawayQuote: usize = 0;
/** Whether any cell was quoted. */
export let sawQuotes = false;

export function setDialect(between: u32, around: u32, hasEscapes: bool, hasSpaces: bool, comment: u32): void {
  delimiter = between;
  quote = around;
  escape = hasEscapes ? BACKSLASH : LF;
  isSpaced = hasSpaces;
  commentStart = comment;
}

export function startText(end: usize, spareAt: usize): void {
  textEnd = end;
  spare = spareAt;
  line = 0;
  runawayQuote = 0;
  sawQuotes = false;
}

/** A bit for each of the next 64 bytes that means something in the dialect. */
function marksAt(at: usize): u64 {
  const delimiters = i8x16.splat(<i8>delimiter);
  const quotes = i8x16.splat(<i8>quote);
  const escapes = i8x16.splat(<i8>escape);
  let marks: u64 = 0;
  for (let offset: usize = 0; offset < 64; offset += 16) {
    const bytes = v128.load(at + offset);
    const breaks = v128.or(equalTo(bytes, LF), equalTo(bytes, CR));
    const quoting = v128.or(i8x16.eq(bytes, quotes), i8x16.eq(bytes, escapes));
    marks |= (<u64>bitsOf(v128.or(v128.or(breaks, quoting), i8x16.eq(bytes, delimiters)))) << (<u64>offset);
  }
  return marks;
}

/** Copy the cell to the spare area with its doubled quotes made single. */
function setUndoubled(cell: usize, start: usize, end: usize): void {
  store<u8>(spare++, quote);
  const first = spare;
  for (let at = start; at < end; at++) {
    store<u8>(spare++, byteAt(at));
    if (byteAt(at) === quote) at++;
  }
  setCell(cell, first, spare);
}

/** The line breaks and delimiters inside the quoted cells of the current record. */
let breaks: u32 = 0;
let quotedDelimiters: u32 = 0;

/** Set the cell whose quote is at `opening`. Returns the address after its closing quote, or 0 if it is not plain. */
function takeQuoted(cell: usize, opening: usize): usize {
  let ownBreaks: u32 = 0;
  let delimiters: u32 = 0;
  let isDoubled = false;
  let at = opening + 1;
  while (at < textEnd) {
    const bytes = v128.load(at);
    const stops = v128.or(equalTo(bytes, quote), equalTo(bytes, escape === LF ? quote : escape));
    const length = ctz(bitsOf(stops) | 0x10000);
    const inside = ((<u32>1) << length) - 1;
    const loneReturns = v128.andnot(equalTo(bytes, CR), equalTo(v128.load(at + 1), LF));
    ownBreaks += popcnt(bitsOf(v128.or(equalTo(bytes, LF), loneReturns)) & inside);
    delimiters += popcnt(bitsOf(equalTo(bytes, delimiter)) & inside);
    at += length;
    if (length === 16) continue;
    if (byteAt(at) !== quote) return 0;
    if (byteAt(at + 1) !== quote) break;
    isDoubled = true;
    at += 2;
  }
  const after = byteAt(at + 1);
  if (at + 1 >= textEnd || (after !== delimiter && after !== LF && after !== CR)) {
    if (ownBreaks > 0 && breaks === 0) runawayQuote = opening;
    return 0;
  }
  breaks += ownBreaks;
  quotedDelimiters += delimiters;
  if (breaks > MOST_BREAKS) return 0;
  if (isDoubled) setUndoubled(cell, opening + 1, at);
  else setCell(cell, opening + 1, at);
  sawQuotes = true;
  return at + 1;
}

/** Two stray quotes can swallow whole rows between them. Among five lines or more, some may be bad rows. */
function maySwallowRows(): bool {
  const ofWholeRows = breaks * (width - 1);
  return width > 1 && (quotedDelimiters === ofWholeRows || (breaks >= 4 && quotedDelimiters * 2 >= ofWholeRows));
}

function dropSpacesAfterDelimiters(first: usize, last: usize): void {
  for (let cell = first + CELL_BYTES; cell <= last; cell += CELL_BYTES) {
    const start = startOf(cell);
    const isBare = byteAt(start - 1) === delimiter;
    if (isBare && start < endOf(cell) && byteAt(start) === SPACE) setCell(cell, start + 1, endOf(cell));
  }
}

/**
 * Add the records that start from `record` up to `stop`, while they are plain and the grid has room. Gives where the
 * next one starts.
 */
export function split(record: usize, stop: usize): usize {
  const between = delimiter;
  // The marks that are still to come among the 64 bytes from `base`.
  let base = record;
  let marks = marksAt(base);
  runawayQuote = 0;
  while (record < stop && rows < mostRows && byteAt(record) !== commentStart) {
    const first = cellAt(rows, 0);
    const last = first + (width - 1) * CELL_BYTES;
    let cell = first;
    let start = record;
    let isVerbatim = !isSpaced;
    let at: usize;
    let byte: u32;
    breaks = 0;
    quotedDelimiters = 0;
    while (true) {
      while (marks === 0) {
        base += 64;
        if (base >= textEnd) return record;
        marks = marksAt(base);
      }
      at = base + <usize>ctz(marks);
      marks &= marks - 1;
      byte = byteAt(at);
      setCell(cell, start, at);
      if (byte !== between) {
        if (byte === LF || byte === CR) break;
        const opensCell = at === start || (at === start + 1 && byteAt(start) === SPACE);
        if (byte !== quote || !opensCell) return record;
        at = takeQuoted(cell, at);
        if (at === 0) return record;
        isVerbatim = false;
        const passed: u64 = at + 1 - base;
        if (passed < 64) marks &= u64.MAX_VALUE << passed;
        else marks = marksAt((base = at + 1));
        byte = byteAt(at);
        if (byte !== between) break;
      }
      if (cell === last) return record;
      cell += CELL_BYTES;
      start = at + 1;
    }
    // A return at the end of the text may be half of a line break.
    if (cell !== last || (byte === CR && at + 1 === textEnd)) return record;
    if (breaks > 0 && maySwallowRows()) return record;
    if (isSpaced) dropSpacesAfterDelimiters(first, last);
    if (!isOrdinary(first)) return record;
    addRow(line, isVerbatim);
    line += 1 + breaks;
    record = at + 1;
    if (byte === CR && byteAt(record) === LF) {
      record++;
      if (marks === 0) marks = marksAt((base = record));
      else marks &= marks - 1;
    }
  }
  return record;
}
