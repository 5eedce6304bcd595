// Numbers for the item steps that compute, which see one row at a time.
import { trimSpaces } from "../../values/cells/missing.ts";
import { readingOf } from "../../values/cells/reading.ts";
import { readAmount } from "../../values/cells/numbers.ts";
import { Tallier } from "../../values/cells/tally.ts";
import { type Item, numeralOf, Spelled } from "../../values/item.ts";

/**
 * The digits of each of a row's numbers and amounts; undefined for any other value. The row is read as a column would
 * be, and an amount that could have either decimal mark, or that is in a second currency, does not count.
 */
export function numeralsIn(cells: readonly (Item | undefined)[]): (string | undefined)[] {
  const numerals = cells.map(numeralOf);
  if (!numerals.includes(undefined)) return numerals;
  const tallier = new Tallier(undefined);
  for (const cell of cells) tallier.add(cell ?? null, false, 1, () => "");
  const { numbers } = readingOf(tallier.tally, {});
  const isUnsure = numbers.doubt !== undefined || (numbers.isAssumed && numbers.currencies.length === 0);
  if (!numbers.inText || isUnsure || numbers.currencies.length > 1) return numerals;
  return cells.map((cell, index) => {
    const isText = cell instanceof Spelled ? cell.kind === "cell" : typeof cell === "string" && numbers.inStrings;
    return isText ? readAmount(trimSpaces(String(cell)), { ...numbers, zeros: false })?.numeral : numerals[index];
  });
}
