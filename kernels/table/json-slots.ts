// The places in JSON items (the items themselves, a field, a list's elements), each with counts of what stood there.
// JavaScript makes them, and later turns them into a shape (lib/schema/shape.ts).
import { bitsOf } from "./bytes";

/** The place of the field whose key, quotes included, lies here; 0 if there may be no more places. */
declare function fieldAt(parent: usize, start: usize, end: usize): usize;
/** The place of a list's elements, or 0. */
declare function elementOf(parent: usize): usize;

// A place's numbers.
export const NULLS: usize = 0;
export const BOOLEANS: usize = 4;
export const NUMERALS: usize = 8;
export const STRINGS: usize = 12;
export const PLAIN_WORDS: usize = 16;
export const LISTS: usize = 20;
export const RECORDS: usize = 24;
export const DIGITS: usize = 28;
export const SCALE: usize = 32;
/** Of a field of the items: its column of the grid, or 0. */
export const COLUMN: usize = 36;
/** Of a field of the items: whether DuckDB would print some value of it otherwise than the file has it. */
export const IS_IRREGULAR: usize = 40;
/** The key as it was first spelled, with its quotes. */
export const KEY: usize = 44;
export const KEY_BYTES: usize = 48;
/** Which of its parent's records a field was last met in, which shows a repeated key. */
export const LAST_RECORD: usize = 52;
const ELEMENT: usize = 56;
/** Two guesses each: at the first field of the records here, and at the field after this one. */
export const FIRST_GUESSES: usize = 60;
export const NEXT_GUESSES: usize = 68;
/** Of a field of the items: whether its plain strings go into the grid without their quotes. */
export const IS_BARE: usize = 76;
/** Of such a field: whether it has had any other value. That goes in with the colon before it, as a tag. */
export const HAS_TAGS: usize = 80;
export const SLOT_BYTES: u32 = 84;

export function elementsSlot(list: usize): usize {
  if (load<u32>(list, ELEMENT) === 0) store<u32>(list, elementOf(list), ELEMENT);
  return load<u32>(list, ELEMENT);
}

export function hasKeyAt(field: usize, at: usize): bool {
  if (field === 0) return false;
  const key = load<u32>(field, KEY);
  const length = load<u32>(field, KEY_BYTES);
  for (let done: u32 = 0; done < length; done += 16) {
    const same = ctz(~bitsOf(i8x16.eq(v128.load(key + done), v128.load(at + done))));
    if (same < 16) return done + same >= length;
  }
  return true;
}

/** The field whose key lies here, when the first of these guesses was wrong. It becomes the first. */
export function lookUp(parent: usize, guesses: usize, start: usize, end: usize): usize {
  const second = <usize>load<u32>(guesses, 4);
  const field = hasKeyAt(second, start) ? second : fieldAt(parent, start, end);
  store<u32>(guesses, load<u32>(guesses), 4);
  store<u32>(guesses, field);
  return field;
}
