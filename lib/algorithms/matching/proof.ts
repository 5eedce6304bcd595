import { foldDigits, looseText } from "./fold.ts";

const PHONE = /^[+(]*\d[\d ()./\p{Pd}]*$/u;
const FEWEST_PHONE_DIGITS = 7;
/** A decimal, an IP address and a date look like phone numbers, but their punctuation matters. */
const OTHER_NUMBER = /^\d+\.\d\d?$|^\d{1,3}(\.\d{1,3}){3}$|^\d\d?[./-]\d\d?[./-]\d{4}$|^\d{4}[./-]\d\d?[./-]\d\d?$/;

/** What people type where they have nothing to give. */
const PLACEHOLDER =
  /^(n\.?\/?a\.?|#n\/a|none|not? [a-z -]+|null|nil|nan|unknown|missing|tb[acd]|x{2,}|[^\p{L}\p{N}]*)$/u;

const loosely = (text: string): string => foldDigits(looseText(text, ["case", "spaces", "accents"]));

function phoneDigits(text: string): string | undefined {
  const digits = PHONE.test(text) && !OTHER_NUMBER.test(text) ? text.replace(/\D/g, "") : "";
  return digits.length < FEWEST_PHONE_DIGITS ? undefined : digits;
}

/**
 * As `proofText`, for a value that keeps rows apart. To drop one could merge two things, so only the plainest
 * placeholders are null: `NA` may be Namibia, and `-` a blood group's sign.
 */
export function distinguishingText(given: string): string | null {
  const text = loosely(given);
  return /^(#?n\/a|null|unknown|)$/.test(text) ? null : (phoneDigits(text) ?? text);
}

/** A text that equal identifiers share: loosely spelled, and a phone number by its digits. Null for a placeholder. */
export function proofText(given: string): string | null {
  const text = loosely(given);
  if (PLACEHOLDER.test(text)) return null;
  const digits = phoneDigits(text);
  if (digits === undefined) return text;
  return /^(\d)\1*$/.test(digits) ? null : digits;
}
