// What the cells of a column have shown. It is plain JSON, so that a batch can merge that of its files.
import { DATE_FORMATS, ISO, MICROSECOND_PLACES, readDate, type ReadDate } from "../../values/cells/dates.ts";
import { isMissing, MISSING_MARKERS, trimSpaces } from "../../values/cells/missing.ts";
import { type DecimalMark, MOST_SIGNIFICANT_DIGITS, readNumber } from "../../values/cells/numbers.ts";
import { DATE_STARTS, isPlainlyWords } from "../../values/cells/words.ts";
import type { InputOptions } from "../options.ts";

/** The cells, read with one decimal mark. */
export interface NumberEvidence {
  /** The most digits before the mark; 0 until a number is seen. */
  digits: number;
  scale: number;
  long: boolean;
  thousands: string;
  /** The first cell that is not such a number. */
  misfit: string | null;
}

export interface Evidence {
  readonly ".": NumberEvidence;
  readonly ",": NumberEvidence;
  /** The first cell that is another number with each mark, such as `1,234`. */
  twoWay: string | null;
  /** The date formats that every cell fits; null until a cell holds more than a missing-value marker. */
  dates: readonly string[] | null;
  /** The first cell that those formats read as different dates. */
  twoWayDate: string | null;
  time: boolean;
  zoned: boolean;
  markers: boolean;
  padded: boolean;
  formulas: boolean;
  /** How many cells are plainly words. Too low a count costs time, and changes no result. */
  words: number;
}

export function noEvidence(): Evidence {
  const numbers = (): NumberEvidence => ({ digits: 0, scale: 0, long: false, thousands: "", misfit: null });
  const flags = { time: false, zoned: false, markers: false, padded: false, formulas: false };
  return {
    ".": numbers(),
    ",": numbers(),
    twoWay: null,
    dates: null,
    twoWayDate: null,
    words: 0,
    ...flags,
  };
}

const SHOWN_CHARACTERS = 60;
const NO_DATES: readonly string[] = [];

export function dateFormatsFor({ dateFormat }: InputOptions): readonly string[] {
  return dateFormat === undefined ? DATE_FORMATS : [dateFormat, ...DATE_FORMATS.filter((format) => format === ISO)];
}

/** Whether the cell is a number with this mark. */
function observeNumber(evidence: NumberEvidence, text: string, mark: DecimalMark): boolean {
  const number = readNumber(text, mark);
  if (number === undefined) {
    evidence.misfit ??= text.slice(0, SHOWN_CHARACTERS);
    return false;
  }
  const { whole, fraction, thousands } = number;
  evidence.digits = Math.max(evidence.digits, whole.length);
  evidence.scale = Math.max(evidence.scale, fraction.length);
  if (!evidence.thousands.includes(thousands)) evidence.thousands += thousands;
  if (text.length > MOST_SIGNIFICANT_DIGITS) {
    evidence.long ||= (whole + fraction.replace(/(?<!0)0+$/, "")).replace(/^0+/, "").length > MOST_SIGNIFICANT_DIGITS;
  }
  return true;
}

const marksIn = (text: string): string => text.replace(/%-?.|[A-Za-z\d]/g, "");

const FORMATS_BY_MARKS = new Map<string, string[]>();

/** Of the usual formats, those that could read a text, by its spaces and punctuation. Trying all of them takes long. */
export function likelyFormats(text: string): readonly string[] {
  for (const format of FORMATS_BY_MARKS.size === 0 ? DATE_FORMATS.filter((each) => each !== ISO) : []) {
    FORMATS_BY_MARKS.set(marksIn(format), [...(FORMATS_BY_MARKS.get(marksIn(format)) ?? [ISO]), format]);
  }
  return FORMATS_BY_MARKS.get(marksIn(text)) ?? [ISO];
}

function observeDate(evidence: Evidence, text: string, formats: readonly string[]): void {
  const tried = evidence.dates ?? (formats === DATE_FORMATS ? likelyFormats(text) : formats);
  if (tried.length === 0) return;
  const dates = /\d/.test(text) && text.length < SHOWN_CHARACTERS ? tried.map((format) => readDate(text, format)) : [];
  // Nanoseconds need a wider type, which the table layer chooses when it looks closer.
  const read = dates.filter((date): date is ReadDate => date !== undefined && date.places <= MICROSECOND_PLACES);
  evidence.dates =
    read.length === tried.length ? tried : read.length === 0 ? NO_DATES : tried.filter((_, index) => dates[index]);
  if (read.some(({ iso }) => iso !== read[0]?.iso)) evidence.twoWayDate ??= text;
  evidence.time ||= read[0]?.time ?? false;
  evidence.zoned ||= read[0]?.zoned ?? false;
}

/** How markers and currencies may start. */
const DOUBTFUL_START = new RegExp(
  `^(?:[^A-Za-z]|[A-Z][A-Z$]|.\\s|kr|Fr|Rs|${MISSING_MARKERS.map((marker) => marker.slice(0, 2)).join("|")})|[^ -~]`,
);
const DATE_LETTERS = new Set(DATE_STARTS.split("|").map((start) => start.slice(0, 2)));

/** Whether every cell that starts with these two characters is plainly words. */
export function provesWords(start: string): boolean {
  return start.length === 2 && !DOUBTFUL_START.test(start) && !DATE_LETTERS.has(start.toLowerCase());
}

export function observeCell(evidence: Evidence, cell: string, formats: readonly string[]): void {
  if (cell === "") return;
  const text = trimSpaces(cell);
  evidence.padded ||= text.length < cell.length;
  evidence.formulas ||= "=+-@\t\r".includes(cell[0] as string);
  if (text === "") return;
  if (isMissing(text)) evidence.markers = true;
  else {
    if (isPlainlyWords(cell)) evidence.words++;
    observeDate(evidence, text, formats);
    const fits = [observeNumber(evidence["."], text, "."), observeNumber(evidence[","], text, ",")];
    if (fits[0] && fits[1] && /[.,]/.test(text)) evidence.twoWay ??= text;
  }
}

function mergeNumbers(a: NumberEvidence, b: NumberEvidence): NumberEvidence {
  const digits = Math.max(a.digits, b.digits);
  const scale = Math.max(a.scale, b.scale);
  return {
    digits,
    scale,
    long: a.long || b.long,
    thousands: [...new Set(a.thousands + b.thousands)].join(""),
    misfit: a.misfit ?? b.misfit,
  };
}

/** The evidence of one column that holds the cells of both, in turn. */
export function mergeEvidence(a: Evidence, b: Evidence): Evidence {
  const other = b.dates;
  return {
    ".": mergeNumbers(a["."], b["."]),
    ",": mergeNumbers(a[","], b[","]),
    twoWay: a.twoWay ?? b.twoWay,
    dates: a.dates && other ? a.dates.filter((format) => other.includes(format)) : (a.dates ?? other),
    twoWayDate: a.twoWayDate ?? b.twoWayDate,
    time: a.time || b.time,
    zoned: a.zoned || b.zoned,
    markers: a.markers || b.markers,
    padded: a.padded || b.padded,
    formulas: a.formulas || b.formulas,
    words: a.words + b.words,
  };
}
