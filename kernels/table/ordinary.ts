// Whether a well-formed row is surely data. One that may be blank, a note, a total or the header again is left
// to JavaScript.
import { byteAt, COLON, SPACE } from "./bytes";
import { CELL_BYTES, endOf, startOf, width } from "./grid";
import { startsWithLabel } from "./labels";

/** A table of "ink": nonzero for each byte that cannot be part of a white space character. */
export const INK: usize = memory.data(256);

/** The first few rows with only one filled cell always go to JavaScript, so that it knows the table has such rows. */
const LONE_CELLS_SHOWN: u32 = 8;

/** The header's cells, concatenated without their white space. */
let headerStart: usize = 0;
let headerEnd: usize = 0;
let loneCells: u32 = 0;

/** `start` is 0 for a file with no header. */
export function setHeader(start: usize, end: usize): void {
  headerStart = start;
  headerEnd = end;
  loneCells = 0;
}

export function isInk(at: usize): bool {
  return load<u8>(INK + byteAt(at)) !== 0;
}

function startsWithInk(cell: usize): bool {
  return startOf(cell) < endOf(cell) && isInk(startOf(cell));
}

function hasInk(cell: usize): bool {
  for (let at = startOf(cell); at < endOf(cell); at++) if (isInk(at)) return true;
  return false;
}

function mayBeHeader(row: usize): bool {
  let expected = headerStart;
  for (let cell = row; cell < row + width * CELL_BYTES; cell += CELL_BYTES) {
    for (let at = startOf(cell); at < endOf(cell); at++) {
      if (!isInk(at)) continue;
      if (expected === headerEnd || byteAt(at) !== byteAt(expected++)) return false;
    }
  }
  return expected === headerEnd;
}

/** Every note has a space, a colon or a sign such as ©. */
function mayBeNote(cell: usize): bool {
  for (let at = startOf(cell); at < endOf(cell); at++) {
    const byte = byteAt(at);
    if (byte === SPACE || byte === COLON || byte >= 0x80) return true;
  }
  return false;
}

function isFullEnough(row: usize): bool {
  let filled: usize = 0;
  for (let cell = row; cell < row + width * CELL_BYTES; cell += CELL_BYTES) {
    if (!hasInk(cell)) continue;
    if (filled !== 0 || width === 1) return true;
    filled = cell;
  }
  return filled !== 0 && !mayBeNote(filled) && ++loneCells > LONE_CELLS_SHOWN;
}

/** Whether the row's first non-empty cell starts with a total's label. */
function mayBeTotal(row: usize): bool {
  const last = row + (width - 1) * CELL_BYTES;
  let cell = row;
  while (cell < last && startOf(cell) === endOf(cell)) cell += CELL_BYTES;
  return startsWithLabel(startOf(cell), endOf(cell));
}

/** Whether a row is certainly data. `row` is the address of its first cell. */
export function isOrdinary(row: usize): bool {
  const startsFilled = startsWithInk(row);
  const isUnlikeHeader = headerStart === 0 || (startsFilled && byteAt(startOf(row)) !== byteAt(headerStart));
  if ((!isUnlikeHeader && mayBeHeader(row)) || mayBeTotal(row)) return false;
  return (startsFilled && width > 1 && startsWithInk(row + CELL_BYTES)) || isFullEnough(row);
}
