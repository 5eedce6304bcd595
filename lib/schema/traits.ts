// What one cell could be, judged by itself.
import { isNull, type Item, numeralOf, Spelled } from "../values/item.ts";
import { ISO, MICROSECOND_PLACES, type ParsedDate, SHORT_MONTHS, SHORT_WEEKDAYS, withYearFirst } from "./dates.ts";
import { isMissing, trimSpaces } from "./missing.ts";
import { bareDecimal, DECIMAL_MARKS, type DecimalMark, HAS_EXPONENT, MOST_SIGNIFICANT_DIGITS } from "./numbers.ts";
import { datesIn, parseDate, parserFor } from "./parse.ts";
import { isPlainlyWords } from "./words.ts";

/** A text as a number under one decimal mark. */
export interface NumberTraits {
  /** `plain` has no unit or exponent. `zeros` starts with a zero, as `007` does. */
  readonly form: "plain" | "amount" | "zeros";
  readonly thousands: string;
  readonly hasFraction: boolean;
}

/** All that type inference asks of a cell. It is plain JSON, and a flag is absent where it does not hold. */
export interface CellTraits {
  /**
   * - `number`, `date`: its format stores it as one.
   * - `cell`: text from a format that has only text. `string`: text from one that also has numbers.
   * - `skipped`: text with letters that the scanner counted without parsing it.
   * - `other`: a boolean, list or record.
   */
  readonly kind: "blank" | "marker" | "number" | "date" | "cell" | "string" | "skipped" | "other";
  readonly isPadded?: true;
  /** It starts with a character at which a spreadsheet would run it. */
  readonly startsFormula?: true;
  readonly isWords?: true;

  /** For each mark under which it is a number. */
  readonly numbers?: Partial<Record<DecimalMark, NumberTraits>>;
  /** It is another number under each mark, as `1,234` is. This is the mark that it holds. */
  readonly ambiguousMark?: DecimalMark;
  readonly currency?: string;
  /** It is written as JSON writes a number. */
  readonly isBareDecimal?: true;
  /** Such as `1e-05` or `2.5E7`, as programs print floating point. `12E3` may be a code. */
  readonly isScientific?: true;
  /** It has nothing but digits. */
  readonly isDigits?: true;
  /** It has over 15 significant digits. */
  readonly isLong?: true;
  /** Such as `1.1`, which may number a list. */
  readonly mayBeOutline?: true;

  /** The formats in which it is a date. For a stored date, those in which its text is that date. */
  readonly formats?: readonly string[];
  /** Those formats read it as different dates. */
  readonly isAmbiguousDate?: true;
  /** Such as `21/12/31`, which is also a date if its first number is the year. */
  readonly mayBeYearFirst?: true;
  readonly hasTime?: true;
  readonly hasZone?: true;
  /** Set if it has more digits of a second than six, or than nine. */
  readonly precision?: "nanosecond" | "finer";
  /** Its year is outside the range of a timestamp with nanoseconds. */
  readonly isFar?: true;
  /** Digits that fit the declared date format with a year such as 1001, and so are likelier an id. */
  readonly isUnlikelyDate?: true;

  /** It is no number or date, but resembles one. */
  readonly resembles?: Resemblance;
  /** It is numbers with this mark between them, as `1.2.3` is. */
  readonly seriesMark?: DecimalMark;
}

/** Under each mark, how many digits a number has before it and after it. */
export type Widths = Readonly<Record<DecimalMark, readonly [digits: number, scale: number]>>;

export const NO_WIDTHS: Widths = { ".": [0, 0], ",": [0, 0] };

export const DATE_LAYOUT = String.raw`(?:\d\d?|\d{4})[-/.]\d\d?[-/.]\d`;

const DAY = String.raw`(?:0?[1-9]|[12]\d|3[01])`;
const NAMED_DATE = String.raw`(?:(?:${SHORT_WEEKDAYS})[a-z]*,? )?(?:\d\d?(?:st|nd|rd|th)?[- ]?)?(?:${SHORT_MONTHS})[a-z]*[-., ']*\d`;

/** Text that Sluice does not read as a value, but whose order as text is seldom the one that is meant. In any letter case. */
export const RESEMBLANCES = {
  date: String.raw`^(?:${DAY}[-/.]${DAY}[-/.](?:\d\d|\d{4})(?:\D|$)|${NAMED_DATE})`,
  time: String.raw`^(?:\d:\d\d|\d\d:\d\d.*[ap]\.?m)`,
  quantity: String.raw`^[-$€£]*\d[\d.,]* ?[a-z]{1,3}$`,
};

