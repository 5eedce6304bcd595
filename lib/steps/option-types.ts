// The plain kinds of option, which steps and declared columns share.
import * as z from "zod";
import { isRecord, type Item, numberOf, Spelled, textOf } from "../values/item.ts";
import { entriesOf } from "../values/record.ts";
import { EXPLAINED, predicate } from "./option-errors.ts";

/** For each schema that JSON Schema cannot show, one that describes it. */
export const describedAs = new WeakMap<object, z.ZodType>();

const spelled = z.instanceof(Spelled);
describedAs.set(spelled, z.number());

/** Any JSON value, untouched. It may hold `Spelled` numbers. */
export const anyItem = z.custom<Item>((value) => value !== undefined, predicate("is required"));

const scalar = z.union([z.string(), z.number(), z.boolean(), spelled]);

/** Text. YAML reads a bare `2024` or `true` as something else, so those count as text here. */
export const text = scalar.transform((value) => textOf(value) ?? "");

/** A number, as the nearest double. */
export const number = z.union([z.number(), spelled]).transform((value) => numberOf(value) ?? NaN);

/** A number with all of its digits; read it with `numeralOf`. */
export const exactNumber = z.union([z.number(), spelled]);

/** A map whose keys are the user's, as pairs in their order. Unlike `z.record` it keeps `__proto__` and `2024` in place. */
export function namedMap<Value extends z.ZodType>(
  value: Value,
): z.ZodType<[string, z.output<Value>][], Readonly<Record<string, z.input<Value>>>> {
  const map = z.custom<Readonly<Record<string, z.input<Value>>>>(
    (given) => isRecord(given as Item),
    predicate("must be a map"),
  );
  describedAs.set(map, z.record(z.string(), value));
  return map.transform((given, context) =>
    entriesOf(given as Record<string, Item>).map(([name, entry]): [string, z.output<Value>] => {
      const parsed = value.safeParse(entry, EXPLAINED);
      for (const issue of parsed.error?.issues ?? []) {
        context.issues.push({ ...issue, path: [name, ...issue.path] } as z.core.$ZodRawIssue);
      }
      return [name, parsed.data as z.output<Value>];
    }),
  );
}
