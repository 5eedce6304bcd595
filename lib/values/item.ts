// Items, the JSON values that steps work on. This folder holds what every layer shares: items and their JSON, numerals,
// limits, errors, warnings and the report.
/**
 * How steps see a `Spelled` value, and what JSON gets.
 * - `number`: a number; JSON gets `value`.
 * - `digits`: a number from a column with cells of over 15 digits; JSON gets `text`, as a string.
 * - `null`: a marker such as `N/A` among numbers; JSON gets null.
 * - `date`: a date whose text alone would not give its meaning; JSON gets `text`, as a string.
 * - `cell`: text from an untyped format that looks like a number; JSON gets `text`, as a string. A user's own step gets
 *   it as a plain string.
 */
export type SpelledKind = "number" | "digits" | "null" | "date" | "cell";

/** A scalar that a JavaScript primitive would change: `1.50`, `9007199254740993`, `N/A`, `03/04/2026`. */
export class Spelled {
  readonly kind: SpelledKind;
  /** A JSON number, or an ISO date. Empty for `null` and `cell`, and for a date whose day and month could be swapped. */
  readonly value: string;
  /** As it was written; CSV gets this. */
  readonly text: string;

  constructor(kind: SpelledKind, value: string, text: string = value) {
    this.kind = kind;
    this.value = value;
    this.text = text;
  }

  toString(): string {
    return this.text;
  }
}

/** Build and read records through record.ts, which keeps `__proto__` and the order of keys such as `2024`. */
export interface ItemRecord {
  readonly [field: string]: Item;
}

/** Any JSON value. Items are never changed in place, so they may be shared. */
export type Item = null | boolean | number | string | Spelled | readonly Item[] | ItemRecord;

/** A JSON value. An integer past 2⁵³ is a `bigint`; another number that a double would change stays `Spelled`. */
export type Plain = null | boolean | number | bigint | string | Spelled | Plain[] | { [field: string]: Plain };

export function isList(item: Item | undefined): item is readonly Item[] {
  return Array.isArray(item);
}

export function isRecord(item: Item | undefined): item is ItemRecord {
  return typeof item === "object" && item !== null && !Array.isArray(item) && !(item instanceof Spelled);
}

/** Null, missing, or a missing-value marker. */
export function isNull(item: Item | undefined): boolean {
  return item === null || item === undefined || (item instanceof Spelled && item.kind === "null");
}

/** A number's exact value as a JSON number (it may have an exponent); undefined for anything else. */
export function numeralOf(item: Item | undefined): string | undefined {
  if (typeof item === "number") return Object.is(item, -0) ? "-0" : String(item);
  return item instanceof Spelled && (item.kind === "number" || item.kind === "digits") ? item.value : undefined;
}

/** The nearest double to a number; undefined for anything else. */
export function numberOf(item: Item | undefined): number | undefined {
  if (typeof item === "number") return item;
  const numeral = numeralOf(item);
  return numeral === undefined ? undefined : Number(numeral);
}

/** A scalar's text as written; undefined for nulls, lists and records. */
export function textOf(item: Item | undefined): string | undefined {
  if (typeof item === "string") return item;
  if (isNull(item)) return undefined;
  if (item instanceof Spelled) return item.text;
  return typeof item === "boolean" ? String(item) : numeralOf(item);
}

/** Like `textOf`, but a missing-value marker such as `N/A` gives its text too. */
export function textOrMarkerOf(item: Item): string | undefined {
  return item instanceof Spelled ? item.text : textOf(item);
}
