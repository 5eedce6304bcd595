// Between items and the ordinary JavaScript values that the library's callers give and get.
import { SluiceError } from "./errors.ts";
import { isList, type Item, type Plain, Spelled } from "./item.ts";
import { tooDeep } from "./json-parse.ts";
import { limits } from "./limits.ts";
import { numberItem } from "./numeral.ts";
import { fieldsOf, recordOf } from "./record.ts";

export type { Plain };

/** A `Date` becomes ISO text and a field that is `undefined` is left out. What JSON cannot hold is an error. */
export function fromPlain(value: unknown, depth = 0): Item {
  if (value === null || value === undefined) return null;
  if (typeof value === "string" || typeof value === "boolean" || value instanceof Spelled) return value;
  if (typeof value === "number" && Number.isFinite(value)) return value;
  if (typeof value === "bigint") return numberItem(String(value));
  if (value instanceof Date && !Number.isNaN(value.getTime())) return value.toISOString();
  if (depth >= limits.nestingDepth) throw tooDeep();
  if (Array.isArray(value)) return Array.from(value, (element) => fromPlain(element, depth + 1));
  if (Object.prototype.toString.call(value) !== "[object Object]") {
    const shown = typeof value === "function" ? "a function" : String(value);
    throw new SluiceError("not-json", `${shown} is not a JSON value`);
  }
  const record = value as Record<string, Item | undefined>;
  const given = fieldsOf(record as Record<string, Item>).filter((name) => record[name] !== undefined);
  return recordOf(given.map((name) => [name, fromPlain(record[name], depth + 1)]));
}

/** `item` is as JSON output has it, so the only `Spelled` values in it are numbers. */
export function toPlain(item: Item): Plain {
  if (item instanceof Spelled) return /^-?\d+$/.test(item.value) ? BigInt(item.value) : item;
  if (typeof item !== "object" || item === null) return item;
  if (isList(item)) return item.map(toPlain);
  return Object.fromEntries(fieldsOf(item).map((name) => [name, toPlain(item[name] as Item)]));
}
