// The grammar of dates, by `strptime` formats. A text that a format takes here, DuckDB reads as the same date.
import { SluiceError } from "../values/errors.ts";

/** Stands for ISO 8601 where a format is wanted. */
export const ISO = "iso";

const MONTHS = "january february march april may june july august september october november december".split(" ");
const DAYS_OF_WEEK = "monday tuesday wednesday thursday friday saturday sunday".split(" ");

const shortened = (names: readonly string[]): string => names.map((name) => name.slice(0, 3)).join("|");
const inAnyCase = (pattern: string): string => pattern.replace(/[a-z]/g, (small) => `[${small}${small.toUpperCase()}]`);

export const SHORT_MONTHS = shortened(MONTHS);
export const SHORT_WEEKDAYS = shortened(DAYS_OF_WEEK);

/** The digits of a second that DuckDB's usual timestamp holds. */
export const MICROSECOND_PLACES = 6;

/** A field of digits has a least and a full width. */
type Field = readonly [least: number, full: number] | string;

/** What each letter of a format matches. */
const FIELDS = new Map<string, Field>([
  ...Array.from("mdHIMSUWV", (letter): [string, Field] => [letter, [1, 2]]),
  ["Y", [4, 4]],
  ["G", [4, 4]],
  ["y", [2, 2]],
  ["j", [1, 3]],
  ["g", [1, 3]],
  ["f", [1, 6]],
  ["n", [1, 9]],
  ["u", [1, 1]],
  ["w", [1, 1]],
  ["p", inAnyCase("am|pm")],
  ["b", inAnyCase(SHORT_MONTHS)],
  ["B", inAnyCase(MONTHS.join("|"))],
  ["a", inAnyCase(SHORT_WEEKDAYS)],
  ["A", inAnyCase(DAYS_OF_WEEK.join("|"))],
  ["z", String.raw`[+-]\d\d(?::?\d\d){0,2}`],
  ["Z", String.raw`[A-Za-z][\w/+-]*`],
]);

const SHORTHANDS: Record<string, string> = {
  h: "%b",
  T: "%H:%M:%S",
  X: "%H:%M:%S",
  x: "%Y-%m-%d",
  c: "%Y-%m-%d %H:%M:%S",
};

/** Weeks and the names of zones are left to DuckDB, which has the calendars for them. */
const SQL_ONLY = /[UWVGuwZ]/;

const DAY_FORMATS = [
  ...["/", "-", "."].flatMap((mark) => [`%d${mark}%m${mark}%Y`, `%m${mark}%d${mark}%Y`]),
  ...["%d/%m/%y", "%m/%d/%y", "%Y/%m/%d", "%Y.%m.%d", "%Y-%m-%d", "%d-%b-%Y", "%d-%b-%y"],
  ...["%b", "%B"].flatMap((month) => [`%d ${month} %Y`, `${month} %d, %Y`, `${month} %d %Y`]),
];
const TIME_FORMATS = ["", " %H:%M", " %H:%M:%S", " %I:%M %p", " %I:%M:%S %p"];

/** The formats that are tried when none is declared. Of two that differ only in order, day first comes first. */
export const DATE_FORMATS: readonly string[] = [
  ISO,
  ...DAY_FORMATS.flatMap((day) => TIME_FORMATS.map((time) => day + time)),
];

const punctuationOf = (text: string): string => text.replace(/%-?.|[A-Za-z\d]/g, "").replace(/ +/g, " ");

const BY_PUNCTUATION = new Map<string, string[]>();
for (const format of DATE_FORMATS.slice(1))
  BY_PUNCTUATION.set(punctuationOf(format), [...(BY_PUNCTUATION.get(punctuationOf(format)) ?? [ISO]), format]);

/** Those of `DATE_FORMATS` that have the text's spaces and punctuation. Trying all of them takes long. */
export const likelyFormats = (text: string): readonly string[] => BY_PUNCTUATION.get(punctuationOf(text)) ?? [ISO];

/** Whether day or month comes first, in a format that starts with both as numbers. */
export function orderOf(format: string): "day" | "month" | undefined {
  if (/^%-?d\W%-?m/.test(format)) return "day";
  return /^%-?m\W%-?d/.test(format) ? "month" : undefined;
}

/** Whether cells that fit both orders are taken in this format without proof: `03.04.2026` is day first. */
export const isCustomary = (format: string): boolean => format.startsWith("%d.%m.%Y");

/** For a format such as `%d/%m/%y %H:%M`, the one in which the two-digit year comes first. */
export const withYearFirst = (format: string): string => format.replace(/^%[dm]\/%[dm]\/%y/, "%y/%m/%d");

/** Whether the format's dates are digits alone, so that a number can be one. */
export const isAllDigits = (format: string): boolean => /^(%[YymdjHMS])+$/.test(format);

export interface DateType {
  readonly type: "date";
  readonly format: string;
}

export interface ParsedDate {
  /** ISO 8601, as the clock in its zone showed it. */
  readonly iso: string;
  /** Its offset from UTC, as it was written. */
  readonly zone?: string;
  readonly hasTime: boolean;
  /** How many digits of a second it has, not counting trailing zeros. */
  readonly places: number;
}

export interface DateParser {
  parse(trimmed: string): ParsedDate | undefined;
  /** Matches the texts that are laid out in the format. It does not check the calendar. */
  readonly pattern: string;
  /** The format's letters, such as `dmY`. */
  readonly letters: string;
}

