// A quick test for text that is surely no number, amount, date or missing value. Readers count such cells, so that a
// column of them needs no closer inspection. A reader may miss some, but must count no other.
import { ANY_CODE, SIGN_PATTERN, SIGN_START_PATTERN } from "./currencies.ts";
import { SHORT_MONTHS, SHORT_WEEKDAYS } from "./dates.ts";
import { isMissing, MISSING_MARKERS } from "./missing.ts";

/** A date that starts with a letter starts with one of these. */
const DATE_STARTS = `${SHORT_MONTHS}|${SHORT_WEEKDAYS}`;

/** How any other number or date may start. */
const VALUE_START = `[^A-Za-z]|${ANY_CODE}[^A-Za-z]|${SIGN_PATTERN}`;

const STARTS_AS_VALUE = new RegExp(`^(?:${VALUE_START})`);
const STARTS_AS_DATE = new RegExp(`^(?:${DATE_STARTS})`, "i");

/** For DuckDB: text with a digit that does not match this is plainly words. */
export const MAY_START_VALUE = `^(?:${VALUE_START}|(?i:${DATE_STARTS}))`;

export function isPlainlyWords(text: string): boolean {
  if (!/\d/.test(text)) return !isMissing(text.trim());
  return !STARTS_AS_VALUE.test(text) && !STARTS_AS_DATE.test(text);
}

/** Whether all of a column's cells are plainly words, or at least half of them. */
export function shareOfWords(words: number, cells: number): "all" | "most" | undefined {
  if (words === 0) return undefined;
  if (words === cells) return "all";
  return 2 * words >= cells ? "most" : undefined;
}

/** How markers and currencies may start. */
const DOUBTFUL_START = new RegExp(
  `^(?:[^A-Za-z]|[A-Z]{2}|.\\s|${SIGN_START_PATTERN}|${MISSING_MARKERS.map((marker) => marker.slice(0, 2)).join("|")})|[^ -~]`,
);
const DATE_LETTERS = new Set(DATE_STARTS.split("|").map((start) => start.slice(0, 2)));

/** Whether every cell that starts with these two characters is plainly words. */
export function provesWords(start: string): boolean {
  return start.length === 2 && !DOUBTFUL_START.test(start) && !DATE_LETTERS.has(start.toLowerCase());
}
