// A quick test for text that is surely no number, amount, date or missing value. Readers count such cells, so that a
// column of them needs no closer look. A reader may miss some, but must count no other.
import { SHORT_MONTHS } from "./dates.ts";
import { isMissing } from "./missing.ts";

/** A number or date that starts with a letter starts with a currency or a month. */
const VALUE_START = String.raw`[^A-Za-z]|[A-Z]{3}[^A-Za-z]|[A-Z]{1,2}\$|kr|Fr\.|Rs`;

const STARTS_AS_VALUE = new RegExp(`^(?:${VALUE_START})`);
const STARTS_AS_MONTH = new RegExp(`^(?:${SHORT_MONTHS})`, "i");

/** For DuckDB: text with a digit that does not match this is plainly words. */
export const MAY_START_VALUE = `^(?:${VALUE_START}|(?i:${SHORT_MONTHS}))`;

export function isPlainlyWords(text: string): boolean {
  if (!/\d/.test(text)) return !isMissing(text.trim());
  return !STARTS_AS_VALUE.test(text) && !STARTS_AS_MONTH.test(text);
}
