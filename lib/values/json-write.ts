import { isList, isRecord, type Item, type ItemRecord, numeralOf, Spelled } from "./item.ts";
import { tooDeep } from "./json-parse.ts";
import { limits } from "./limits.ts";
import { canonicalNumeral } from "./numeral.ts";
import { fieldsOf, hasOwnOrder } from "./record.ts";

/** How to write what `JSON.stringify` cannot. */
export interface JsonStyle {
  readonly spelled: (value: Spelled) => string;
  readonly fields: (record: ItemRecord) => readonly string[];
}

/** Whether `JSON.stringify` writes the item rightly. Recursion stops at the nesting limit. */
function isPlain(item: Item, depth: number): boolean {
  if (typeof item !== "object" || item === null) return item !== 0 || 1 / item > 0;
  if (item instanceof Spelled) return false;
  if (depth >= limits.nestingDepth) throw tooDeep();
  if (isList(item)) return item.every((element) => isPlain(element, depth + 1));
  for (const name in item) if (!isPlain(item[name] as Item, depth + 1)) return false;
  return !hasOwnOrder(item);
}

function write(item: Item, style: JsonStyle, depth: number): string {
  if (item instanceof Spelled) return style.spelled(item);
  if (typeof item !== "object" || item === null) {
    return Object.is(item, -0) && style !== CANONICAL ? "-0" : JSON.stringify(item);
  }
  if (depth >= limits.nestingDepth) throw tooDeep();
  if (isList(item)) return `[${item.map((element) => write(element, style, depth + 1)).join(",")}]`;
  let members = "";
  for (const name of style.fields(item)) {
    members += `${members === "" ? "" : ","}${JSON.stringify(name)}:${write(item[name] as Item, style, depth + 1)}`;
  }
  return `{${members}}`;
}

const OUTPUT: JsonStyle = {
  spelled: ({ kind, value, text }) => (kind === "number" ? value : kind === "null" ? "null" : JSON.stringify(text)),
  fields: fieldsOf,
};

const CANONICAL: JsonStyle = {
  spelled: (value) => {
    const numeral = numeralOf(value);
    return numeral === undefined ? OUTPUT.spelled(value) : canonicalNumeral(numeral);
  },
  fields: (record) => Object.keys(record).sort(),
};

/** An item as compact JSON. */
export function toJson(item: Item, style: JsonStyle = OUTPUT): string {
  return isPlain(item, 0) ? JSON.stringify(item) : write(item, style, 0);
}

/** Text that two items share exactly when they are deeply equal: key order and a number's format do not count. */
export function keyOf(item: Item): string {
  return write(item, CANONICAL, 0);
}

/** An item for a message: its kind and the start of its JSON. */
export function describe(item: Item | undefined): string {
  if (item === undefined) return "missing";
  const json = item instanceof Spelled && item.kind === "null" ? JSON.stringify(item.text) : toJson(item);
  const start = json.length > 60 ? `${json.slice(0, 60)}…` : json;
  return isList(item) ? `the list ${start}` : isRecord(item) ? `the record ${start}` : start;
}
