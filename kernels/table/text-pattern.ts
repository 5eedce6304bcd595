// Quick tests that classify text cells for the column statistics.
import { BACKSLASH, bitsOf, byteAt, digitsIn, equalTo, firstBytes, SPACE, ZERO } from "./bytes";
import { isInk } from "./ordinary";

/** For each byte, the length of the longest missing-value marker that starts with it. */
export const MARKER_STARTS: usize = memory.data(256);

const MINUS: u32 = 45;

function isDigit(byte: u32): bool {
  return byte - ZERO <= 9;
}

function asciiLettersIn(bytes: v128): v128 {
  const fromA = i8x16.sub(v128.or(bytes, i8x16.splat(0x20)), i8x16.splat(0x61));
  return i8x16.lt_u(fromA, i8x16.splat(26));
}

/** False only for a trimmed cell that is neither a marker nor a plain number. */
export function mayBeValue(start: usize, length: u32): bool {
  const first = byteAt(start);
  if (length <= byteAt(MARKER_STARTS + first)) return true;
  if (!isDigit(first) && first !== MINUS) return false;
  return isDigit(byteAt(start + length - 1)) && !v128.any_true(asciiLettersIn(firstBytes(start, min(length, 16))));
}

/** Whether a cell is longer than so many bytes, even with its white space off and any JSON escapes undone. */
function outgrows(length: usize, start: usize, end: usize): bool {
  const mayHaveEscape = v128.any_true(equalTo(firstBytes(start, <i32>length + 1), BACKSLASH));
  return end - start > length && isInk(start + length) && !mayHaveEscape;
}

/** Whether a trimmed cell has no digit, and is no marker whatever white space is taken off it. */
export function isWordsAlone(start: usize, end: usize): bool {
  const marker = <usize>byteAt(MARKER_STARTS + byteAt(start));
  if (!isInk(start) || (marker > 0 && !outgrows(marker, start, end))) return false;
  for (let at = start; at < end; at += 16) {
    if (v128.any_true(digitsIn(firstBytes(at, <i32>min<usize>(end - at, 16))))) return false;
  }
  return true;
}

/** As `outlineOf` in lib/formats/delimited/profile.ts: a byte for each of the first three runs. */
export function outlineOf(start: usize, end: usize): u32 {
  let outline: u32 = 1;
  let at = start;
  while (at < end && outline < 0x1000000) {
    const byte = byteAt(at);
    const isLetter = (byte | 0x20) - 0x61 < 26 || byte >= 0x80;
    if (!isLetter && !isDigit(byte)) {
      outline = (outline << 8) | byte;
      at++;
      continue;
    }
    outline = (outline << 8) | (isLetter ? 0x61 : 0x39);
    for (let length: u32 = 16; length === 16 && at < end; at += length) {
      const bytes = v128.load(at);
      // The top bit of a byte past ASCII is set already.
      const run = isLetter ? v128.or(v128.or(asciiLettersIn(bytes), equalTo(bytes, SPACE)), bytes) : digitsIn(bytes);
      length = ctz(~bitsOf(run));
    }
  }
  return outline;
}
