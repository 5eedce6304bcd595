// Strict JSON's strings, numbers and words. Each function returns the address after the value, or 0 to refuse it.
import { BACKSLASH, bitsOf, byteAt, digitsIn, equalTo, QUOTE, SPACE, ZERO } from "./bytes";
import { BOOLEANS, DIGITS, NULLS, NUMERALS, PLAIN_WORDS, SCALE, STRINGS } from "./json-slots";
import { isWordsAlone } from "./text-pattern";

/** For a number that is long or has an exponent: whether a double keeps it. If so its digits have been noted. */
declare function takeRareNumber(slot: usize, start: usize, end: usize): bool;
/** Whether every text that starts with these two bytes is plainly words. */
declare function startsWords(pair: u32): bool;

/** What `startsWords` said of each pair: 0 until it is asked, then 1 for no and 2 for yes. */
const PAIRS: usize = memory.data(1 << 16);

const MINUS: u32 = 45;
const POINT: u32 = 46;
const LONGEST_PLAIN_NUMBER: usize = 15;
/** From this many places on, DuckDB may print a number below one with an exponent. */
const TINY_PLACES: usize = 7;
// As little-endian words; "false" without its first letter.
const TRUE: u32 = 0x65757274;
const ALSE: u32 = 0x65736c61;
const NULL: u32 = 0x6c6c756e;

/** Set when a value is met that DuckDB might print another way. */
let sawIrregular = false;

export function noteIrregular(): void {
  sawIrregular = true;
}

/** Whether an irregular value was met since the last call. */
export function takeIrregular(): bool {
  const was = sawIrregular;
  sawIrregular = false;
  return was;
}

export function countOne(at: usize): void {
  store<u32>(at, load<u32>(at) + 1);
}

/** The code unit of a `\uXXXX`; over 0xffff when something else is there. */
function codeUnitAt(at: usize): u32 {
  if (load<u16>(at) !== 0x755c) return u32.MAX_VALUE;
  let unit: u32 = 0;
  for (let index = at + 2; index < at + 6; index++) {
    const digit = byteAt(index) - ZERO;
    const letter = (byteAt(index) | 0x20) - 0x61;
    if (digit > 9 && letter > 5) return u32.MAX_VALUE;
    unit = (unit << 4) | (digit <= 9 ? digit : letter + 10);
  }
  return unit;
}

function escapeEnd(at: usize): usize {
  const shortEscapes = i8x16(
    0x22,
    0x5c,
    0x62,
    0x66,
    0x6e,
    0x72,
    0x74,
    0x74,
    0x74,
    0x74,
    0x74,
    0x74,
    0x74,
    0x74,
    0x74,
    0x74,
  );
  if (v128.any_true(equalTo(shortEscapes, byteAt(at + 1)))) return at + 2;
  sawIrregular = true;
  if (byteAt(at + 1) === 0x2f) return at + 2;
  const unit = codeUnitAt(at);
  if (unit > 0xffff) return 0;
  if (unit >> 11 !== 0xd800 >> 11) return at + 6;
  return unit < 0xdc00 && codeUnitAt(at + 6) >> 10 === 0xdc00 >> 10 ? at + 12 : 0;
}

/** `start` is at the opening quote. A lone surrogate is refused. */
export function stringEnd(start: usize): usize {
  let at = start + 1;
  while (true) {
    const bytes = v128.load(at);
    const controls = i8x16.lt_u(bytes, i8x16.splat(<i8>SPACE));
    const stops = bitsOf(v128.or(controls, v128.or(equalTo(bytes, QUOTE), equalTo(bytes, BACKSLASH))));
    at += ctz(stops | 0x10000);
    if (stops === 0) continue;
    if (byteAt(at) === QUOTE) return at + 1;
    at = byteAt(at) === BACKSLASH ? escapeEnd(at) : 0;
    if (at === 0) return 0;
  }
}

function isWords(start: usize, end: usize): bool {
  if (start === end || byteAt(start) === BACKSLASH) return false;
  const pair = <u32>load<u16>(start);
  if (byteAt(PAIRS + pair) === 0) store<u8>(PAIRS + pair, startsWords(pair) ? 2 : 1);
  // An escaped digit has digits of its own.
  return byteAt(PAIRS + pair) === 2 || isWordsAlone(start, end);
}

export function takeString(start: usize, slot: usize): usize {
  const end = stringEnd(start);
  countOne(slot + STRINGS);
  if (end !== 0 && isWords(start + 1, end - 1)) countOne(slot + PLAIN_WORDS);
  return end;
}

function digitsEnd(start: usize): usize {
  return start + <usize>ctz(~bitsOf(digitsIn(v128.load(start))));
}

function longDigitsEnd(at: usize): usize {
  while (byteAt(at) - ZERO <= 9) at++;
  return at;
}

function takeRare(start: usize, first: usize, slot: usize): usize {
  let end = byteAt(first) === ZERO ? first + 1 : longDigitsEnd(first);
  if (byteAt(end) === POINT) end = longDigitsEnd(end + 1);
  if (byteAt(end - 1) === POINT) return 0;
  if ((byteAt(end) | 0x20) === 0x65) {
    const power = end + (byteAt(end + 1) === 0x2b || byteAt(end + 1) === MINUS ? 2 : 1);
    end = longDigitsEnd(power);
    if (end === power) return 0;
  }
  sawIrregular = true;
  return takeRareNumber(slot, start, end) ? end : 0;
}

export function takeNumber(start: usize, slot: usize): usize {
  const first = start + <usize>(byteAt(start) === MINUS);
  const isBelowOne = byteAt(first) === ZERO;
  const point = isBelowOne ? first + 1 : digitsEnd(first);
  const end = byteAt(point) === POINT ? digitsEnd(point + 1) : point;
  if (point === first || end === point + 1) return 0;
  countOne(slot + NUMERALS);
  if (end - first > LONGEST_PLAIN_NUMBER || (byteAt(end) | 0x20) === 0x65) return takeRare(start, first, slot);
  const places: usize = end > point ? end - point - 1 : 0;
  let scale = places;
  while (scale > 0 && byteAt(point + scale) === ZERO) scale--;
  const isMinusZero = isBelowOne && first > start && scale === 0;
  if (scale < places || isMinusZero || (isBelowOne && places >= TINY_PLACES)) sawIrregular = true;
  if (!isBelowOne) store<u32>(slot, max<u32>(load<u32>(slot, DIGITS), point - first), DIGITS);
  store<u32>(slot, max<u32>(load<u32>(slot, SCALE), scale), SCALE);
  return end;
}

export function takeWord(start: usize, slot: usize): usize {
  const isFalse = byteAt(start) === 0x66 && load<u32>(start + 1) === ALSE;
  if (isFalse || load<u32>(start) === TRUE) countOne(slot + BOOLEANS);
  else if (load<u32>(start) === NULL) countOne(slot + NULLS);
  else return 0;
  return start + (isFalse ? 5 : 4);
}
