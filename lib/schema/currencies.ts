// The signs and codes that make a number an amount of money.

/** Each sign, longer ones first, and the currency that it is taken for. One that several share stands for itself. */
const SIGNS: ReadonlyMap<string, string> = new Map([
  ["US$", "USD"],
  ["CA$", "CAD"],
  ["AU$", "AUD"],
  ["NZ$", "NZD"],
  ["HK$", "HKD"],
  ["MX$", "MXN"],
  ["A$", "AUD"],
  ["C$", "CAD"],
  ["R$", "BRL"],
  ["S$", "SGD"],
  ["$", "USD"],
  ["€", "EUR"],
  ["£", "GBP"],
  ["¥", "JPY"],
  ["₹", "INR"],
  ["Rs.", "INR"],
  ["Rs", "INR"],
  ["₩", "KRW"],
  ["₽", "RUB"],
  ["₺", "TRY"],
  ["₪", "ILS"],
  ["₴", "UAH"],
  ["₦", "NGN"],
  ["₱", "PHP"],
  ["₫", "VND"],
  ["฿", "THB"],
  ["zł", "PLN"],
  ["Kč", "CZK"],
  ["Fr.", "CHF"],
  ["kr.", "kr"],
  ["kr", "kr"],
]);

const anyOf = (texts: readonly string[]): string => texts.map((text) => text.replace(/[$.]/g, "[$&]")).join("|");

export const SIGN_PATTERN = anyOf([...SIGNS.keys()]);

/** Matches the first two characters of a sign, or all of a shorter one. */
export const SIGN_START_PATTERN = anyOf(Array.from(SIGNS.keys(), (sign) => sign.slice(0, 2)));

/** Stands for every code, in a pattern whose matches are checked with `isCurrency`. The whole list is slow to compile. */
export const ANY_CODE = "[A-Z]{3}";

/** A sign, or one of these codes. */
export function currencyPattern(codes: readonly string[]): string {
  return `(?:${[SIGN_PATTERN, ...codes].join("|")})`;
}

let knownCodes: ReadonlySet<string> | undefined;

export function isCurrency(unit: string): boolean {
  return SIGNS.has(unit) || (knownCodes ??= new Set(Intl.supportedValuesOf("currency"))).has(unit);
}

/** One name for a sign and its code. */
export function currencyOf(unit: string): string {
  return SIGNS.get(unit) ?? unit;
}
