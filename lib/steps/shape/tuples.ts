import { isList, isRecord, type Item } from "../../values/item.ts";
import { fieldOf } from "../../values/record.ts";
import { wrongShape } from "../expect.ts";
import type { StepContext } from "../step.ts";
import { readEach, requiring } from "./read-items.ts";

/** For each item, these fields of a record, or the elements of a list that has just as many. */
export function heldTuples(items: Iterable<Item>, names: readonly string[], context: StepContext): (readonly Item[])[] {
  const lookUp = (item: Item, name: string): Item | undefined => (isList(item) ? null : fieldOf(item, name));
  return Array.from(
    readEach(requiring(items, names, lookUp), context, (item, position) => {
      if (isRecord(item)) return names.map((name) => fieldOf(item, name) ?? null);
      if (isList(item) && item.length === names.length) return item;
      throw wrongShape(item, position, `a record, or a list of [${names.join(", ")}]`);
    }),
  );
}
