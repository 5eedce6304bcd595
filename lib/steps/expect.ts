// Checks of an item's shape, for item steps. Each failure names the position, from 0, and what was there.
import { SluiceError } from "../values/errors.ts";
import { isList, type Item } from "../values/item.ts";
import { describe } from "../values/json-write.ts";
import { text } from "../values/problems/text.ts";

/** `wanted` completes "expected …". */
export function wrongShape(item: Item | undefined, position: number, wanted: string): SluiceError {
  return new SluiceError("wrong-shape", text`${{ item: position }}: expected ${wanted}, found ${describe(item)}`);
}

export function expectList(item: Item | undefined, position: number): readonly Item[] {
  if (!isList(item)) throw wrongShape(item, position, "a list");
  return item;
}
