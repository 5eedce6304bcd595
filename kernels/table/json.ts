// Checks lines of strict JSON, counts the values at each path, and puts into the grid each line (column 0) and the
// fields of it that are wanted. A missing field is an empty cell.
import { BACKSLASH, bitsOf, byteAt, COLON, CR, equalTo, LF, QUOTE, SPACE } from "./bytes";
import { addRow, CELL_BYTES, cellAt, mostRows, rows, setCell, width } from "./grid";
import { COLUMN, elementsSlot, FIRST_GUESSES, hasKeyAt, IS_IRREGULAR, KEY_BYTES, LAST_RECORD } from "./json-slots";
import { HAS_TAGS, IS_BARE, LISTS, lookUp, NEXT_GUESSES, RECORDS } from "./json-slots";
import { countOne, noteIrregular, stringEnd, takeIrregular, takeNumber, takeString, takeWord } from "./json-scalars";

const TAB: u32 = 9;
const COMMA: u32 = 44;
const NINE: u32 = 57;
const OPEN_LIST: u32 = 91;
const CLOSE_LIST: u32 = 93;
const OPEN_RECORD: u32 = 123;
const CLOSE_RECORD: u32 = 125;
const MARK_START: u32 = 0xef;

let isTrusted = false;

/** Trusted lines were validated earlier, so they are only split into fields, and nested values are skipped. */
export function trustLines(trusts: bool): void {
  isTrusted = trusts;
}

// Each function that takes a value returns the address after it, or 0 to refuse it. None reads past a line feed.

function takeValue(start: usize, slot: usize): usize {
  const byte = byteAt(start);
  if (byte === QUOTE) return takeString(start, slot);
  if (byte <= NINE) return takeNumber(start, slot);
  if (byte !== OPEN_RECORD && byte !== OPEN_LIST) return takeWord(start, slot);
  if (isTrusted) return passNested(start);
  return byte === OPEN_RECORD ? takeRecord(start, slot, 0) : takeList(start, slot);
}

function passNested(at: usize): usize {
  noteIrregular();
  let depth = 0;
  do {
    const byte = byteAt(at);
    if (byte === LF || isBlank(byte)) return 0;
    depth += <i32>((byte | 0x20) === OPEN_RECORD) - <i32>((byte | 0x20) === CLOSE_RECORD);
    at = byte === QUOTE ? stringEnd(at) : at + 1;
  } while (depth > 0 && at !== 0);
  return at;
}

function takeList(at: usize, slot: usize): usize {
  countOne(slot + LISTS);
  if (byteAt(at + 1) === CLOSE_LIST) return at + 2;
  const elements = elementsSlot(slot);
  if (elements === 0) return 0;
  do at = takeValue(at + 1, elements);
  while (at !== 0 && byteAt(at) === COMMA);
  return at !== 0 && byteAt(at) === CLOSE_LIST ? at + 1 : 0;
}

/** A string that is not empty, has no escape, and starts like neither a tag nor a marked value (values/wire.ts). */
function isPlainString(start: usize, end: usize): bool {
  const first = byteAt(start + 1);
  if (byteAt(start) !== QUOTE || first === QUOTE || first === COLON || first === MARK_START) return false;
  for (let at = start; at < end; at += 16) {
    const escapes = bitsOf(equalTo(v128.load(at), BACKSLASH));
    if (escapes !== 0) return at + <usize>ctz(escapes) >= end;
  }
  return true;
}

function setField(row: usize, field: usize, start: usize, end: usize): void {
  const cell = row + load<u32>(field, COLUMN) * CELL_BYTES;
  if (load<u32>(field, IS_BARE) === 0) setCell(cell, start, end);
  else if (isPlainString(start, end)) setCell(cell, start + 1, end - 1);
  else {
    setCell(cell, start - 1, end);
    store<u32>(field, 1, HAS_TAGS);
  }
}