/** There was no year 0. */
const YEAR = String.raw`[1-9]\d{3}|0[1-9]\d\d|00[1-9]\d|000[1-9]`;

const ISO_PATTERN =
  String.raw`(?<Y>${YEAR})-(?<m>\d\d)-(?<d>\d\d)(?:[T ](?<H>[01]\d|2[0-3]):(?<M>[0-5]\d)` +
  String.raw`(?::(?<S>[0-5]\d)(?:\.(?<f>\d+))?)?(?: ?(?<z>Z|UTC|[+-](?:0\d|1[0-4])(?::?[0-5]\d)?))?)?`;

const badFormat = (format: string, why: string): SluiceError =>
  new SluiceError("bad-date-format", `the date format ${JSON.stringify(format)} ${why}`);

/** A pattern with a group for each letter of the format. */
function patternOf(format: string): string {
  const tokens =
    format.replace(/%(.)/g, (whole, letter: string) => SHORTHANDS[letter] ?? whole).match(/%-?.| +|./gs) ?? [];
  const fieldAt = (index: number): Field | undefined =>
    tokens[index]?.startsWith("%") ? FIELDS.get(tokens[index].slice(-1)) : undefined;
  const parts = tokens.map((token, index) => {
    if (token.startsWith(" ")) return "[ \t]+";
    if (token === "%%" || !token.startsWith("%")) return token.slice(-1).replace(/[!-/:-@[-^`{-~]/, "\\$&");
    const field = fieldAt(index);
    if (field === undefined) throw badFormat(format, `has ${token}. It may use %${[...FIELDS.keys()].join(" %")}`);
    if (typeof field === "string") return `(?<${token.slice(-1)}>${field})`;
    // With no separator between two numbers, only their widths say where one ends.
    const touchesNumber = Array.isArray(fieldAt(index - 1)) || Array.isArray(fieldAt(index + 1));
    if (token.endsWith("Y")) return `(?<Y>${YEAR})`;
    return String.raw`(?<${token.slice(-1)}>\d{${field[touchesNumber ? 1 : 0]},${field[1]}})`;
  });
  return parts.join("");
}

const isLeap = (year: number): boolean => year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);

const daysInMonth = (year: number, month: number): number =>
  month === 2 ? 28 + Number(isLeap(year)) : 30 + ((month + (month >> 3)) & 1);

const two = (number: number): string => String(number).padStart(2, "0");

function dateOf(fields: Record<string, string | undefined>): ParsedDate | undefined {
  const { Y, y, m = "1", d = "1", j, M = "0", S = "0", p, z } = fields;
  const monthName = (fields.b ?? fields.B)?.toLowerCase();
  const fraction = fields.f ?? fields.g ?? fields.n;
  const clockHour = fields.H ?? fields.I;

  const year = Y ? Number(Y) : Number(y) + (Number(y) < 69 ? 2000 : 1900);
  let month = monthName ? MONTHS.findIndex((name) => name.startsWith(monthName)) + 1 : Number(m);
  let day = Number(j ?? d);
  while (j !== undefined && day > daysInMonth(year, month)) day -= daysInMonth(year, month++);
  const given = Number(clockHour ?? 0);
  const hour = p ? (given % 12) + (p.toUpperCase() === "PM" ? 12 : 0) : given;

  const isDay = month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
  const isHour = (p ?? fields.I) ? given >= 1 && given <= 12 : given <= 23;
  if (!isDay || !isHour || Number(M) > 59 || Number(S) > 59) return undefined;
  const hasTime = clockHour !== undefined;
  const clock = hasTime ? `T${two(hour)}:${two(Number(M))}:${two(Number(S))}${fraction ? `.${fraction}` : ""}` : "";
  const places = fraction === undefined ? 0 : fraction.replace(/(?<!0)0+$/, "").length;
  return { iso: `${String(year).padStart(4, "0")}-${two(month)}-${two(day)}${clock}`, zone: z, hasTime, places };
}

export function dateParser({ format }: DateType): DateParser {
  const source = format === ISO ? ISO_PATTERN : patternOf(format);
  const letters = Array.from(source.matchAll(/\(\?<(\w)>/g), ([, letter]) => letter).join("");
  let layout: RegExp | undefined;
  const parse = (text: string): ParsedDate | undefined => {
    const fields = (layout ??= new RegExp(`^${source}$`)).exec(text)?.groups;
    return fields && dateOf(fields);
  };
  return { parse, pattern: source.replace(/\(\?<\w>/g, "(?:"), letters };
}

/** Why a file's dates cannot be read in this format, if so. That takes more than a `cast` or `strptime` does. */
export function faultOfInputFormat(format: string): string | undefined {
  const unknown = format
    .match(/%-?./gs)
    ?.find((token) => token !== "%%" && !(token.slice(1) in SHORTHANDS) && !FIELDS.has(token.slice(-1)));
  if (unknown)
    return `has ${unknown}. It may use %${[...FIELDS.keys()].filter((letter) => !SQL_ONLY.test(letter)).join(" %")}`;
  const { letters } = dateParser({ type: "date", format });
  if (SQL_ONLY.test(letters)) return `has %${SQL_ONLY.exec(letters)?.[0]}, which only a cast step or strptime can read`;
  const isWhole = /y/i.test(letters) && new Set(letters).size === letters.length;
  return isWhole ? undefined : "must have a year and no part twice, as in %d/%m/%Y";
}
