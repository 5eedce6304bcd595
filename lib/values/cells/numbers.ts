// What a number is, as people write it. The patterns mean the same to JavaScript and to DuckDB, so SQL uses them too.
import { ANY_CODE, currencyOf, currencyPattern, isCurrency } from "./currencies.ts";

export type DecimalMark = "." | ",";

export const DECIMAL_MARKS: readonly DecimalMark[] = [".", ","];

export const MOST_SIGNIFICANT_DIGITS = 15;

/** What may stand between thousands under each decimal mark. */
export const SEPARATORS: Record<DecimalMark, string> = { ".": ", \u00a0\u202f'’", ",": ". \u00a0\u202f'’" };

/** `555 123 456` and `192.168.100.200` are numbers only where something else says that numbers are grouped so. */
export const WEAK_SEPARATORS = " .";

const WHOLE = String.raw`0|[1-9]\d*`;

/** A decimal as JSON writes it. Held in a JSON string, it is text. */
export const PLAIN_DECIMAL = String.raw`-?(?:${WHOLE})(?:\.\d+)?`;

/** Text that is, or could be taken for, a plain number. */
export const NUMBER_LIKE = String.raw`-?\d[\d.,]*`;

function grouped(separators: string): string[] {
  return Array.from(separators, (separator) => String.raw`[1-9]\d{0,2}(?:[${separator}]\d{3})+`);
}

/** A number with no sign but a minus, and no unit: what makes a column of cells a column of numbers. */
export interface WrittenNumber {
  readonly sign: string;
  readonly whole: string;
  readonly fraction: string;
  readonly thousands: string;
}

function plainGrammar(mark: DecimalMark): RegExp {
  const whole = [WHOLE, ...grouped(SEPARATORS[mark])].join("|");
  return new RegExp(String.raw`^(-?)(${whole})(?:[${mark}](\d+))?$`);
}

const PLAIN = { ".": plainGrammar("."), ",": plainGrammar(",") };

export function readNumber(text: string, mark: DecimalMark): WrittenNumber | undefined {
  const match = PLAIN[mark].exec(text);
  if (match === null) return undefined;
  const [, sign = "", whole = "", fraction = ""] = match;
  const thousands = /\D/.exec(whole)?.[0] ?? "";
  return { sign, whole: thousands ? whole.replaceAll(thousands, "") : whole, fraction, thousands };
}

/** Which spellings count as numbers. */
export interface NumberStyle {
  readonly decimal: DecimalMark;
  /** The characters that may stand between thousands. */
  readonly separators: string;
  /** Whether `007` is 7, as it is when a recipe asks for a number outright. */
  readonly zeros: boolean;
}

const SPACE = "[ \u00a0\u202f]?";
const SIGN = "[-+−]";
/** Lakhs and crores: `12,34,567`. */
const INDIAN = String.raw`[1-9]\d?(?:,\d\d)+,\d{3}`;

const EXPONENT = String.raw`[eE][-+]?\d{1,3}`;

export const ENDS_IN_EXPONENT = String.raw`[\d.,]${EXPONENT}$`;

/** In an amount with no exponent, what makes it negative. */
export const NEGATIVE = "[-−(]";

/** An amount, with a group for its digits and what stands between them. The point of `Fr.` or `Rs.` is not theirs. */
export const FIGURE = String.raw`^(?:[rs]\.|[^\d.,])*([.,]?\d(?:.*\d)?)`;

/** Any number or amount: `1,234.50`, `$5`, `5 €`, `(45.00)`, `45.00-`, `9%`, `1e-08`, `.5`, `+20`. Of currencies' codes, only these count. */
export function amountPattern({ decimal, separators, zeros }: NumberStyle, codes: readonly string[]): string {
  const bare = zeros ? String.raw`\d+` : WHOLE;
  const wholes = [bare, ...grouped(separators), ...(separators.includes(",") ? [INDIAN] : [])];
  const figureOf = (whole: string): string => String.raw`(?:(?:${whole})(?:[${decimal}]\d*)?|[${decimal}]\d+)`;
  const figure = figureOf(wholes.join("|"));
  const currency = currencyPattern(codes);
  const unsigned = `(?:${currency}${SPACE}${figure}|${figure}(?:${SPACE}(?:${currency}|%))?)`;
  const forms = [
    `${SIGN}?${unsigned}`,
    `${unsigned}-`,
    `[(]${unsigned}[)]`,
    `${currency}${SPACE}(?:${SIGN}${figure}|[(]${figure}[)])`,
    `${figure}-${SPACE}${currency}`,
    `[-+]?${figureOf(bare)}${EXPONENT}`,
  ];
  return `(?:${forms.join("|")})`;
}

export interface Amount {
  /** With a decimal point, and perhaps an exponent. */
  readonly numeral: string;
  /** What stands between its thousands. */
  readonly thousands: string;
  readonly currency?: string;
}

const grammars = new Map<string, { amount: RegExp; currency: RegExp }>();
const WITH_EXPONENT = new RegExp(ENDS_IN_EXPONENT);
const ITS_FIGURE = new RegExp(FIGURE);
const IS_NEGATIVE = new RegExp(NEGATIVE);

function grammarOf(style: NumberStyle): { amount: RegExp; currency: RegExp } {
  const key = `${style.decimal}${style.zeros}${style.separators}`;
  const grammar = grammars.get(key) ?? {
    amount: new RegExp(`^${amountPattern(style, [ANY_CODE])}$`),
    currency: new RegExp(currencyPattern([ANY_CODE])),
  };
  grammars.set(key, grammar);
  return grammar;
}

export function readAmount(text: string, style: NumberStyle): Amount | undefined {
  const grammar = grammarOf(style);
  if (!grammar.amount.test(text)) return undefined;
  if (WITH_EXPONENT.test(text)) return { numeral: text.replace(",", "."), thousands: "" };
  const [whole = "", fraction] = (ITS_FIGURE.exec(text)?.[1] ?? "").split(style.decimal);
  const sign = IS_NEGATIVE.test(text) ? "-" : "";
  const digits = `${whole.replace(/\D/g, "") || "0"}${fraction === undefined ? "" : `.${fraction}`}`;
  const unit = grammar.currency.exec(text)?.[0];
  if (unit !== undefined && !isCurrency(unit)) return undefined;
  return {
    numeral: `${sign}${digits}${text.includes("%") ? "e-2" : ""}`,
    thousands: /\D/.exec(whole)?.[0] ?? "",
    currency: unit === undefined ? undefined : currencyOf(unit),
  };
}
