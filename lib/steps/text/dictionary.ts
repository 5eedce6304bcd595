import { SluiceError } from "../../values/errors.ts";
import { isList, isRecord, type Item, numeralOf, textOrMarkerOf } from "../../values/item.ts";
import { keyOf } from "../../values/json-write.ts";
import { canonicalNumeral } from "../../values/numeral.ts";
import { entriesOf } from "../../values/record.ts";
import type { CollectionRef } from "../options.ts";
import { ticking } from "../shape/read-items.ts";
import type { StepContext } from "../step.ts";
import { wrongEntry } from "./phrases.ts";

export type Entry = readonly [key: string, value: Item];

const NAMES_ITS_FIELDS = /\.(json|ndjson|jsonl|ya?ml|xml|parquet)(\.gz)?$/i;
const NUMERAL = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/;

export interface Dictionary {
  readonly entries: readonly Entry[];
  /** The names of a table's two columns. They are its first pair if the file has no header. */
  readonly header?: Entry;
}

/** The entries of a JSON or YAML file that is one map, or of any collection of pairs. */
export function dictionaryIn(collection: CollectionRef, context: StepContext): Dictionary {
  const items = Array.from(ticking(context.items(collection), context));
  const [first] = items;
  // Only the name tells a map of two entries from a table of one row.
  const isDocument = typeof collection.source === "string" && /\.(json|ya?ml)(\.gz)?$/i.test(collection.source);
  if (items.length === 1 && isRecord(first) && (isDocument || entriesOf(first).length !== 2))
    return { entries: entriesOf(first) };

  const entries = items.map((item, position): Entry => {
    const pair = isRecord(item) ? entriesOf(item).map(([, value]) => value) : isList(item) ? item : [];
    const [key = null, value = null] = pair;
    const written = textOrMarkerOf(key);
    if (pair.length === 2 && written !== undefined) return [written, value];
    throw wrongEntry("map", item, position, "two values: a filled scalar and its replacement");
  });
  const mayLackHeader = typeof collection.source === "string" && !NAMES_ITS_FIELDS.test(collection.source);
  const [key, value] = mayLackHeader && isRecord(first) ? entriesOf(first).map(([name]) => name) : [];
  return { entries, header: key === undefined || value === undefined ? undefined : [key, value] };
}

/** A function from a scalar to its replacement; undefined when it has none. */
export function lookUpIn(entries: readonly Entry[], ignoreCase: boolean): (leaf: Item) => Item | undefined {
  const fold = (text: string): string => (ignoreCase ? text.toLowerCase() : text);
  const byText = new Map<string, Item>();
  const byNumber = new Map<string, Item>();
  for (const [key, value] of entries) {
    const earlier = byText.get(fold(key));
    if (earlier !== undefined && keyOf(earlier) !== keyOf(value)) {
      throw new SluiceError("repeated-key", `map gives ${JSON.stringify(key)} two different replacements; keep one`);
    }
    byText.set(fold(key), value);
    if (NUMERAL.test(key) && !byNumber.has(canonicalNumeral(key))) byNumber.set(canonicalNumeral(key), value);
  }
  return (leaf) => {
    const written = textOrMarkerOf(leaf);
    const found = written === undefined ? undefined : byText.get(fold(written));
    const numeral = found === undefined && byNumber.size > 0 ? numeralOf(leaf) : undefined;
    if (numeral === undefined) return found;
    return byNumber.get(typeof leaf === "number" ? String(leaf) : canonicalNumeral(numeral));
  };
}
