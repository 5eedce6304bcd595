// A slot counts the values found at one path in JSON items: the items themselves, a field, or a list's elements.
// JavaScript allocates the slots, and later turns them into a shape (lib/schema/shape.ts).
import { bitsOf } from "./bytes";

/** The slot of the field whose key, quotes included, is in these bytes; 0 if the limit on slots is reached. */
declare function fieldAt(parent: usize, start: usize, end: usize): usize;
/** The slot of a list's elements; 0 if the limit on slots is reached. */
declare function elementOf(parent: usize): usize;

// The offsets of a slot's 32-bit fields.
export const NULLS: usize = 0;
export const BOOLEANS: usize = 4;
export const NUMERALS: usize = 8;
export const STRINGS: usize = 12;
export const PLAIN_WORDS: usize = 16;
export const LISTS: usize = 20;
export const RECORDS: usize = 24;
export const DIGITS: usize = 28;
export const SCALE: usize = 32;
/** For a top-level field: its column in the grid, or 0. */
export const COLUMN: usize = 36;
/** For a top-level field: whether DuckDB would print any of its values differently from the file. */
export const IS_IRREGULAR: usize = 40;
/** The key as it was first written, with its quotes. */
export const KEY: usize = 44;
export const KEY_BYTES: usize = 48;
/** The number of the last record that had this field. It is used to detect a repeated key. */
export const LAST_RECORD: usize = 52;
const ELEMENT: usize = 56;
/** Two cached predictions each, of the first field of a record here and of the field that follows this one. */
export const FIRST_GUESSES: usize = 60;
export const NEXT_GUESSES: usize = 68;
/** For a top-level field: whether its plain strings go into the grid without their quotes. */
export const IS_BARE: usize = 76;
/** For a bare field: whether it has had any other value. Such a value keeps the colon before it, as a tag. */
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

/** Finds the field for a key after the first prediction missed, and makes it the first prediction. */
export function lookUp(parent: usize, guesses: usize, start: usize, end: usize): usize {
  const second = <usize>load<u32>(guesses, 4);
  const field = hasKeyAt(second, start) ? second : fieldAt(parent, start, end);
  store<u32>(guesses, load<u32>(guesses), 4);
  store<u32>(guesses, field);
  return field;
}
