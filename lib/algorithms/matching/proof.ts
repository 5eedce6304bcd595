import { foldDigits, looseText } from "./fold.ts";

const PHONE = /^[+(]*\d[\d ()./\p{Pd}]*$/u;
const FEWEST_PHONE_DIGITS = 7;
/** A decimal, an IP address and a date look like phone numbers, but their punctuation matters. */
const OTHER_NUMBER = /^\d+\.\d\d?$|^\d{1,3}(\.\d{1,3}){3}$|^\d\d?[./-]\d\d?[./-]\d{4}$|^\d{4}[./-]\d\d?[./-]\d\d?$/;

/** What people type where they have nothing to give. */
const PLACEHOLDER =
  /^(n\.?\/?a\.?|#n\/a|none|not? [a-z -]+|null|nil|nan|unknown|missing|tb[acd]|x{2,}|[^\p{L}\p{N}]*)$/u;

/** A text that equal identifiers share: loosely spelled, and a phone number by its digits. Null for a placeholder. */
export function proofText(given: string): string | null {
  const text = foldDigits(looseText(given, ["case", "spaces", "accents"]));
  if (PLACEHOLDER.test(text)) return null;
  const digits = PHONE.test(text) && !OTHER_NUMBER.test(text) ? text.replace(/\D/g, "") : "";
  if (digits.length < FEWEST_PHONE_DIGITS) return text;
  return /^(\d)\1*$/.test(digits) ? null : digits;
}
