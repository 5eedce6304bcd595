import { didYouMean, listNames, SluiceError } from "./errors.ts";
import { isRecord, type Item, type ItemRecord } from "./item.ts";

/** JavaScript lists keys such as "2024" first and in numeric order, so a record that has one carries its own order. */
const ORDER = Symbol("field order");

/** A record that is still being filled by `setField`. */
export type NewRecord = { [field: string]: Item; [ORDER]?: string[] };

/** Set a field of a record that nobody else holds yet. A field that is there keeps its position. */
export function setField(record: NewRecord, name: string, value: Item): void {
  const first = name.charCodeAt(0);
  if (first >= 48 && first <= 57 && record[ORDER] === undefined && /^\d+$/.test(name)) {
    Object.defineProperty(record, ORDER, { value: Object.keys(record) });
  }
  if (record[ORDER] !== undefined && !Object.hasOwn(record, name)) record[ORDER].push(name);
  if (name !== "__proto__") record[name] = value;
  else Object.defineProperty(record, name, { value, enumerable: true, writable: true, configurable: true });
}

export function recordOf(entries: Iterable<readonly [string, Item]>): ItemRecord {
  const record: NewRecord = {};
  for (const [name, value] of entries) setField(record, name, value);
  return record;
}

/** Whether `Object.keys` would list the fields in another order than `fieldsOf` may. */
export function hasOwnOrder(record: ItemRecord): boolean {
  return (record as NewRecord)[ORDER] !== undefined;
}

export function fieldsOf(record: ItemRecord): readonly string[] {
  return (record as NewRecord)[ORDER] ?? Object.keys(record);
}

export function entriesOf(record: ItemRecord): [string, Item][] {
  return fieldsOf(record).map((name) => [name, record[name] as Item]);
}

/** The item with a field added or replaced. An item that is not a record becomes the field `value` of one. */
export function withField(item: Item, name: string, value: Item): ItemRecord {
  return recordOf([...(isRecord(item) ? entriesOf(item) : [["value", item] as const]), [name, value]]);
}

/** The name that `wanted` means: itself, else the only one that differs just by letter case or surrounding spaces. */
export function matchName(wanted: string, names: readonly string[]): string | undefined {
  if (names.includes(wanted)) return wanted;
  const loose = wanted.trim().toLowerCase();
  const matches = names.filter((name) => name.trim().toLowerCase() === loose);
  return matches.length === 1 ? matches[0] : undefined;
}

/** An item's field by `matchName`, or undefined when it has none. An item that is not a record is its own `value`. */
export function fieldOf(item: Item, wanted: string): Item | undefined {
  if (!isRecord(item)) return matchName(wanted, ["value"]) === undefined ? undefined : item;
  if (Object.hasOwn(item, wanted)) return item[wanted];
  const name = matchName(wanted, fieldsOf(item));
  return name === undefined ? undefined : item[name];
}

export function unknownField(wanted: string, names: readonly string[]): SluiceError {
  const known = names.length === 0 ? "There are no fields" : `The fields are ${listNames(names)}`;
  const outer = /^(.+?)[.[]/.exec(wanted)?.[1];
  let hint = didYouMean(wanted, names) || ".";
  if (outer && matchName(outer, names)) hint = `. To reach inside ${JSON.stringify(outer)}, put flatten first.`;
  else if (hint === "." && /^\w+\(.*\)$/.test(wanted)) hint = ". To use an expression here, derive a field first.";
  return new SluiceError("unknown-field", `no field ${JSON.stringify(wanted)}${hint} ${known}`, { field: wanted });
}
