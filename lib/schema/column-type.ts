// What a column's values mean, given its statistics and what is known of its formats. One rule serves a whole file, and
// the rows of it that reach a step.
import { inferDateFormat } from "./date-format.ts";
import { ISO } from "./dates.ts";
import { inferMark, isAssumed, numbersUnder } from "./decimal-mark.ts";
import { type Formats, isDoubtful, mergeZones } from "./formats.ts";
import { type DecimalMark, SEPARATORS, WEAK_SEPARATORS } from "./numbers.ts";
import { cellCount, type CellGroup, type ColumnStats, type Example, isFilled } from "./stats.ts";
import type { Resemblance } from "./traits.ts";

/** The numbers among a column's values. */
export interface InferredNumbers {
  /** Those that are stored as numbers included. */
  readonly count: number;
  readonly decimal: DecimalMark;
  /** The characters that may stand between thousands. */
  readonly separators: string;
  /** Whether some text is one of them. */
  readonly inText: boolean;
  /** Whether a string such as `"1.5"` is one of them. Alone, such strings stay text. */
  readonly inStrings: boolean;
  /** Whether some text needs more than DuckDB's own cast: it has a unit, a separator or a decimal comma. */
  readonly isFormatted: boolean;
  /** These cover every text that a cast would take. */
  readonly digits: number;
  readonly scale: number;
  /** Set if all are plain and not negative, and have so many digits before any point. Text then has their order. */
  readonly fixedDigits?: number;
  readonly currencies: readonly string[];
}

/** The dates among a column's values. ISO 8601 always counts. */
export interface InferredDates {
  readonly count: number;
  /** That of the others. */
  readonly format?: string;
  /** Whether some text is one of them in ISO 8601, and in `format`. */
  readonly inIso: boolean;
  readonly inFormat: boolean;
  readonly grain: "day" | "time" | "nanosecond";
  readonly hasZones: boolean;
  /** Set when digits of a second cannot be kept: a text that has them. */
  readonly cut?: string;
}

/** A cell which shows that a column's order as text may not be the one that is wanted, and why. */
export interface TextHint extends Example {
  readonly reason: "date" | "time" | "quantity" | "digits" | "among-numbers" | "among-dates";
}

export interface InferredType {
  /** What over half of the filled values are. A column of markers alone is `missing`. */
  readonly meaning: "number" | "date" | "text" | "missing";
  /** Among numbers or dates, the first value that is not one. */
  readonly mismatch?: Example;
  readonly hint?: TextHint;
  /** Whether some text is empty or a marker such as N/A, and whether some is a marker. */
  readonly hasBlanks: boolean;
  readonly hasMarkers: boolean;
  /** Whether some number came as text from a format that has only text. */
  readonly hasNumberCells: boolean;
  readonly numbers: InferredNumbers;
  readonly dates: InferredDates;
  readonly formats: Formats;
}

/** What was found, the cells that it covers, and their format. */
type Found<Values, Key extends keyof Formats> = [Values, ColumnStats, Formats[Key]];

const greatest = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b), 0);

/** The number of whole digits that all these cells have, if they have the same. */
function sharedDigits(cells: ColumnStats): number | undefined {
  const [only, other] = new Set(cells.flatMap(({ leastDigits, widths }) => [leastDigits, widths["."][0]]));
  return other === undefined ? only : undefined;
}

function inferNumbers(filled: ColumnStats, known: Formats): Found<InferredNumbers, "decimal"> {
  const format = inferMark(filled, known.decimal);
  const decimal = format.value;
  const isKnown = known.decimal?.value === decimal && !isAssumed(known.decimal) && !format.isAmbiguous;
  const { fits, takesWeak } = numbersUnder(filled, decimal, isKnown);
  const isBareString = (cell: CellGroup): boolean =>
    cell.kind === "string" && cell.isBareDecimal === true && (decimal === "." || !cell.ambiguousMark);
  const inStrings = fits.some((cell) => cell.kind === "string" && !isBareString(cell));
  const texts = fits.filter((cell) => inStrings || !isBareString(cell));
  const all = [...filled.filter(({ kind }) => kind === "number"), ...texts];
  const takesAnySeparator = takesWeak || fits.some(({ currency }) => currency !== undefined);
  const written = filled.filter(({ numbers }) => numbers?.[decimal]);
  const areUnsigned = written.every(
    (cell) => (cell.isBareDecimal ?? cell.isDigits) && !cell.startsFormula && !cell.isPadded,
  );
  const numbers = {
    count: cellCount(all),
    decimal,
    separators: [...SEPARATORS[decimal]]
      .filter((each) => takesAnySeparator || !WEAK_SEPARATORS.includes(each))
      .join(""),
    inText: texts.length > 0,
    inStrings,
    isFormatted: texts.some((cell) => !cell.isBareDecimal || (decimal === "," && cell.ambiguousMark !== undefined)),
    digits: greatest(filled.map(({ widths }) => widths[decimal][0])),
    scale: greatest(filled.map(({ widths }) => widths[decimal][1])),
    fixedDigits: areUnsigned ? sharedDigits([...written, ...all]) : undefined,
    currencies: [...new Set(texts.flatMap(({ currency }) => currency ?? []))],
  };
  return [numbers, all, format];
}

/** Digits that fit a format such as `%Y%m%d` are numbers all the same if other numbers do not, or if no year is likely. */
function areDigitsNumbers(filled: ColumnStats): boolean {
  const isNumber = ({ kind, numbers }: CellGroup): boolean => kind === "number" || numbers?.["."]?.form === "plain";
  const dates = filled.filter(({ formats }) => formats);
  return (
    dates.every(({ isUnlikelyDate }) => isUnlikelyDate) || (dates.length < filled.length && filled.every(isNumber))
  );
}