export type Resemblance = keyof typeof RESEMBLANCES;

const RESEMBLES = Object.entries(RESEMBLANCES).map(
  ([name, pattern]) => [name as Resemblance, new RegExp(pattern, "i")] as const,
);

const IS_BARE_DECIMAL = new RegExp(`^${bareDecimal(".")}$`);
const STARTS_LIKE_DATE = new RegExp(`^${DATE_LAYOUT}`);
const NANOSECOND_YEARS = { first: 1678, last: 2261 };
/** The years with which databases say "always" and "never". */
const SENTINEL_YEARS = /^(0001|9999)/;
const NANOSECOND_PLACES = 9;
const LONGEST_VALUE = 400;

const flag = (holds: boolean): true | undefined => holds || undefined;

function widthOf(numeral: string): [digits: number, scale: number] {
  const [, whole = "", fraction = "", power = "0"] = /(\d*)\.?(\d*)(?:e(.*))?$/i.exec(numeral) ?? [];
  return [Math.max(whole.length + Number(power), 1), Math.max(fraction.length - Number(power), 0)];
}

function significantDigits(numeral: string): number {
  const [whole = "", fraction = ""] = numeral.replace("-", "").split(".");
  return (whole + fraction.replace(/(?<!0)0+$/, "")).replace(/^0+/, "").length;
}

const NUMBER_PARSERS = DECIMAL_MARKS.map((decimal) => parserFor({ type: "number", decimal, takesLeadingZeros: true }));

export function numberTraits(text: string): [Omit<CellTraits, "kind">, Widths] {
  const numbers: Partial<Record<DecimalMark, NumberTraits>> = {};
  const widths = { ...NO_WIDTHS };
  const [point, comma] = DECIMAL_MARKS.map((mark, index) => {
    const number = NUMBER_PARSERS[index]?.parse(text);
    if (number === undefined) return undefined;
    const { numeral, isPlain, thousands } = number;
    const form = isPlain ? "plain" : /^[-+]?0\d/.test(numeral) ? "zeros" : "amount";
    numbers[mark] = { form, thousands, hasFraction: numeral.includes(".") };
    widths[mark] = widthOf(numeral);
    return number;
  });
  const number = point ?? comma;
  if (number === undefined) return [{}, NO_WIDTHS];
  const isAmbiguous = point !== undefined && comma !== undefined && point.numeral !== comma.numeral;
  const traits: Partial<CellTraits> = {
    numbers,
    ambiguousMark: isAmbiguous ? (text.includes(",") ? "," : ".") : undefined,
    currency: number.currency,
    isBareDecimal: flag(IS_BARE_DECIMAL.test(text)),
    isScientific: flag(/^-?\d+(?:[.,]\d+e[-+]?|e[-+])\d+$/i.test(text)),
    isDigits: flag(/^\d+$/.test(text)),
    isLong: flag(number.isPlain && significantDigits(number.numeral) > MOST_SIGNIFICANT_DIGITS),
    mayBeOutline: flag(/^[1-9]\d?\.\d$/.test(text)),
  };
  return [traits, widths];
}

function clockTraits({ iso, hasTime, zone, places }: ParsedDate): Partial<CellTraits> {
  const year = Number(iso.slice(0, 4));
  return {
    hasTime: flag(hasTime),
    hasZone: flag(zone !== undefined),
    precision: places > NANOSECOND_PLACES ? "finer" : places > MICROSECOND_PLACES ? "nanosecond" : undefined,
    isFar: flag(year < NANOSECOND_YEARS.first || year > NANOSECOND_YEARS.last),
  };
}

function dateTraits(text: string, declared: string | undefined): Partial<CellTraits> {
  const dates = datesIn(text, declared);
  const [format, date] = dates[0] ?? [];
  if (format === undefined || date === undefined) return {};
  const clock = clockTraits(date);
  const hasShortYear = withYearFirst(format) !== format;
  return {
    formats: dates.map(([each]) => each),
    isAmbiguousDate: flag(dates.some(([, { iso }]) => iso !== date.iso)),
    mayBeYearFirst: flag(hasShortYear && parseDate(text, withYearFirst(format)) !== undefined),
    isUnlikelyDate: flag(clock.isFar === true && /^\d+$/.test(text) && !SENTINEL_YEARS.test(date.iso)),
    ...clock,
  };
}

