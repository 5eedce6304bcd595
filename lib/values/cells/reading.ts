// What a column of text, or of mixed values, means: one rule for every format, before and after every step.
import { ISO, isCustomary, MICROSECOND_PLACES, orderOf } from "./dates.ts";
import { DECIMAL_MARKS, type DecimalMark, SEPARATORS, WEAK_SEPARATORS } from "./numbers.ts";
import type { Kind, Likeness, Tally, Witness } from "./tally.ts";

/** The part of a recipe's `input` that holds in every step. */
export interface SpellingOptions {
  readonly decimal?: DecimalMark;
  readonly dateFormat?: string;
  readonly types?: "infer" | "text";
}

/** What the rest of the file speaks for. It counts only where the column's own values leave a doubt. */
export interface Hints {
  readonly decimal?: DecimalMark;
  readonly dateFormat?: string;
}

/** How the numbers among a column's texts are written. */
export interface NumberReading {
  /** How many values are numbers, those stored as numbers included. */
  readonly count: number;
  readonly decimal: DecimalMark;
  readonly separators: string;
  /** Whether some text is one of them. */
  readonly inText: boolean;
  /** Whether a string that is spelled as JSON spells a number is one of them. Alone, such strings stay text. */
  readonly inStrings: boolean;
  /** Whether some text needs more than DuckDB's own cast: it has a unit, a separator or a decimal comma. */
  readonly isDressed: boolean;
  /** These cover every text that a cast would take. */
  readonly digits: number;
  readonly scale: number;
  readonly currencies: readonly string[];
  /** Set when either mark would fit: a text that shows it. */
  readonly doubt?: string;
  /** Whether the mark matters and was taken for want of a better one. */
  readonly isAssumed: boolean;
}

/** How the dates among a column's values are written. ISO 8601 always counts. */
export interface DateReading {
  readonly count: number;
  readonly format?: string;
  /** Whether some text is one of them in ISO 8601, and in `format`. */
  readonly inIso: boolean;
  readonly inFormat: boolean;
  readonly grain: "day" | "time" | "nanosecond";
  readonly zoned: boolean;
  /** Set when digits of a second cannot be kept: a text that has them. */
  readonly cut?: string;
  /** Set when day and month could be either way round: a text that shows it. */
  readonly doubt?: string;
}

export interface Reading {
  /** What over half of the filled values are. A column of markers alone is `missing`. */
  readonly meaning: "number" | "date" | "text" | "missing";
  /** Among numbers or dates, the first value that is not one. */
  readonly stray?: Witness;
  /** For text: why its order may not be the one that is wanted. */
  readonly caution?: string;
  /** Whether some text is empty or a marker such as N/A, and whether some is a marker. */
  readonly hasBlanks: boolean;
  readonly hasMarkers: boolean;
  /** Whether some number came from an untyped format as text. */
  readonly hasCells: boolean;
  readonly numbers: NumberReading;
  readonly dates: DateReading;
}

const countOf = (kinds: Tally): number => kinds.reduce((sum, { count }) => sum + count, 0);
const otherMark = (mark: DecimalMark): DecimalMark => (mark === "." ? "," : ".");

/** The texts that are numbers under one mark, and what that reading rests on. */
function underMark(filled: Tally, mark: DecimalMark, isKnown: boolean): { fits: Tally; takesWeak: boolean } {
  const written = filled.filter(({ numbers }) => numbers?.[mark] && numbers[mark].form !== "zeros");
  const provesMark = ({ numbers, twoWay }: Kind): boolean => numbers?.[mark]?.hasFraction === true && !twoWay;
  const takesWeak = isKnown || written.some(provesMark);
  return { fits: written.filter(({ numbers }) => takesWeak || !numbers?.[mark]?.isWeak), takesWeak };
}

/** Where dollars and pounds are written, a comma parts thousands. */
const POINT_CURRENCIES = ["USD", "GBP", "JPY", "INR", "CAD", "AUD", "NZD", "HKD", "SGD", "CNY"];

