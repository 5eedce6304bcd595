// A column's values, counted by what each could be. It is plain JSON, so that a batch can merge that of its files.
import { isNull, type Item, numeralOf, Spelled } from "../item.ts";
import { toJson } from "../json-write.ts";
import { DATE_FORMATS, ISO, layoutOf, readDate, type ReadDate, SHORT_MONTHS } from "./dates.ts";
import { isMissing, trimSpaces } from "./missing.ts";
import {
  DECIMAL_MARKS,
  type DecimalMark,
  PLAIN_DECIMAL,
  readAmount,
  readNumber,
  SEPARATORS,
  WEAK_SEPARATORS,
} from "./numbers.ts";
import { WEEKDAYS } from "./words.ts";

/** A text as a number under one decimal mark. */
export interface AsNumber {
  /** `plain` has no unit or exponent. `zeros` starts with a zero, as `007` does. */
  readonly form: "plain" | "amount" | "zeros";
  /** Its thousands are parted by spaces or points, and nothing else in it shows that it is a number. */
  readonly isWeak: boolean;
  readonly hasFraction: boolean;
}

/** What a value could be. Values with the same traits are counted together. */
export interface Traits {
  /** `cell` is text from an untyped format, and `string` is text in a format that also has numbers. */
  readonly kind: "blank" | "marker" | "number" | "date" | "cell" | "string" | "other";
  readonly numbers?: Partial<Record<DecimalMark, AsNumber>>;
  /** It is spelled as JSON spells a number. */
  readonly isDecimal?: boolean;
  /** It is another number under each mark: the mark that it holds. */
  readonly twoWay?: DecimalMark;
  readonly currency?: string;
  /** The formats in which it is a date; for a `date`, in which it is that date. */
  readonly formats?: readonly string[];
  /** Those formats read it as different dates. */
  readonly isTwoWayDate?: boolean;
  readonly time?: boolean;
  readonly zoned?: boolean;
  /** How many digits of a second it has, if more than six. */
  readonly places?: number;
  /** Its year is outside the range of a timestamp with nanoseconds. */
  readonly isFar?: boolean;
  /** It is no number or date, but is laid out like one of these. */
  readonly looksLike?: Likeness;
  /** How many digits it has, if it has nothing else. */
  readonly length?: number;
}

export interface Witness {
  readonly text: string;
  /** `line 4`. */
  readonly where: string;
}

export interface Kind extends Traits {
  readonly count: number;
  readonly first: Witness;
  /** Under each mark, the most digits before it and after it. */
  readonly widths: Record<DecimalMark, readonly [digits: number, scale: number]>;
}

/** In the order in which each kind was first seen. */
export type Tally = readonly Kind[];

export const DATE_LAYOUT = String.raw`(?:\d\d?|\d{4})[-/.]\d\d?[-/.]\d`;

const IS_DECIMAL = new RegExp(`^${PLAIN_DECIMAL}$`);
const SHORT_DATE = String.raw`(?:0?[1-9]|[12]\d|3[01])[-/.](?:0?[1-9]|[12]\d|3[01])[-/.](?:\d\d|\d{4})(?:\D|$)`;
const NAMED_DATE = String.raw`(?:(?:${WEEKDAYS})[a-z]*,? )?(?:\d\d?(?:st|nd|rd|th)?[- ]?)?(?:${SHORT_MONTHS})[a-z]*[-., ']*\d`;

/** Text that Sluice does not read as a value, but whose order as text is seldom the one that is meant. In any letter case. */
export const LIKENESSES = {
  date: `^(?:${SHORT_DATE}|${NAMED_DATE})`,
  time: String.raw`^(?:\d:\d\d|\d\d:\d\d.*[ap]\.?m)`,
  quantity: "^[-$€£]*\\d[\\d.,]* ?[a-z]{1,3}$",
};

export type Likeness = keyof typeof LIKENESSES;

const IS_LIKE = Object.entries(LIKENESSES).map(
  ([name, pattern]) => [name as Likeness, new RegExp(pattern, "i")] as const,
);

const NANOSECOND_YEARS = { first: 1678, last: 2261 };
const LONGEST_VALUE = 400;

type Widths = Kind["widths"];

/** Zeros count, as the numeral stands for others that have other digits in their place. */
function widthOf(numeral: string): [digits: number, scale: number] {
  const [, whole = "", fraction = "", power = "0"] = /(\d*)\.?(\d*)(?:e(.*))?$/i.exec(numeral) ?? [];
  return [Math.max(whole.length + Number(power), 1), Math.max(fraction.length - Number(power), 0)];
}

