import type { Item, ItemRecord } from "../../values/item.ts";
import { type NewRecord, setField } from "../../values/record.ts";
import { fields } from "../options.ts";
import { predicate } from "../option-errors.ts";

/** The first name that is there twice. */
export function repeatedName(names: readonly string[]): string | undefined {
  const seen = new Set<string>();
  return names.find((name) => seen.size === seen.add(name).size);
}

/** An option that names the fields of new records. */
export const newNames = fields.refine(
  (names) => repeatedName(names) === undefined,
  predicate("must not repeat a name"),
);

/** A record of these values; null where there are too few. */
export function named(names: readonly string[], values: readonly Item[]): ItemRecord {
  const record: NewRecord = {};
  names.forEach((name, index) => setField(record, name, values[index] ?? null));
  return record;
}