function chooseMark(filled: Tally, given: DecimalMark | undefined, hint: DecimalMark | undefined): MarkChoice {
  if (given) return { decimal: given, isAssumed: false };
  const [point, comma] = DECIMAL_MARKS.map((mark) => underMark(filled, mark, false).fits) as [Tally, Tally];
  const proves = (own: Tally, mark: DecimalMark): boolean => own.some(({ numbers }) => !numbers?.[otherMark(mark)]);
  const twoWay = filled.filter((kind) => kind.twoWay && kind.numbers?.["."]?.form !== "zeros");
  const isPointProven = proves(point, ".");
  const isCommaProven = proves(comma, ",");
  if (isPointProven !== isCommaProven) return { decimal: isPointProven ? "." : ",", isAssumed: false };
  const doubt = twoWay.find((kind) => point.includes(kind) && comma.includes(kind));
  if (isPointProven) {
    const decimal = countOf(point) === countOf(comma) ? (hint ?? ".") : countOf(point) > countOf(comma) ? "." : ",";
    return { decimal, doubt: doubt?.first.text, isAssumed: false };
  }
  if (hint) return { decimal: hint, isAssumed: false };
  const isCustom = twoWay.every((kind) => kind.twoWay === "," && POINT_CURRENCIES.includes(kind.currency ?? ""));
  const matters = twoWay.length > 0 || filled.some(({ numbers }) => numbers?.[","]?.isWeak);
  return { decimal: ".", doubt: isCustom ? undefined : doubt?.first.text, isAssumed: matters };
}

type MarkChoice = Pick<NumberReading, "decimal" | "doubt" | "isAssumed">;

/** Digits that all have one length, some with leading zeros, are codes: their order is the same as text. */
function isCodes(filled: Tally): boolean {
  const digits = filled.filter(({ length }) => length !== undefined);
  const lengths = new Set(digits.map(({ length }) => length));
  return lengths.size === 1 && digits.some(({ numbers }) => numbers?.["."]?.form === "zeros");
}

function readNumbers(filled: Tally, options: SpellingOptions, hints: Hints): [NumberReading, Tally] {
  const choice = chooseMark(filled, options.decimal, hints.decimal);
  const { decimal } = choice;
  const { fits, takesWeak } = underMark(filled, decimal, (options.decimal ?? hints.decimal) === decimal);
  const isBareString = (kind: Kind): boolean =>
    kind.kind === "string" && kind.isDecimal === true && (decimal === "." || !kind.twoWay);
  const inStrings = fits.some((kind) => kind.kind === "string" && !isBareString(kind));
  const texts = fits.filter((kind) => inStrings || !isBareString(kind));
  const numbers = [...filled.filter(({ kind }) => kind === "number"), ...texts];
  const separators = [...SEPARATORS[decimal]].filter((each) => takesWeak || !WEAK_SEPARATORS.includes(each));
  const isGrouped = ({ currency, numbers: of }: Kind): boolean => currency !== undefined && of?.[decimal] !== undefined;
  const reading = {
    ...choice,
    count: countOf(numbers),
    separators: fits.some(isGrouped) && !takesWeak ? SEPARATORS[decimal] : separators.join(""),
    inText: texts.length > 0,
    inStrings,
    isDressed: texts.some((kind) => !kind.isDecimal || (decimal === "," && kind.twoWay !== undefined)),
    digits: Math.max(0, ...filled.map(({ widths }) => widths[decimal][0])),
    scale: Math.max(0, ...filled.map(({ widths }) => widths[decimal][1])),
    currencies: [...new Set(texts.flatMap(({ currency }) => currency ?? []))],
  };
  return [reading, numbers];
}

/** The format that most of these texts fit, and a text that another format as good would read otherwise. */
function chooseFormat(texts: Tally, given: string | undefined, hint: string | undefined): FormatChoice {
  const order = given && orderOf(given);
  const formats = [...new Set(texts.flatMap((kind) => kind.formats ?? []))];
  const allowed = formats.filter((format) => !order || (orderOf(format) ?? order) === order);
  const fitting = (format: string): Tally => texts.filter((kind) => kind.formats?.includes(format));
  const most = Math.max(...allowed.map((format) => countOf(fitting(format))));
  const best = allowed.filter((format) => countOf(fitting(format)) === most);
  const preferred = best.find((format) => format === given) ?? best.find((format) => format === hint);
  const format = preferred ?? best.find(isCustomary) ?? best[0];
  if (format === undefined || format === given || order) return { format };
  const twoWay = fitting(format).find(({ isTwoWayDate }) => isTwoWayDate);
  const rival = twoWay?.formats?.find((other) => orderOf(other) !== orderOf(format));
  if (twoWay === undefined || rival === undefined) return { format };
  const isRivalProven = fitting(rival).some((kind) => !kind.formats?.includes(format));
  const isSettled = !best.includes(rival) || preferred !== undefined || isCustomary(format);
  return { format, doubt: isSettled && !isRivalProven ? undefined : twoWay.first.text };
}

type FormatChoice = Pick<DateReading, "format" | "doubt">;

const MOST_PLACES = 9;

