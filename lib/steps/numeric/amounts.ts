// Numbers for the item steps that compute, which see one row at a time.
import { inferType } from "../../schema/column-type.ts";
import { isDoubtful } from "../../schema/formats.ts";
import { trimSpaces } from "../../schema/missing.ts";
import { parserFor } from "../../schema/parse.ts";
import { groupOf } from "../../schema/stats.ts";
import { traitsOfItem } from "../../schema/traits.ts";
import { type Item, numeralOf, Spelled } from "../../values/item.ts";

/**
 * The digits of each number or amount in a row; undefined for any other value. The row's type is inferred as a column's
 * is. Amounts do not count if their decimal mark is ambiguous or they are in several currencies.
 */
export function numeralsIn(cells: readonly (Item | undefined)[]): (string | undefined)[] {
  const numerals = cells.map(numeralOf);
  if (!numerals.includes(undefined)) return numerals;
  const stats = cells.map((cell) => groupOf(traitsOfItem(cell ?? null, false, undefined), 1, { text: "" }));
  const { numbers, formats } = inferType(stats, {});
  if (!numbers.inText || isDoubtful(formats.decimal) || numbers.currencies.length > 1) return numerals;
  const parser = parserFor({ type: "number", decimal: numbers.decimal, separators: numbers.separators });
  return cells.map((cell, index) => {
    const isText = cell instanceof Spelled ? cell.kind === "cell" : typeof cell === "string" && numbers.inStrings;
    return isText ? parser.parse(trimSpaces(String(cell)))?.numeral : numerals[index];
  });
}
