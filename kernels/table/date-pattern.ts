// A fingerprint (the "detail") of the numbers in a date's text. Two cells with the same pattern and the same detail are
// valid in exactly the same date formats.
import { byteAt, COLON, ZERO } from "./bytes";

/** The cell has too many numbers for one detail. */
export const NO_DETAIL: u64 = u64.MAX_VALUE;

const MOST_NUMBERS = 9;
const BITS_A_NUMBER: u64 = 7;

function twoDigitsAt(at: usize): u32 {
  return 10 * (byteAt(at) - ZERO) + byteAt(at + 1) - ZERO;
}

/** How many of these bounds the number exceeds: 0, 12 months or hours, 14 zone hours, 23 hours, 28 days, 59 minutes. */
function rangeOf(number: u32): u32 {
  const small = <u32>(number > 0) + <u32>(number > 12) + <u32>(number > 14);
  return small + <u32>(number > 23) + <u32>(number > 28) + <u32>(number > 59);
}

/** Four digits are a year, or a zone's hours and minutes. */
function kindOfFour(at: usize): u32 {
  const high = twoDigitsAt(at);
  const low = twoDigitsAt(at + 2);
  const isLeap = ((low === 0 ? high : low) & 3) === 0;
  const isZone = high <= 14 && low <= 59;
  const year = 100 * high + low;
  const isFar = year < 1678 || year > 2261;
  return <u32>(year === 0) + 2 * <u32>isLeap + 4 * <u32>isZone + 8 * <u32>isFar;
}

/** 0 if a fraction of a second fits microseconds, 1 if it needs nanoseconds, and 2 if it is finer. */
function precisionOf(at: usize, length: usize): u32 {
  while (length > 0 && byteAt(at + length - 1) === ZERO) length--;
  return <u32>(length > 6) + <u32>(length > 9);
}

/** `digits` has a bit for each digit of the cell at `start`. */
export function dateDetail(start: usize, digits: u32): u64 {
  let byRange: u64 = 0;
  // Whether a day past the 28th exists depends on the month and the year, so then the numbers count as they are.
  let byValue: u64 = 0;
  let isMonthEnd = false;
  // Swapping day and month changes nothing when they are the same.
  let firstTwo: u32 = 1;
  let left = <u64>digits;
  for (let count = 0; left !== 0; count++) {
    if (count === MOST_NUMBERS) return NO_DETAIL;
    const offset = ctz(left);
    const length = <usize>ctz(~(left >> offset));
    const at = start + <usize>offset;
    left &= left + ((<u64>1) << offset);
    let range: u32;
    let value: u32;
    if (length > 2) value = range = length === 4 ? kindOfFour(at) : precisionOf(at, length);
    else {
      const number = length === 2 ? twoDigitsAt(at) : byteAt(at) - ZERO;
      if (offset > 0 && byteAt(at - 1) === COLON) value = range = <u32>(number > 59);
      else if (byteAt(at + length) === COLON) value = range = rangeOf(number);
      else {
        range = rangeOf(number);
        value = number;
        if (number - 29 <= 2) isMonthEnd = true;
        if (firstTwo < 0x10000) firstTwo = (firstTwo << 8) | number;
      }
    }
    byRange = (byRange << BITS_A_NUMBER) | range;
    byValue = (byValue << BITS_A_NUMBER) | value;
  }
  if (isMonthEnd) return (byValue << 1) | 1;
  return (byRange << 2) | (2 * <u64>((firstTwo & 0xff) === ((firstTwo >> 8) & 0xff)));
}
