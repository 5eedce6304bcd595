// What a user's own step is given.
import { mapLeaves } from "../algorithms/map-leaves.ts";
import { ISO } from "../schema/dates.ts";
import { parseDate } from "../schema/parse.ts";
import { type Item, Spelled } from "../values/item.ts";

function asString(leaf: Item): Item {
  if (!(leaf instanceof Spelled)) return leaf;
  const isText = leaf.kind === "cell" || (leaf.kind === "date" && parseDate(leaf.text, ISO) !== undefined);
  return isText ? leaf.text : leaf;
}

/** Items in which text and ISO 8601 dates are plain strings, without the marks that built-in steps pass on. */
export function withPlainTexts(items: Iterable<Item>): Iterable<Item> {
  return {
    *[Symbol.iterator]() {
      for (const item of items) yield mapLeaves(item, asString);
    },
  };
}
