// A spreadsheet that is saved as a page shows each number in its format, and stores the number itself in an attribute.
import type { DecimalMark } from "../../schema/numbers.ts";
import { writtenOut } from "../../values/numeral.ts";

/** The powers of ten between a number and the digits that show it: in billions, millions or thousands, or to so many places. */
const SHIFTS = [-9, -6, -3, ...Array(18).keys()];
/** Too wide for its column, or in scientific notation. */
const ABRIDGED = /^#+$|^-?[\d.,]+E[-+]\d+$/i;
/** These are stored as numbers too, but mean what they show. */
const DATE_TIME_OR_CODE = /\d[-/:]\d|^0\d|\d\.\d\d?\.\d/;

function isRoundingOf(shown: string, stored: number): boolean {
  const digits = shown.replace(/\D/g, "");
  if (digits === "" || DATE_TIME_OR_CODE.test(shown)) return false;
  const isRounded = (shift: number): boolean => Math.abs(Math.abs(stored) * 10 ** shift - Number(digits)) <= 0.501;
  return SHIFTS.some((shift) => (shift >= 0 || Number(digits) > 0) && isRounded(shift));
}

/** The stored number, if the cell shows that number rounded or abridged; else what it shows. */
export function storedOrShown(shown: string, attribute: string | undefined, decimal: DecimalMark = "."): string {
  const stored = attribute?.trim() ? Number(attribute) : NaN;
  if (!Number.isFinite(stored) || Number(shown) === stored) return shown;
  if (!ABRIDGED.test(shown) && !isRoundingOf(shown, stored)) return shown;
  const numeral = /e/.test(String(stored)) ? (writtenOut(String(stored)) ?? String(stored)) : String(stored);
  // A fourth place keeps the mark of 1.234 from being read as one between thousands.
  return (/^-?[1-9]\d{0,2}\.\d{3}$/.test(numeral) ? `${numeral}0` : numeral).replace(".", decimal);
}
