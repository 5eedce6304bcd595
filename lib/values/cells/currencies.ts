// The signs and codes that make a number an amount of money.

/** Each sign, longer ones first, and the currency that it is taken for. One that several share stands for itself. */
export const CURRENCY_SIGNS: ReadonlyMap<string, string> = new Map([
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

/** The codes of ISO 4217. */
export function currencyCodes(): readonly string[] {
  return Intl.supportedValuesOf("currency");
}

/** One name for a sign and its code. */
export function currencyOf(unit: string): string {
  return CURRENCY_SIGNS.get(unit) ?? unit;
}