/** What a cell's ends show, whatever stands between them. */
export function edgeTraits(cell: string): Pick<CellTraits, "isPadded" | "startsFormula"> {
  return { isPadded: flag(cell.startsWith(" ") || cell.endsWith(" ")), startsFormula: flag(/^[-=+@\t\r]/.test(cell)) };
}

export function traitsOfText(
  cell: string,
  kind: "cell" | "string",
  dateFormat: string | undefined,
): [CellTraits, Widths] {
  const text = trimSpaces(cell);
  const edges = edgeTraits(cell);
  if (isMissing(text)) return [{ kind: text === "" ? "blank" : "marker", ...edges }, NO_WIDTHS];
  const fitsFormat = dateFormat !== undefined && parseDate(text, dateFormat) !== undefined;
  if (!fitsFormat && isPlainlyWords(text)) return [{ kind, ...edges, isWords: true }, NO_WIDTHS];
  if (text.length > LONGEST_VALUE) return [{ kind, ...edges }, NO_WIDTHS];
  const [numbers, widths] = STARTS_LIKE_DATE.test(text) ? [{}, NO_WIDTHS] : numberTraits(text);
  const traits: CellTraits = { kind, ...edges, ...numbers, ...dateTraits(text, dateFormat) };
  if (traits.numbers ?? traits.formats) return [traits, widths];
  const resembles = RESEMBLES.find(([, pattern]) => pattern.test(text))?.[0];
  const seriesMark = /^\d+([.,])\d+(?:\1\d+)+$/.exec(text)?.[1] as DecimalMark | undefined;
  return [{ kind, ...edges, resembles, seriesMark }, NO_WIDTHS];
}

/** `isCell` if the item is from a format that has only text. */
export function traitsOfItem(item: Item, isCell: boolean, dateFormat: string | undefined): [CellTraits, Widths] {
  if (isNull(item)) return [{ kind: "blank" }, NO_WIDTHS];
  const numeral = numeralOf(item);
  if (numeral !== undefined) {
    const mayBeDate = dateFormat !== undefined && /^\d+$/.test(numeral);
    return [{ kind: "number", ...(mayBeDate && dateTraits(numeral, dateFormat)) }, NO_WIDTHS];
  }
  if (typeof item === "string") return traitsOfText(item, isCell ? "cell" : "string", dateFormat);
  if (!(item instanceof Spelled)) return [{ kind: "other" }, NO_WIDTHS];
  const stored = item.kind === "date" ? parseDate(item.value, ISO) : undefined;
  if (stored === undefined) return traitsOfText(item.text, "cell", dateFormat);
  const formats = datesIn(trimSpaces(item.text), dateFormat).flatMap(([format, { iso }]) =>
    iso === stored.iso ? format : [],
  );
  return [{ kind: "date", formats, ...clockTraits(stored) }, NO_WIDTHS];
}

/** Formats in which a cell's numbers cannot be told apart by their separators and their size. */
const IRREGULAR_FORMAT = /\d|%-?\w%|%[jzTXxc]|:(?!%[MS])|%-?[^HIMS]:/;

/**
 * Two cells that differ only in their digits usually have the same traits, if their leading zeros are the same. This says
 * which other digits matter in cells that are laid out like this one: `date`, those that decide the range of a day,
 * month or clock field; `exponent`, those of its exponent; `zeros`, its trailing zeros; or `all`.
 */
export function digitsThatMatter(
  cell: string,
  dateFormat: string | undefined,
): "date" | "exponent" | "zeros" | "all" | undefined {
  const layout = trimSpaces(cell).replace(/\d/g, "1");
  const fitsDeclared = dateFormat !== undefined && parseDate(layout, dateFormat.replace(/\d/g, "1")) !== undefined;
  if (fitsDeclared && (IRREGULAR_FORMAT.test(dateFormat) || numberTraits(layout)[0].numbers)) return "all";
  if (fitsDeclared || datesIn(layout).length > 0) return "date";
  if (HAS_EXPONENT.test(layout)) return "exponent";
  return layout.length > MOST_SIGNIFICANT_DIGITS && /^-?1[^A-Za-z]*1$/.test(layout) ? "zeros" : undefined;
}
