// One cell as a number or a date, in the grammar of values/cells. No other cell has a say.
import { DATE_FORMATS, ISO, isCustomary, orderOf, readDate } from "../values/cells/dates.ts";
import { type Amount, DECIMAL_MARKS, type DecimalMark, readAmount, SEPARATORS } from "../values/cells/numbers.ts";
import { readingOf } from "../values/cells/reading.ts";
import { Tallier } from "../values/cells/tally.ts";
import { canonicalNumeral, partsOf, writtenOut } from "../values/numeral.ts";

/**
 * How a column's decimal mark is known: it is stated, or each cell must show its own. A cell such as `1.234` shows
 * none. It has a point, as in JSON, unless the rule is `strict`: among integers or semicolons, thousands are as likely.
 */
export type MarkRule = DecimalMark | "either" | "strict";

/** Stands for the number of a cell that could be read in two ways. */
export const IN_DOUBT = "?";

function amountOf(text: string, decimal: DecimalMark): Amount | undefined {
  return readAmount(text, { decimal, separators: SEPARATORS[decimal], zeros: true });
}

/** Whether a cell that fits both marks is still read with a point, as `$1,200` is and `1.200 €` is not. */
function hasPointByCustom(text: string, rule: MarkRule, currency: string | undefined): boolean {
  if (currency === undefined) return rule === "either" && !text.includes(",");
  const tallier = new Tallier(undefined);
  tallier.add(text.replace(".", ","), true, 1, () => "");
  return readingOf(tallier.tally, {}).numbers.doubt === undefined;
}

/** The number in a trimmed cell, with a point and no exponent; `IN_DOUBT`; or null when there is none. */
export function numeralOfCell(text: string, rule: MarkRule): string | null {
  const marks = rule === "." || rule === "," ? [rule] : DECIMAL_MARKS;
  const [first, second] = marks.flatMap((mark) => amountOf(text, mark) ?? []);
  if (first === undefined) return null;
  const isTwoWay = second !== undefined && canonicalNumeral(first.numeral) !== canonicalNumeral(second.numeral);
  return isTwoWay && !hasPointByCustom(text, rule, first.currency) ? IN_DOUBT : writtenOut(first.numeral);
}

/** A number that a recipe gives, with no exponent. */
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

/** The spellings that no one could take for another day. `13/04/2026` is not among them, as tomorrow's `03/05` is not. */
const ONE_WAY_FORMATS = DATE_FORMATS.filter((format) => orderOf(format) === undefined || isCustomary(format));

/** The date in a trimmed cell, in ISO 8601, which is always taken too: it is how other formats hold their dates. */
export function dateOfCell(text: string, format: string | undefined): string | undefined {
  for (const each of format === undefined ? ONE_WAY_FORMATS : [format, ISO]) {
    const date = readDate(text, each);
    if (date) return each === ISO ? text : date.iso;
  }
  return undefined;
}
