// Ways for an item step to read its input.
import { isRecord, type Item, type ItemRecord } from "../../values/item.ts";
import { limits } from "../../values/limits.ts";
import { fieldOf, fieldsOf, unknownField } from "../../values/record.ts";
import { expectList, wrongShape } from "../expect.ts";
import type { StepContext } from "../step.ts";

/**
 * Maps each item and its position through `read`. It checks the deadline and memory, so a step may keep the results.
 */
export function* readEach<T>(
  items: Iterable<Item>,
  context: StepContext,
  read: (item: Item, position: number) => T,
): Generator<T> {
  let position = 0;
  for (const item of items) {
    context.tick();
    yield read(item, position++);
  }
}

/** The same items, with a check of the deadline and memory at each. */
export function ticking(items: Iterable<Item>, context: StepContext): Iterable<Item> {
  return readEach(items, context, (item) => item);
}

/** The same items, then an error if there were some and none had one of these fields. */
export function* requiring(
  items: Iterable<Item>,
  wanted: readonly (string | undefined)[] = [],
  lookUp: (item: Item, name: string) => Item | undefined = fieldOf,
): Generator<Item> {
  let unseen = wanted.filter((name) => name !== undefined);
  let known: Set<string> | undefined;
  for (const item of items) {
    if (unseen.length > 0) {
      unseen = unseen.filter((name) => lookUp(item, name) === undefined);
      known ??= new Set();
      if (known.size < limits.columns) for (const name of isRecord(item) ? fieldsOf(item) : ["value"]) known.add(name);
    }
    yield item;
  }
  if (unseen[0] !== undefined && known !== undefined) throw unknownField(unseen[0], [...known]);
}

/** Rows from a table are records, so the error for one says how to make it a list. */
export function expectRow(item: Item, position: number): readonly Item[] {
  if (isRecord(item)) throw wrongShape(item, position, "a list (to-rows before this step turns records into lists)");
  return expectList(item, position);
}

export function expectNamedRow(item: Item, position: number): ItemRecord {
  if (!isRecord(item))
    throw wrongShape(item, position, "a record (from-rows before this step turns lists into records)");
  return item;
}

/** All the items, each of which must be a list. */
export function heldRows(items: Iterable<Item>, context: StepContext): (readonly Item[])[] {
  return Array.from(readEach(items, context, expectRow));
}

/** What a `field` option means: that field; when left out the item, or the only field of a record. */
export function subjectIn(item: Item, field: string | undefined): Item | undefined {
  if (field !== undefined) return fieldOf(item, field);
  if (!isRecord(item)) return item;
  const [only, ...others] = fieldsOf(item);
  return only !== undefined && others.length === 0 ? item[only] : item;
}

/** About what one more element adds to a list. */
export const SLOT_BYTES = 8;