function numberTraits(text: string): [Partial<Traits>, Widths] {
  const numbers: Partial<Record<DecimalMark, AsNumber>> = {};
  const widths: Record<DecimalMark, [number, number]> = { ".": [0, 0], ",": [0, 0] };
  const numerals = new Set<string>();
  let currency: string | undefined;
  for (const decimal of DECIMAL_MARKS) {
    const style = { decimal, separators: SEPARATORS[decimal], zeros: false };
    const strict = readAmount(text, style);
    const amount = strict ?? readAmount(text, { ...style, zeros: true });
    if (amount === undefined) continue;
    const hasFraction = amount.numeral.includes(".");
    const isWeak = amount.thousands !== "" && WEAK_SEPARATORS.includes(amount.thousands);
    const form = !strict ? "zeros" : readNumber(text, decimal) ? "plain" : "amount";
    numbers[decimal] = { form, hasFraction, isWeak: isWeak && !hasFraction && !amount.currency };
    widths[decimal] = widthOf(amount.numeral);
    numerals.add(amount.numeral);
    currency = amount.currency;
  }
  if (numerals.size === 0) return [{}, widths];
  const twoWay = numerals.size < 2 ? undefined : text.includes(",") ? "," : ".";
  const length = /^\d+$/.test(text) ? text.length : undefined;
  return [{ numbers, twoWay, currency, length, isDecimal: IS_DECIMAL.test(text) }, widths];
}

function clockTraits({ iso, time, zoned, places }: ReadDate): Partial<Traits> {
  const year = Number(iso.slice(0, 4));
  const isFar = year < NANOSECOND_YEARS.first || year > NANOSECOND_YEARS.last;
  return { time, zoned, isFar, places: places > 6 ? places : undefined };
}

/** Counts values. Each that it is given may stand for many that only differ in ways that change no trait. */
export class Tallier {
  readonly #formats: readonly string[];
  /** Which formats fit depends only on a text's layout, and few layouts turn up. */
  readonly #formatsByLayout = new Map<string, readonly string[]>();
  readonly #kinds = new Map<string, Kind>();

  constructor(dateFormat: string | undefined) {
    this.#formats = [...new Set([dateFormat ?? ISO, ...DATE_FORMATS])];
  }

  /** Values are added in the order of their rows. */
  add(item: Item, isCell: boolean, count: number, where: () => string): void {
    const [traits, widths] = this.#traitsOf(item, isCell);
    const text = typeof item === "string" || item instanceof Spelled ? String(item) : toJson(item);
    const key = JSON.stringify(traits);
    const first = this.#kinds.get(key)?.first ?? { text: text.slice(0, 60), where: where() };
    this.#kinds.set(key, together(this.#kinds.get(key), { ...traits, count, first, widths }));
  }

  get tally(): Tally {
    return [...this.#kinds.values()];
  }

  #traitsOf(item: Item, isCell: boolean): [Traits, Widths] {
    const none: Widths = { ".": [0, 0], ",": [0, 0] };
    if (isNull(item)) return [{ kind: "blank" }, none];
    if (numeralOf(item) !== undefined) return [{ kind: "number" }, none];
    if (typeof item !== "string" && !(item instanceof Spelled)) return [{ kind: "other" }, none];
    const text = trimSpaces(String(item));
    if (isMissing(text)) return [{ kind: text === "" ? "blank" : "marker" }, none];
    const known = item instanceof Spelled && item.kind === "date" ? readDate(item.value, ISO) : undefined;
    if (known) {
      const formats = this.#datesOf(text).flatMap(([format, { iso }]) => (iso === known.iso ? [format] : []));
      return [{ kind: "date", formats, ...clockTraits(known) }, none];
    }
    const kind = isCell || item instanceof Spelled ? "cell" : "string";
    if (text.length > LONGEST_VALUE) return [{ kind }, none];
    const [numbers, widths] = numberTraits(text);
    const traits: Traits = { kind, ...numbers, ...this.#dateTraits(text) };
    const isValue = traits.numbers !== undefined || traits.formats !== undefined;
    return [isValue ? traits : { kind, looksLike: IS_LIKE.find(([, pattern]) => pattern.test(text))?.[0] }, widths];
  }

  #dateTraits(text: string): Partial<Traits> {
    const dates = this.#datesOf(text);
    const first = dates[0]?.[1];
    if (first === undefined) return {};
    const isTwoWayDate = dates.some(([, { iso }]) => iso !== first.iso);
    return { formats: dates.map(([format]) => format), isTwoWayDate, ...clockTraits(first) };
  }

  #datesOf(text: string): [string, ReadDate][] {
    const layout = text.replace(/\d/g, "1");
    const formats = this.#formatsByLayout.get(layout) ?? this.#formats.filter((each) => layoutOf(each).test(layout));
    this.#formatsByLayout.set(layout, formats);
    return formats.flatMap((format): [string, ReadDate][] => {
      const date = readDate(text, format);
      return date ? [[format, date]] : [];
    });
  }
}

function together(earlier: Kind | undefined, later: Kind): Kind {
  if (earlier === undefined) return later;
  const widest = (mark: DecimalMark): [number, number] => [
    Math.max(earlier.widths[mark][0], later.widths[mark][0]),
    Math.max(earlier.widths[mark][1], later.widths[mark][1]),
  ];
  return { ...earlier, count: earlier.count + later.count, widths: { ".": widest("."), ",": widest(",") } };
}

/** The tally of one column that holds the values of both, in turn. */
export function mergeTallies(a: Tally, b: Tally): Tally {
  const kinds = new Map<string, Kind>();
  for (const kind of [...a, ...b]) {
    const key = JSON.stringify({ ...kind, count: undefined, first: undefined, widths: undefined });
    kinds.set(key, together(kinds.get(key), kind));
  }
  return [...kinds.values()];
}