function inferDates(filled: ColumnStats, known: Formats): Found<InferredDates, "date"> {
  const stored = filled.filter(({ kind }) => kind === "date");
  const texts = areDigitsNumbers(filled) ? [] : filled.filter(({ kind, formats }) => kind !== "date" && formats);
  const iso = texts.filter(({ formats }) => formats?.[0] === ISO);
  const others = texts.filter((cell) => !iso.includes(cell));
  const likeliest = inferDateFormat(others, known.date);
  // A few ambiguous dates among many in ISO 8601 are mismatches, and do not make the column ambiguous.
  const format = likeliest?.isAmbiguous && cellCount(others) < cellCount(iso) ? undefined : likeliest;
  const inFormat = others.filter(({ formats }) => format && formats?.includes(format.value));
  const all = [...stored, ...iso, ...inFormat];
  const finest = all.find(({ precision }) => precision);
  const hasNanoseconds = finest !== undefined && !all.some(({ isFar }) => isFar);
  const dates = {
    // A date in another format is a mismatch among dates, and no reason to take the column for text.
    count: cellCount([...stored, ...texts]),
    format: format?.value ?? stored[0]?.formats?.find((each) => stored.every(({ formats }) => formats?.includes(each))),
    inIso: iso.length > 0,
    inFormat: inFormat.length > 0,
    grain: hasNanoseconds ? "nanosecond" : all.some(({ hasTime }) => hasTime) ? "time" : "day",
    hasZones: all.some(({ hasZone }) => hasZone),
    cut: (hasNanoseconds ? all.find(({ precision }) => precision === "finer") : finest)?.first.text,
  } as const;
  // Stored dates still rest on the format with which they were read.
  const isStillNeeded = stored.length > 0 && isDoubtful(known.date) && !isDoubtful(format);
  if (known.date === undefined || (format && !isStillNeeded)) return [dates, all, format];
  const inherited = isStillNeeded ? known.date : { ...known.date, example: undefined };
  return [dates, all, { ...inherited, isAmbiguous: undefined }];
}

function hintFor(filled: ColumnStats, numbers: ColumnStats, dates: ColumnStats): TextHint | undefined {
  const isMost = (cells: ColumnStats): boolean => 2 * cellCount(cells) > cellCount(filled);
  const like = (resemblance: Resemblance): ColumnStats => filled.filter(({ resembles }) => resembles === resemblance);
  const hint = (reason: TextHint["reason"], [cell]: ColumnStats): TextHint | undefined =>
    cell && { ...cell.first, reason };
  const likeDates = [...like("date"), ...filled.filter(({ formats }) => formats)];
  if (isMost(likeDates)) return hint("date", likeDates);
  if (like("time").length > 0) return hint("time", like("time"));
  if (isMost(like("quantity"))) return hint("quantity", like("quantity"));
  const decimals = filled.filter((cell) => cell.isBareDecimal ?? cell.numbers?.["."]?.form === "zeros");
  const haveOneWidth = decimals.every(({ isDigits }) => isDigits) && sharedDigits(decimals) !== undefined;
  const series = filled.filter(({ seriesMark }) => seriesMark === ".");
  if (isMost(decimals)) return hint("among-numbers", series) ?? (haveOneWidth ? undefined : hint("digits", decimals));
  const values = numbers.length > 0 ? numbers : dates;
  const others = values.length > 0 ? filled.filter((cell) => !values.includes(cell)) : [];
  return hint(values === numbers ? "among-numbers" : "among-dates", others);
}

/** Digits that all have one length, some with leading zeros, are codes. A cell such as `1.2.3` shows that `1.2` is one too. */
function areCodes(filled: ColumnStats): boolean {
  const digits = filled.filter(({ isDigits }) => isDigits);
  const arePadded =
    sharedDigits(digits) !== undefined && digits.some(({ numbers }) => numbers?.["."]?.form === "zeros");
  return arePadded || filled.some(({ seriesMark }) => seriesMark === ".");
}

export function inferType(stats: ColumnStats, known: Formats): InferredType {
  const filled = stats.filter(isFilled);
  const [numbers, asNumbers, decimal] = inferNumbers(filled, known);
  const [dates, asDates, date] = inferDates(filled, known);
  const zones = asDates.flatMap(({ hasTime, hasZone }) => (hasTime ? ([hasZone ? "all" : "none"] as const) : []));
  const found = {
    hasBlanks: filled.length < stats.length,
    hasMarkers: stats.some(({ kind }) => kind === "marker"),
    hasNumberCells: filled.some((cell) => cell.kind === "cell" && cell.numbers !== undefined),
    numbers,
    dates,
    formats: { ...known, decimal, date, zones: zones.reduce(mergeZones, known.zones) },
  };
  const mismatchAmong = (values: ColumnStats): Example | undefined =>
    filled.find((cell) => !values.includes(cell))?.first;
  const half = cellCount(filled) / 2;
  if (filled.length === 0) return { ...found, meaning: "missing" };
  if (dates.count > half) return { ...found, meaning: "date", mismatch: mismatchAmong(asDates) };
  if (numbers.count > half && !areCodes(filled))
    return { ...found, meaning: "number", mismatch: mismatchAmong(asNumbers) };
  return { ...found, meaning: "text", hint: hintFor(filled, asNumbers, asDates) };
}

/** The type of a column whose values have not been inspected, as they need not be. */
export const UNINSPECTED: InferredType = { ...inferType([], {}), meaning: "text", formats: {} };
