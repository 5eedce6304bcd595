import { Spelled } from "./item.ts";

/** A decimal number as `±digits × 10^exponent`, with no zero at either end of `digits`. Zero has no digits. */
export interface NumeralParts {
  readonly negative: boolean;
  readonly digits: string;
  readonly exponent: number;
}

/** Take apart a decimal numeral, with or without an exponent. */
export function partsOf(numeral: string): NumeralParts {
  const [mantissa = "", power = "0"] = numeral.split(/e/i);
  const [whole = "", fraction = ""] = mantissa.replace(/^[+-]/, "").split(".");
  const padded = (whole + fraction).replace(/^0+/, "");
  let end = padded.length;
  while (padded[end - 1] === "0") end--;
  if (end === 0) return { negative: false, digits: "", exponent: 0 };
  const exponent = Number(power) - fraction.length + padded.length - end;
  return { negative: numeral.startsWith("-"), digits: padded.slice(0, end), exponent };
}

/** One text for each number, the one JavaScript would print if its numbers had no limit of precision. */
export function canonicalNumeral(numeral: string): string {
  const { negative, digits, exponent } = partsOf(numeral);
  if (digits === "") return "0";
  const sign = negative ? "-" : "";
  const point = digits.length + exponent;
  if (point > 21 || point <= -6) {
    const fraction = digits.length > 1 ? `.${digits.slice(1)}` : "";
    return `${sign}${digits[0]}${fraction}e${point > 0 ? "+" : ""}${point - 1}`;
  }
  if (exponent >= 0) return sign + digits + "0".repeat(exponent);
  if (point > 0) return `${sign}${digits.slice(0, point)}.${digits.slice(point)}`;
  return `${sign}0.${"0".repeat(-point)}${digits}`;
}

/** The item for a JSON number: a JavaScript number when that prints as the same number, else `Spelled`. */
export function numberItem(numeral: string): number | Spelled {
  const number = Number(numeral);
  const isWrittenOut = Math.abs(number) >= 1e21 && !/e/i.test(numeral);
  const isSame = String(number) === numeral || (!isWrittenOut && String(number) === canonicalNumeral(numeral));
  return isSame ? number : new Spelled("number", numeral);
}

/** A floating-point result as it is written: 15 significant digits, or null when infinite or undefined. */
export function computedNumber(number: number): number | null {
  return Number.isFinite(number) ? Number(number.toPrecision(15)) + 0 : null;
}

/** Past the range of a double, a numeral is not written out. */
const MOST_ZEROS = 400;

/** A numeral with no exponent; null when that would be too long. */
export function writtenOut(numeral: string): string | null {
  const { negative, digits, exponent } = partsOf(numeral);
  if (Math.abs(exponent) > MOST_ZEROS) return null;
  const padded = digits.padStart(1 - Math.min(exponent, 0), "0") + "0".repeat(Math.max(exponent, 0));
  const point = padded.length + Math.min(exponent, 0);
  return `${negative ? "-" : ""}${padded.slice(0, point)}${exponent < 0 ? "." : ""}${padded.slice(point)}`;
}

/** A number that a recipe gives as text, with no exponent. */
export function numeralOfOption(text: string): string | undefined {
  return /^[-+]?\d+(\.\d+)?(e[-+]?\d+)?$/i.test(text) ? (writtenOut(text) ?? undefined) : undefined;
}

/** Negative, zero or positive, exactly. */
export function compareNumerals(a: string, b: string): number {
  const least = Math.min(partsOf(a).exponent, partsOf(b).exponent);
  const scaled = (numeral: string): bigint => {
    const { negative, digits, exponent } = partsOf(numeral);
    return BigInt(`${negative ? "-" : ""}0${digits}`) * 10n ** BigInt(exponent - least);
  };
  return Math.sign(Number(scaled(a) - scaled(b)));
}
