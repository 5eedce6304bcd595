// What the comparisons and functions of a filter mean. Undefined is the RFC's "Nothing": a query that found no value.
import { isList, isNull, isRecord, type Item, numberOf, Spelled } from "../../values/item.ts";
import { keyOf } from "../../values/json-write.ts";
import { fieldsOf } from "../../values/record.ts";
import { compilePattern } from "./pattern.ts";

type Value = Item | undefined;

function stringOf(value: Value): string | undefined {
  if (value instanceof Spelled && (value.kind === "date" || value.kind === "cell")) return value.text;
  return typeof value === "string" ? value : undefined;
}

function equal(a: Value, b: Value): boolean {
  if (a === undefined || b === undefined || (typeof a !== "object" && typeof b !== "object")) return a === b;
  if (isNull(a) || isNull(b)) return isNull(a) && isNull(b);
  return isList(a) === isList(b) && isRecord(a) === isRecord(b) && keyOf(a) === keyOf(b);
}

function less(a: Value, b: Value): boolean {
  const [x, y] = [a, b].map((value) => (value instanceof Spelled && value.kind === "date" && value.value) || value);
  const first = stringOf(x);
  const second = stringOf(y);
  if (first === undefined || second === undefined) return (numberOf(a) ?? NaN) < (numberOf(b) ?? NaN);
  let at = 0;
  while (at < first.length && first[at] === second[at]) at++;
  return (first.codePointAt(at) ?? -1) < (second.codePointAt(at) ?? -1);
}

export const comparisons = {
  "==": equal,
  "!=": (a, b) => !equal(a, b),
  "<": less,
  ">": (a, b) => less(b, a),
  "<=": (a, b) => less(a, b) || equal(a, b),
  ">=": (a, b) => less(b, a) || equal(a, b),
} satisfies Record<string, (a: Value, b: Value) => boolean>;

export function lengthOf(value: Value): number | undefined {
  if (isList(value)) return value.length;
  if (isRecord(value)) return fieldsOf(value).length;
  const text = stringOf(value);
  return text === undefined ? undefined : Array.from(text).length;
}

/** `match` when `whole`, else `search`. A pattern that is not valid matches nothing, as the RFC asks. */
export function regexTest(whole: boolean, tick: () => void): (value: Value, pattern: Value) => boolean {
  let lastSource: string | undefined;
  let matches: ((text: string) => boolean) | undefined;
  return (value, pattern) => {
    const text = stringOf(value);
    const source = stringOf(pattern);
    if (text === undefined || source === undefined) return false;
    if (source !== lastSource) {
      lastSource = source;
      try {
        matches = compilePattern(source, whole, tick);
      } catch {
        matches = undefined;
      }
    }
    return matches?.(text) ?? false;
  };
}
