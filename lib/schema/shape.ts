import { isList, type Item, Spelled } from "../values/item.ts";
import { tooDeep } from "../values/json-parse.ts";
import { limits } from "../values/limits.ts";
import { partsOf } from "../values/numeral.ts";
import { fieldsOf } from "../values/record.ts";
import { isPlainlyWords } from "./words.ts";

/** What all the JSON values at one place (the items, a field, a list's elements) are like. Counts are of values. */
export interface Shape {
  nulls: number;
  booleans: number;
  numbers: number;
  strings: number;
  /** `Spelled` dates. */
  dates: number;
  /** Of the strings, at least this many are plainly words (words.ts). */
  words: number;
  lists: number;
  records: number;
  /** The most digits that a number has before its decimal point (none for 0.5), once any exponent is applied. */
  digits: number;
  /** The most digits after it, not counting trailing zeros. */
  scale: number;
  /** Whether a value here or below is `Spelled`. */
  spelled: boolean;
  /** Present once a list has had an element. */
  element?: Shape;
  /** In first-seen order. It stops growing one past `limits.columns`. */
  fields: Map<string, Shape>;
}

export function emptyShape(): Shape {
  const counts = { nulls: 0, booleans: 0, numbers: 0, strings: 0, dates: 0, words: 0, lists: 0, records: 0 };
  return { ...counts, digits: 0, scale: 0, spelled: false, element: undefined, fields: new Map() };
}

/** How many values the shape has seen, nulls included. */
export function countOf(shape: Shape): number {
  return shape.nulls + shape.booleans + shape.numbers + shape.strings + shape.dates + shape.lists + shape.records;
}

function observeNumber(shape: Shape, numeral: string): void {
  shape.numbers++;
  const point = numeral.indexOf(".");
  const sign = numeral.startsWith("-") ? 1 : 0;
  if (numeral[sign] !== "0" && (point < 0 || !numeral.endsWith("0")) && !/e/i.test(numeral)) {
    shape.digits = Math.max(shape.digits, (point < 0 ? numeral.length : point) - sign);
    if (point >= 0) shape.scale = Math.max(shape.scale, numeral.length - point - 1);
    return;
  }
  const { digits, exponent } = partsOf(numeral);
  shape.digits = Math.max(shape.digits, digits.length + exponent);
  shape.scale = Math.max(shape.scale, -exponent);
}

/** Widen a shape to cover one more value. Recursion stops at the nesting limit. */
export function observe(shape: Shape, item: Item, depth = 0): void {
  if (typeof item === "string") {
    shape.strings++;
    if (isPlainlyWords(item)) shape.words++;
  } else if (typeof item === "number") observeNumber(shape, String(item));
  else if (typeof item === "boolean") shape.booleans++;
  else if (item === null) shape.nulls++;
  else if (item instanceof Spelled) {
    shape.spelled = true;
    if (item.kind === "null") shape.nulls++;
    else if (item.kind === "cell") shape.strings++;
    else if (item.kind === "date") shape.dates++;
    else observeNumber(shape, item.value);
  } else if (depth >= limits.nestingDepth) throw tooDeep();
  else if (isList(item)) {
    shape.lists++;
    for (const element of item) observe((shape.element ??= emptyShape()), element, depth + 1);
    if (shape.element?.spelled) shape.spelled = true;
  } else {
    shape.records++;
    for (const name of fieldsOf(item)) {
      let field = shape.fields.get(name);
      if (field === undefined) {
        field = emptyShape();
        if (shape.fields.size <= limits.columns) shape.fields.set(name, field);
      }
      observe(field, item[name] as Item, depth + 1);
      if (field.spelled) shape.spelled = true;
    }
  }
}

/** A new shape that covers the values of both. */
export function mergeShapes(a: Shape, b: Shape): Shape {
  const fields = new Map(a.fields);
  for (const [name, field] of b.fields) fields.set(name, mergeShapes(fields.get(name) ?? emptyShape(), field));
  return {
    nulls: a.nulls + b.nulls,
    booleans: a.booleans + b.booleans,
    numbers: a.numbers + b.numbers,
    strings: a.strings + b.strings,
    dates: a.dates + b.dates,
    words: a.words + b.words,
    lists: a.lists + b.lists,
    records: a.records + b.records,
    digits: Math.max(a.digits, b.digits),
    scale: Math.max(a.scale, b.scale),
    spelled: a.spelled || b.spelled,
    element: a.element && b.element ? mergeShapes(a.element, b.element) : (a.element ?? b.element),
    fields,
  };
}
