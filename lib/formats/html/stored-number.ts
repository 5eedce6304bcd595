// A spreadsheet that is saved as a page shows each number in its format, and stores the number itself in an attribute.
import { type DecimalMark, NEGATIVE, otherMark, POINT_OR_THOUSANDS } from "../../schema/numbers.ts";
import { writtenOut } from "../../values/numeral.ts";

/** The powers of ten between a number and the digits that show it: in billions, millions or thousands, or to so many places. */
const SHIFTS = [-9, -6, -3, ...Array(18).keys()];
/** Too wide for its column, or in scientific notation. */
const ABRIDGED = /^#+$|^-?[\d.,]+E[-+]\d+$/i;
/** These are stored as numbers too, but mean what they show. */
const DATE_TIME_OR_CODE = /\d[-/:]\d|^0\d|\d\.\d\d?\.\d/;

/** A number or an amount with one or two decimals. No thousands separator has so few digits after it. */
const SHOWS_MARK = /^[-(]?[$€£]?\d+(?:[., \u00a0]\d{3})*([.,])\d\d?\s?[%€)]?$/;
/** Captures the last point or comma of a number, and the digits after it. */
const LAST_MARK = /([.,])(\d+)\D*$/;
const IS_NEGATIVE = new RegExp(NEGATIVE);

/** The power of ten by which the shown digits are the stored number, rounded. */
function shiftOf(shown: string, digits: number, stored: number): number | undefined {
  if (!/\d/.test(shown) || DATE_TIME_OR_CODE.test(shown)) return undefined;
  const isRounded = (shift: number): boolean => Math.abs(Math.abs(stored) * 10 ** shift - digits) <= 0.501;
  // A percentage shows two places more than it has after its mark.
  const mostPlaces = (LAST_MARK.exec(shown)?.[2]?.length ?? 0) + (shown.includes("%") ? 2 : 0);
  return SHIFTS.findLast((shift) => (shift >= 0 || digits > 0) && isRounded(shift) && shift <= mostPlaces);
}

/** Writes stored numbers as the page writes its own, since a column's cells must share one decimal mark. */
export class StoredNumbers {
  /** It is learnt as cells pass, so a second walk over the page knows it from the start. */
  #mark: DecimalMark | undefined;

  constructor(declared?: DecimalMark) {
    this.#mark = declared;
  }

  /** The stored number, if the cell shows that number rounded or abridged; else what it shows. */
  textOf(shown: string, attribute: string | undefined): string {
    this.#mark ??= SHOWS_MARK.exec(shown)?.[1] as DecimalMark | undefined;
    const stored = attribute?.trim() ? Number(attribute) : NaN;
    if (!Number.isFinite(stored)) return shown;
    if (ABRIDGED.test(shown)) return this.#written(stored);
    const digits = Number(shown.replace(/\D/g, ""));
    const shift = shiftOf(shown, digits, stored);
    if (shift === undefined) return shown;
    const isExact = digits / 10 ** shift === Math.abs(stored);
    if (shift < 0 || (shown.includes("%") && !isExact)) return this.#written(stored);

    const last = LAST_MARK.exec(shown)?.[1] as DecimalMark | undefined;
    this.#mark ??= last && (shift > 0 ? last : otherMark(last));
    if (stored < 0 && !IS_NEGATIVE.test(shown)) return this.#written(stored);
    // Its sign and its currency stay.
    return isExact ? shown : shown.replace(/[.,]?\d(.*\d)?/, this.#written(Math.abs(stored)));
  }

  #written(stored: number): string {
    const printed = String(stored);
    const numeral = printed.includes("e") ? (writtenOut(printed) ?? printed) : printed;
    // A fourth place keeps the mark of 1.234 from being read as one between thousands.
    return (POINT_OR_THOUSANDS.test(numeral) ? `${numeral}0` : numeral).replace(".", this.#mark ?? ".");
  }
}
