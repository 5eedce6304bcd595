// Strict JSON strings and numbers as bytes. Each function gives the index past the value, or `REFUSED`.
import { isPlainlyWords, provesWords } from "../../schema/words.ts";
import { numberItem, partsOf } from "../../values/numeral.ts";
import type { Shape } from "../../schema/shape.ts";

export const REFUSED = -1;

const SHORT_ESCAPES = new Uint8Array(256);
for (const byte of Buffer.from('"\\/bfnrt')) SHORT_ESCAPES[byte] = 1;

const HEX_DIGITS = Int8Array.from({ length: 256 }, (_, byte) => {
  const digit = Number.parseInt(String.fromCharCode(byte), 16);
  return Number.isNaN(digit) ? -1 : digit;
});

/** The code unit of a `\uXXXX`; negative when something else is there. */
function codeUnitAt(view: DataView, at: number): number {
  if (view.getUint16(at) !== 0x5c75) return REFUSED;
  let unit = 0;
  for (let index = at + 2; index < at + 6; index++) unit = (unit << 4) | (HEX_DIGITS[view.getUint8(index)] as number);
  return unit;
}

function escapeEnd(view: DataView, at: number): number {
  if (SHORT_ESCAPES[view.getUint8(at + 1)] === 1) return at + 2;
  const unit = codeUnitAt(view, at);
  if (unit < 0) return REFUSED;
  if (unit >> 11 !== 0xd800 >> 11) return at + 6;
  return unit < 0xdc00 && codeUnitAt(view, at + 6) >> 10 === 0xdc00 >> 10 ? at + 12 : REFUSED;
}

/** `start` is at the opening quote. A lone surrogate is refused. */
export function stringEnd(view: DataView, start: number): number {
  for (let at = start + 1; ;) {
    // Four bytes at a time: a byte's top bit comes out set if it is a control character, a quote or a backslash.
    const word = view.getInt32(at, true);
    const borrows = (word - 0x20202020) | ((word ^ 0x22222222) - 0x01010101) | ((word ^ 0x5c5c5c5c) - 0x01010101);
    const stops = borrows & ~word & 0x80808080;
    if (stops === 0) {
      at += 4;
      continue;
    }
    const bit = 24 - Math.clz32(stops & (~stops + 1));
    const byte = (word >> bit) & 0xff;
    at += bit >> 3;
    if (byte === 0x22) return at + 1;
    if (byte !== 0x5c || (at = escapeEnd(view, at)) < 0) return REFUSED;
  }
}

/** What `pairProvesWords` has said of each pair: 0 until it is asked, then 1 for no and 2 for yes. */
const PAIRS = new Uint8Array(1 << 16);

/** Whether every string that starts with these two bytes, the first lowest, is plainly words. */
export function pairProvesWords(pair: number): boolean {
  if (PAIRS[pair] === 0) {
    const start = String.fromCharCode(pair & 0xff, pair >> 8);
    PAIRS[pair] = !start.includes("\\") && provesWords(start) ? 2 : 1;
  }
  return PAIRS[pair] === 2;
}

/** Whether the string between these quotes is plainly words. It may say no wrongly, where that is quicker. */
export function isWords(bytes: Buffer, start: number, end: number): boolean {
  const first = bytes[start + 1] as number;
  if (first < 0x41) return false;
  if (pairProvesWords(first | ((bytes[start + 2] as number) << 8))) return true;
  const text = bytes.toString("utf8", start + 1, end - 1);
  return !text.includes("\\") && isPlainlyWords(text);
}

function digitsEnd(view: DataView, start: number): number {
  let at = start;
  while ((view.getUint8(at) - 0x30) >>> 0 <= 9) at++;
  return at;
}

/** For a number that is long or has an exponent. `mantissaEnd` is where any exponent starts. */
function rareNumberEnd(view: DataView, start: number, mantissaEnd: number, shape: Shape): number {
  let end = mantissaEnd;
  if ((view.getUint8(end) | 0x20) === 0x65) {
    const sign = view.getUint8(end + 1);
    const power = end + (sign === 0x2b || sign === 0x2d ? 2 : 1);
    if ((end = digitsEnd(view, power)) === power) return REFUSED;
  }
  const numeral = Buffer.from(view.buffer, start, end - start).toString("latin1");
  if (typeof numberItem(numeral) !== "number") return REFUSED;
  const { digits, exponent } = partsOf(numeral);
  return digits.length + exponent <= shape.digits && -exponent <= shape.scale ? end : REFUSED;
}

/** Refuses a number that a double would change, and one with more digits on either side than `shape` has seen. */
export function numberEnd(view: DataView, start: number, shape: Shape): number {
  const first = view.getUint8(start) === 0x2d ? start + 1 : start;
  const isFraction = view.getUint8(first) === 0x30;
  const point = isFraction ? first + 1 : digitsEnd(view, first);
  if (point === first) return REFUSED;
  let end = point;
  let scale = 0;
  if (view.getUint8(point) === 0x2e) {
    end = digitsEnd(view, point + 1);
    scale = end - point - 1;
    if (scale === 0) return REFUSED;
    while (scale > shape.scale && view.getUint8(point + scale) === 0x30) scale--;
  }
  if (end - first > 15 || (view.getUint8(end) | 0x20) === 0x65) return rareNumberEnd(view, start, end, shape);
  return scale <= shape.scale && (isFraction || point - first <= shape.digits) ? end : REFUSED;
}
