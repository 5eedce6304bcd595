// What a date is, by `strptime` formats. Whatever is accepted here, DuckDB reads as the same date.
import { SluiceError } from "../errors.ts";

/** Stands for ISO 8601 where a format is wanted. */
export const ISO = "iso";

const MONTHS = "january february march april may june july august september october november december".split(" ");

export const SHORT_MONTHS = MONTHS.map((month) => month.slice(0, 3)).join("|");

/** For each letter of a format, the part of a date that it gives and its pattern. */
const TOKENS = new Map<string, readonly [part: string, pattern: string]>([
  ["Y", ["Y", "\\d{4}"]],
  ["y", ["y", "\\d\\d"]],
  ["m", ["m", "\\d\\d?"]],
  ["d", ["d", "\\d\\d?"]],
  ["H", ["H", "\\d\\d?"]],
  ["I", ["I", "\\d\\d?"]],
  ["M", ["M", "\\d\\d"]],
  ["S", ["S", "\\d\\d"]],
  ["f", ["f", "\\d{6}"]],
  ["g", ["f", "\\d{3}"]],
  ["p", ["p", "[AP]M"]],
  ["b", ["b", SHORT_MONTHS]],
  ["B", ["b", MONTHS.join("|")]],
]);

const DAYS = [
  ...["/", "-", "."].flatMap((mark) => [`%d${mark}%m${mark}%Y`, `%m${mark}%d${mark}%Y`]),
  ...["%d/%m/%y", "%m/%d/%y", "%Y/%m/%d", "%Y.%m.%d", "%Y-%m-%d", "%d-%b-%Y", "%d-%b-%y"],
  ...["%b", "%B"].flatMap((month) => [`%d ${month} %Y`, `${month} %d, %Y`, `${month} %d %Y`]),
];
const TIMES = ["", " %H:%M", " %H:%M:%S", " %I:%M %p", " %I:%M:%S %p"];

/** The spellings that are tried when none is given. Of two that differ only in order, day first comes first. */
export const DATE_FORMATS: readonly string[] = [ISO, ...DAYS.flatMap((day) => TIMES.map((time) => day + time))];

/** Whether day or month comes first, in a format that starts with both as numbers. */
export function orderOf(format: string): "day" | "month" | undefined {
  if (/^%-?d\W%-?m/.test(format)) return "day";
  return /^%-?m\W%-?d/.test(format) ? "month" : undefined;
}

/** Whether cells that fit both orders are taken in this format without proof: `03.04.2026` is day first. */
export function isCustomary(format: string): boolean {
  return format.startsWith("%d.%m.%Y");
}

const ISO_ZONE = String.raw`Z|[+-](?:0\d|1[0-4])(?::?[0-5]\d)?`;

/** Wraps the pattern of one part of a date. */
type Group = (part: string, pattern: string) => string;

const named: Group = (part, pattern) => `(?<${part}>${pattern})`;
const unnamed: Group = (_, pattern) => `(?:${pattern})`;

function isoSource(group: Group): string {
  const day = `${group("Y", "\\d{4}")}-${group("m", "\\d\\d")}-${group("d", "\\d\\d")}`;
  const seconds = `(?::${group("S", "[0-5]\\d")}(?:\\.${group("f", "\\d+")})?)?`;
  const clock = `${group("H", "[01]\\d|2[0-3]")}:${group("M", "[0-5]\\d")}${seconds}`;
  return `${day}(?:[T ]${clock}(?: ?${group("zone", `${ISO_ZONE}|UTC`)})?)?`;
}

function sourceOf(format: string, group: Group): string {
  if (format === ISO) return isoSource(group);
  const refusal = (why: string): SluiceError =>
    new SluiceError("bad-date-format", `input.dateFormat ${JSON.stringify(format)} ${why}`);
  const parts: string[] = [];
  const source = format.replace(/%-?(.)(?=(%?))|[!-$&-/:-@[-^`{-~]/gs, (whole, letter?: string, next?: string) => {
    if (letter === undefined) return `\\${whole}`;
    const token = TOKENS.get(letter);
    if (token === undefined) throw refusal(`has ${whole}. It may use %${[...TOKENS.keys()].join(" %")}`);
    const [part, pattern] = token;
    parts.push(part);
    // With nothing between two numbers, the first must have all its digits.
    return group(part, next ? pattern.replace("\\d?", "\\d") : pattern);
  });
  const hasYear = parts.includes("Y") || parts.includes("y");
  if (!hasYear || new Set(parts).size < parts.length)
    throw refusal("must have a year and no part twice, as in %d/%m/%Y");
  return source;
}

/** The layout of a format's dates, for DuckDB. It does not check the calendar. */
export function datePattern(format: string): string {
  return `${format === ISO ? "" : "(?i)"}${sourceOf(format, unnamed)}`;
}

const layouts = new Map<string, RegExp>();

export function layoutOf(format: string): RegExp {
  let layout = layouts.get(format);
  if (layout) return layout;
  layout = new RegExp(`^${sourceOf(format, named)}$`, format === ISO ? "" : "i");
  if (DATE_FORMATS.includes(format) || layouts.size < 2 * DATE_FORMATS.length) layouts.set(format, layout);
  return layout;
}

function daysInMonth(year: number, month: number): number {
  if (month === 2) return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
  return 30 + ((month + (month >> 3)) & 1);
}

export interface ReadDate {
  /** ISO 8601, with no zone. */
  readonly iso: string;
  readonly time: boolean;
  readonly zoned: boolean;
  /** How many digits of a second it has, not counting trailing zeros. */
  readonly places: number;
}

const two = (number: number): string => String(number).padStart(2, "0");

export function readDate(text: string, format: string): ReadDate | undefined {
  const parts = layoutOf(format).exec(text)?.groups;
  if (parts === undefined) return undefined;
  const { Y, y, m = "1", b, d = "1", H, I, M = "0", S = "0", f, p, zone } = parts;
  const year = Y ? Number(Y) : Number(y) + (Number(y) < 69 ? 2000 : 1900);
  const month = b ? MONTHS.findIndex((name) => name.startsWith(b.toLowerCase())) + 1 : Number(m);
  const day = Number(d);
  const hour = I ? (Number(I) % 12) + (p?.toUpperCase() === "PM" ? 12 : 0) : Number(H ?? 0);
  const isDay = year > 0 && month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
  const isHour = I ? Number(I) >= 1 && Number(I) <= 12 : hour <= 23;
  if (!isDay || !isHour || Number(M) > 59 || Number(S) > 59) return undefined;
  const time = (H ?? I) !== undefined;
  const clock = time ? `T${two(hour)}:${two(Number(M))}:${two(Number(S))}${f ? `.${f}` : ""}` : "";
  return {
    iso: `${String(year).padStart(4, "0")}-${two(month)}-${two(day)}${clock}`,
    time,
    zoned: zone !== undefined,
    places: f === undefined ? 0 : f.replace(/(?<!0)0+$/, "").length,
  };
}

/** The digits of a second that DuckDB's usual timestamp holds. */
export const MICROSECOND_PLACES = 6;
