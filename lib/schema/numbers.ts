// The grammar of numbers as people write them. Its patterns mean the same to JavaScript and to DuckDB.
import { ANY_CODE, currencyOf, currencyPattern, isCurrency } from "./currencies.ts";

export type DecimalMark = "." | ",";

export const DECIMAL_MARKS: readonly DecimalMark[] = [".", ","];

export const otherMark = (mark: DecimalMark): DecimalMark => (mark === "." ? "," : ".");

export const MOST_SIGNIFICANT_DIGITS = 15;

/** What may stand between thousands under each decimal mark. */
export const SEPARATORS: Record<DecimalMark, string> = { ".": ", \u00a0\u202f'’", ",": ". \u00a0\u202f'’" };

/** `555 123 456` and `192.168.100.200` are numbers only if something else shows that thousands are separated so. */
export const WEAK_SEPARATORS = " .";

const WHOLE = String.raw`0|[1-9]\d*`;

/** A decimal with no separator, unit or leading zero. With a point, it is a number as JSON writes one. */
export const bareDecimal = (mark: DecimalMark): string => String.raw`-?(?:${WHOLE})(?:[${mark}]\d+)?`;

/** A bare number such as `1,234`, whose mark could be a decimal mark or a thousands separator. */
export const ambiguousDecimal = (mark: DecimalMark): string => String.raw`-?[1-9]\d{0,2}[${mark}]\d{3}`;

export const POINT_OR_THOUSANDS = new RegExp(`^${ambiguousDecimal(".")}$`);

/** Text that is, or could be taken for, a plain number. */
export const NUMBER_LIKE = String.raw`-?\d[\d.,]*`;

const SPACE = "[ \u00a0\u202f]?";
const SIGN = "[-+−]";
/** Lakhs and crores: `12,34,567`. */
const INDIAN = String.raw`[1-9]\d?(?:,\d\d)+,\d{3}`;
const EXPONENT = String.raw`[eE][-+]?\d{1,3}`;

export const ENDS_IN_EXPONENT = String.raw`[\d.,]${EXPONENT}$`;

/** In an amount with no exponent, what makes it negative. */
export const NEGATIVE = "[-−(]";

/** Captures an amount's digits and the marks between them. The point of `Fr.` or `Rs.` is left out. */
export const FIGURE = String.raw`^(?:[rs]\.|[^\d.,])*([.,]?\d(?:.*\d)?)`;

export interface NumberType {
  readonly type: "number";
  readonly decimal: DecimalMark;
  /** The characters that may stand between thousands; by default all of `SEPARATORS`. */
  readonly separators?: string;
  /** Whether `007` is 7, as it is when a recipe asks for a number outright. */
  readonly takesLeadingZeros?: boolean;
}

export interface ParsedNumber {
  /** With a decimal point, and perhaps an exponent. */
  readonly numeral: string;
  /** It has no unit, no exponent, no leading zero and no sign but a minus. */
  readonly isPlain: boolean;
  /** The character between its thousands, if any. */
  readonly thousands: string;
  readonly currency?: string;
}

export interface NumberParser {
  parse(trimmed: string): ParsedNumber | undefined;
  /** Matches the texts that `parse` takes, of those whose currency is a sign or one of these codes. */
  pattern(currencyCodes: readonly string[]): string;
}

export const HAS_EXPONENT = new RegExp(ENDS_IN_EXPONENT);
const ITS_FIGURE = new RegExp(FIGURE);
const IS_NEGATIVE = new RegExp(NEGATIVE);
const ITS_CURRENCY = new RegExp(currencyPattern([ANY_CODE]));

/** Takes `1,234.50`, `$5`, `5 €`, `(45.00)`, `45.00-`, `9%`, `1e-08`, `.5` and `+20`. */
export function numberParser({
  decimal,
  separators = SEPARATORS[decimal],
  takesLeadingZeros,
}: NumberType): NumberParser {
  const ungrouped = takesLeadingZeros ? String.raw`\d+` : WHOLE;
  const grouped = Array.from(separators, (separator) => String.raw`[1-9]\d{0,2}(?:[${separator}]\d{3})+`);
  const figureOf = (whole: string): string => String.raw`(?:(?:${whole})(?:[${decimal}]\d*)?|[${decimal}]\d+)`;
  const figure = figureOf([ungrouped, ...grouped, ...(separators.includes(",") ? [INDIAN] : [])].join("|"));

  const pattern = (codes: readonly string[]): string => {
    const currency = currencyPattern(codes);
    const unsigned = `(?:${currency}${SPACE}${figure}|${figure}(?:${SPACE}(?:${currency}|%))?)`;
    const forms = [
      `${SIGN}?${unsigned}`,
      `${unsigned}-`,
      `[(]${unsigned}[)]`,
      `${currency}${SPACE}(?:${SIGN}${figure}|[(]${figure}[)])`,
      `${figure}-${SPACE}${currency}`,
      `[-+]?${figureOf(ungrouped)}${EXPONENT}`,
    ];
    return `(?:${forms.join("|")})`;
  };

  const plain = new RegExp(String.raw`^-?(?:${[WHOLE, ...grouped].join("|")})(?:[${decimal}]\d+)?$`);
  const signedFigure = new RegExp(`^-?${figure}$`);
  // The whole grammar is slow to compile, so it waits for a text that needs it.
  let any: RegExp | undefined;
  const grammarFor = (text: string): RegExp =>
    /^-?[\d.,]+$/.test(text) ? signedFigure : (any ??= new RegExp(`^${pattern([ANY_CODE])}$`));
  const parse = (text: string): ParsedNumber | undefined => {
    const isPlain = plain.test(text);
    if (!isPlain && !grammarFor(text).test(text)) return undefined;
    if (HAS_EXPONENT.test(text)) return { numeral: text.replace(",", "."), isPlain, thousands: "" };
    const unit = isPlain ? undefined : ITS_CURRENCY.exec(text)?.[0];
    if (unit !== undefined && !isCurrency(unit)) return undefined;
    const [whole = "", fraction] = (ITS_FIGURE.exec(text)?.[1] ?? "").split(decimal);
    const digits = `${whole.replace(/\D/g, "") || "0"}${fraction === undefined ? "" : `.${fraction}`}`;
    return {
      numeral: `${IS_NEGATIVE.test(text) ? "-" : ""}${digits}${text.includes("%") ? "e-2" : ""}`,
      isPlain,
      thousands: /\D/.exec(whole)?.[0] ?? "",
      currency: unit && currencyOf(unit),
    };
  };
  return { parse, pattern };
}