function readDates(filled: Tally, options: SpellingOptions, hints: Hints): [DateReading, Tally] {
  const known = filled.filter(({ kind }) => kind === "date");
  const texts = filled.filter(({ kind, formats }) => kind !== "date" && formats !== undefined);
  const isIso = ({ formats = [] }: Kind): boolean => formats.includes(ISO) && formats[0] === ISO;
  const spelled = texts.filter((kind) => !isIso(kind));
  const likeliest = chooseFormat(spelled, options.dateFormat, hints.dateFormat);
  // A few doubtful dates among many in ISO 8601 are strays, and put the others in no doubt.
  const isOutnumbered = likeliest.doubt !== undefined && countOf(spelled) < countOf(texts.filter(isIso));
  const choice = isOutnumbered ? {} : likeliest;
  const inFormat = spelled.filter(({ formats }) => choice.format !== undefined && formats?.includes(choice.format));
  const dates = [...known, ...texts.filter(isIso), ...inFormat];
  const finest = dates.find(({ places = 0 }) => places > MICROSECOND_PLACES);
  const hasNanoseconds = finest !== undefined && !dates.some(({ isFar }) => isFar);
  const cut = hasNanoseconds ? dates.find(({ places = 0 }) => places > MOST_PLACES) : finest;
  const shared = known[0]?.formats?.find((format) => known.every(({ formats }) => formats?.includes(format)));
  const reading = {
    ...choice,
    format: choice.format ?? shared,
    // A date in another spelling is a stray among dates, and no reason to take the column for text.
    count: countOf([...known, ...texts]),
    inIso: texts.some(isIso),
    inFormat: inFormat.length > 0,
    grain: hasNanoseconds ? "nanosecond" : dates.some(({ time }) => time) ? "time" : "day",
    zoned: dates.some(({ zoned }) => zoned),
    cut: cut?.first.text,
  } as const;
  return [reading, dates];
}

/** Why the order of a column that is taken as text may mislead. */
function cautionFor(filled: Tally, numbers: Tally, dates: Tally): string | undefined {
  const isMost = (kinds: Tally): boolean => 2 * countOf(kinds) > countOf(filled);
  const shown = (kind: Kind | undefined): string => `${kind?.first.where} holds ${JSON.stringify(kind?.first.text)}`;
  const like = (likeness: Likeness): Tally => filled.filter(({ looksLike }) => looksLike === likeness);
  const likeDates = [...like("date"), ...filled.filter(({ formats }) => formats)];
  if (isMost(likeDates))
    return `${shown(likeDates[0])}, which may be a date. If it is, say how with input.dateFormat or a cast's format`;
  const [time] = like("time");
  if (time) return `${shown(time)}, which may be a time of day. If it is, read it with strptime`;
  if (isMost(like("quantity"))) return `${shown(like("quantity")[0])}, a number with letters after it, which is text`;
  const decimals = filled.filter(({ isDecimal, numbers: of }) => isDecimal || of?.["."]?.form === "zeros");
  const lengths = new Set(decimals.map(({ length }) => length));
  const isEven = lengths.size === 1 && !lengths.has(undefined);
  if (isMost(decimals)) return isEven ? undefined : `${shown(decimals[0])}, which is text. A cast makes it a number`;
  const values = numbers.length > 0 ? numbers : dates;
  if (values.length === 0) return undefined;
  const other = filled.find((kind) => !values.includes(kind));
  return `${shown(other)}, which is not ${values === numbers ? "a number" : "a date"} as others are`;
}

export function readingOf(tally: Tally, options: SpellingOptions, hints: Hints = {}): Reading {
  const filled = tally.filter(({ kind }) => kind !== "blank" && kind !== "marker");
  const [numbers, asNumbers] = readNumbers(filled, options, hints);
  const [dates, asDates] = readDates(filled, options, hints);
  const found = {
    hasBlanks: filled.length < tally.length,
    hasMarkers: tally.some(({ kind }) => kind === "marker"),
    hasCells: filled.some((each) => each.kind === "cell" && each.numbers !== undefined),
    numbers,
    dates,
  };
  const strayAmong = (values: Tally): Witness | undefined => filled.find((kind) => !values.includes(kind))?.first;
  const half = countOf(filled) / 2;
  if (filled.length === 0) return { ...found, meaning: "missing" };
  if (dates.count > half) return { ...found, meaning: "date", stray: strayAmong(asDates) };
  if (numbers.count > half && !isCodes(filled)) return { ...found, meaning: "number", stray: strayAmong(asNumbers) };
  return { ...found, meaning: "text", caution: cautionFor(filled, asNumbers, asDates) };
}

/** The reading of text that has not been looked at, or need not be. */
export const WORDS: Reading = { ...readingOf([], {}), meaning: "text" };
