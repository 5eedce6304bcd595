// A quick test for text that is surely no number, amount, date or missing value. Readers count such cells, so that a
// column of them needs no closer look. A reader may miss some, but must count no other.
import { SHORT_MONTHS } from "./dates.ts";
import { isMissing } from "./missing.ts";

export const WEEKDAYS = "mon|tue|wed|thu|fri|sat|sun";

/** What is or looks like a date starts with one of these, if it starts with a letter. */
export const DATE_STARTS = `${SHORT_MONTHS}|${WEEKDAYS}`;

/** How any other number or date may start. */
const VALUE_START = String.raw`[^A-Za-z]|[A-Z]{3}[^A-Za-z]|[A-Z]{1,2}\$|kr|Fr\.|Rs`;

const STARTS_AS_VALUE = new RegExp(`^(?:${VALUE_START})`);
const STARTS_AS_DATE = new RegExp(`^(?:${DATE_STARTS})`, "i");

/** For DuckDB: text with a digit that does not match this is plainly words. */
export const MAY_START_VALUE = `^(?:${VALUE_START}|(?i:${DATE_STARTS}))`;

export function isPlainlyWords(text: string): boolean {
  if (!/\d/.test(text)) return !isMissing(text.trim());
  return !STARTS_AS_VALUE.test(text) && !STARTS_AS_DATE.test(text);
}