/** `row` is the first cell of an item's row, and 0 for a record inside an item. */
function takeRecord(at: usize, slot: usize, row: usize): usize {
  countOne(slot + RECORDS);
  if (byteAt(at + 1) === CLOSE_RECORD) return at + 2;
  const record = load<u32>(slot, RECORDS);
  let guesses = slot + FIRST_GUESSES;
  do {
    const key = at + 1;
    let field = <usize>load<u32>(guesses);
    if (hasKeyAt(field, key)) at = key + load<u32>(field, KEY_BYTES);
    else {
      at = byteAt(key) === QUOTE ? stringEnd(key) : 0;
      field = at === 0 ? 0 : lookUp(slot, guesses, key, at);
    }
    if (field === 0 || load<u32>(field, LAST_RECORD) === record || byteAt(at) !== COLON) return 0;
    store<u32>(field, record, LAST_RECORD);
    const value = at + 1;
    at = takeValue(value, field);
    if (at === 0) return 0;
    if (row !== 0 && load<u32>(field, COLUMN) !== 0) setField(row, field, value, at);
    if (row !== 0 && takeIrregular()) store<u32>(field, 1, IS_IRREGULAR);
    guesses = field + NEXT_GUESSES;
  } while (byteAt(at) === COMMA);
  return byteAt(at) === CLOSE_RECORD ? at + 1 : 0;
}

/** Takes the lines that start before `stop`, each of one value with no white space. Gives where the next starts, or 0. */
export function takeLines(at: usize, stop: usize, items: usize): usize {
  while (at < stop && rows < mostRows) {
    const row = cellAt(rows, 0);
    for (let column: u32 = 1; column < width; column++) setCell(row + column * CELL_BYTES, 0, 0);
    const end = byteAt(at) === OPEN_RECORD ? takeRecord(at, items, row) : takeValue(at, items);
    if (end === 0 || byteAt(end) !== LF) return 0;
    setCell(row, at, end);
    addRow(rows, true);
    at = end + 1;
  }
  return at;
}

export function countLines(start: usize, end: usize): u32 {
  let count: u32 = 0;
  for (let at = start; at < end; at += 16) {
    const length = <u32>min<usize>(end - at, 16);
    const inside = ~(u32.MAX_VALUE << length);
    count += popcnt(bitsOf(equalTo(v128.load(at), LF)) & inside);
  }
  return count;
}

function isBlank(byte: u32): bool {
  return byte === SPACE || byte === TAB;
}

function isPunctuation(byte: u32): bool {
  const isBracket = (byte | 0x20) === OPEN_RECORD || (byte | 0x20) === CLOSE_RECORD;
  return isBracket || byte === COMMA || byte === COLON || byte === LF;
}

/** Copies the string that opens at `start`, as far as its line goes. Returns the address after it. */
function copyString(to: usize, start: usize): usize {
  let at = start + 1;
  store<u8>(to, QUOTE);
  while (true) {
    const bytes = v128.load(at);
    v128.store(to + at - start, bytes);
    const stops = bitsOf(v128.or(equalTo(bytes, LF), v128.or(equalTo(bytes, QUOTE), equalTo(bytes, BACKSLASH))));
    at += ctz(stops | 0x10000);
    if (stops === 0) continue;
    if (byteAt(at) !== BACKSLASH) return byteAt(at) === QUOTE ? at + 1 : at;
    store<u8>(to + at - start + 1, byteAt(at + 1));
    at += byteAt(at + 1) === LF ? 1 : 2;
  }
}

/** Copies whole lines without carriage returns or blanks next to punctuation. The byte before `to` is a line feed. */
export function compact(to: usize, at: usize, end: usize): usize {
  while (at < end) {
    const byte = byteAt(at);
    if (byte === QUOTE) {
      const after = copyString(to, at);
      to += after - at;
      at = after;
    } else if (isBlank(byte)) {
      while (isBlank(byteAt(at))) at++;
      // A blank between two values must stay, or `1 2` would become a number.
      if (!isPunctuation(byteAt(to - 1)) && !isPunctuation(byteAt(at)) && byteAt(at) !== CR) store<u8>(to++, SPACE);
    } else if (byte === CR && byteAt(at + 1) === LF) at++;
    else store<u8>(to++, byteAt(at++));
  }
  return to;
}
