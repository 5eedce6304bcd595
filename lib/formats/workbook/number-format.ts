// A spreadsheet stores dates, times and codes as numbers. Only a cell's format, such as `dd/mm/yyyy`, tells them apart.
import { isDateFormat, isValidFormat } from "numfmt";

export const GENERAL = "General";
export const DAY_FORMAT = "yyyy-mm-dd";
export const MOMENT_FORMAT = "yyyy-mm-dd hh:mm:ss";
export const TIME_FORMAT = "hh:mm:ss";
export const DURATION_FORMAT = "[h]:mm:ss";

const MOST_FORMAT_CHARACTERS = 255;

/** A `code` is padded with zeros, as `00000` pads a postcode. A `moment` is a day with a time. */
export type FormatKind = "number" | "code" | "day" | "moment" | "time" | "duration";

export function isSoundFormat(format: string): boolean {
  return format.length <= MOST_FORMAT_CHARACTERS && isValidFormat(format);
}

/** The part for positive numbers, less its literal text, colour and locale. */
function placeholdersOf(format: string): string {
  return format.replace(/"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]/gi, "").split(";")[0] ?? "";
}

export function kindOfFormat(format: string): FormatKind {
  if (!isSoundFormat(format)) return "number";
  const placeholders = placeholdersOf(format);
  if (/\[[hms]/i.test(placeholders)) return "duration";
  if (!isDateFormat(format)) return /^0[0 -]*0$/.test(placeholders) ? "code" : "number";
  if (!/[hs]/i.test(placeholders)) return "day";
  return /[dy]/i.test(placeholders) ? "moment" : "time";
}

const CURRENCY_CODES = "USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|INR|BRL|MXN|ZAR";
const CURRENCY = new RegExp(String.raw`\p{Sc}|\b(?:${CURRENCY_CODES})\b`, "u");

/** The currency that a format shows beside a number. */
export function currencyOfFormat(format: string): string | undefined {
  // In `[$€-407]` the dollar only opens the brackets, and `_€` is a space as wide as that sign.
  const shown = format.replace(/\[\$([^\]-]*)[^\]]*\]/g, " $1 ").replace(/_.|\\/g, "");
  return CURRENCY.exec(shown)?.[0];
}

export function formatOfPlaces(places: number, isGrouped = false): string {
  const whole = isGrouped ? "#,##0" : "0";
  return places === 0 ? whole : `${whole}.${"0".repeat(places)}`;
}

const DATE_TOKENS: Readonly<Record<string, string>> = {
  "%Y": "yyyy",
  "%y": "yy",
  "%m": "mm",
  "%-m": "m",
  "%b": "mmm",
  "%B": "mmmm",
  "%d": "dd",
  "%-d": "d",
  "%a": "ddd",
  "%A": "dddd",
  "%H": "hh",
  "%-H": "h",
  "%I": "hh",
  "%-I": "h",
  "%p": "AM/PM",
  "%M": "mm",
  "%S": "ss",
  ".%f": ".000",
  ".%g": ".000",
};

/** The format that shows a date as a pattern such as `%d/%m/%Y` does; undefined when there is none. */
export function formatOfDatePattern(pattern: string): string | undefined {
  const pieces = pattern.match(/\.%[fg]|%-?.|./gsu) ?? [];
  const hasUnknownToken = pieces.some((piece) => piece.startsWith("%") && !(piece in DATE_TOKENS));
  if (hasUnknownToken || !pattern.includes("%")) return undefined;
  // A bare slash or point would be shown as the reader's own separator.
  return pieces.map((piece) => DATE_TOKENS[piece] ?? (piece === ":" ? piece : `\\${piece}`)).join("");
}

const BUILT_IN: Readonly<Record<number, string>> = {
  1: "0",
  2: "0.00",
  3: "#,##0",
  4: "#,##0.00",
  9: "0%",
  10: "0.00%",
  11: "0.00E+00",
  15: "d-mmm-yy",
  16: "d-mmm",
  17: "mmm-yy",
  18: "h:mm AM/PM",
  19: "h:mm:ss AM/PM",
  20: "h:mm",
  22: "yyyy-mm-dd hh:mm",
  37: "#,##0 ;(#,##0)",
  38: "#,##0 ;[Red](#,##0)",
  39: "#,##0.00;(#,##0.00)",
  40: "#,##0.00;[Red](#,##0.00)",
  45: "mm:ss",
  46: DURATION_FORMAT,
};

/** A format that workbooks know by its number alone. Dates that follow the reader's country are shown as ISO 8601. */
export function builtInFormat(id: number): string {
  const isAmong = (first: number, last: number): boolean => id >= first && id <= last;
  if ([21, 32, 33, 47].includes(id)) return TIME_FORMAT;
  if (id === 14 || isAmong(27, 36) || isAmong(50, 58)) return DAY_FORMAT;
  return BUILT_IN[id] ?? GENERAL;
}
