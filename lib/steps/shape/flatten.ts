import * as z from "zod";
import { flattenItems } from "../../algorithms/flatten.ts";
import { fitsPattern } from "../../algorithms/name-pattern.ts";
import { isRecord, type Item } from "../../values/item.ts";
import { sameHeader } from "../headers.ts";
import { fields } from "../options.ts";
import { itemStep } from "../step.ts";

/** Whether a name from `fields` means this field of an item. It is a pattern unless the item has that very name. */
function means(wanted: string, name: string, item: Item): boolean {
  return isRecord(item) && Object.hasOwn(item, wanted) ? name === wanted : fitsPattern(name, wanted);
}

export const flatten = itemStep({
  name: "flatten",
  summary: "Turn nested values into one flat record, with keys such as `a.b[0]`.",
  details:
    "A backslash goes before a key's own `.`, `[` or `\\`, so `unflatten` gives the item back exactly. Empty lists " +
    "and empty records stay as values. An item that is a list gets the keys `[0]`, `[1]`; a scalar stays as it is. " +
    "With `leafNames` or `separator` nothing is escaped, and two values that would share a name are an error.",
  options: z.strictObject({
    leafNames: z.boolean().default(false).describe("Name each value by its own key alone, without its parents'."),
    separator: z.string().min(1).optional().describe("Join keys with this instead of `.`."),
    depth: z.int().positive().optional().describe("How many levels to open. Default: all."),
    lists: z.boolean().default(true).describe("Whether to open lists too; `false` keeps them whole."),
    fields: fields.optional().describe("The fields to open; all when left out. `*` stands for any characters."),
  }),
  examples: [
    { input: [{ a: { b: [1, { c: 2 }] }, "x.y": 3 }], output: [{ "a.b[0]": 1, "a.b[1].c": 2, "x\\.y": 3 }] },
    {
      options: { leafNames: true },
      input: [{ name: "Ada", home: { town: "Leeds" } }],
      output: [{ name: "Ada", town: "Leeds" }],
    },
    {
      options: { separator: "_", lists: false },
      input: [{ user: { id: 7, tags: ["new"] } }],
      output: [{ user_id: 7, user_tags: ["new"] }],
    },
    { options: { fields: "a" }, input: [{ a: { x: 1 }, b: { y: 2 } }], output: [{ "a.x": 1, b: { y: 2 } }] },
  ],
  rowByRow: () => true,
  header: sameHeader,
  *run(items, { fields: wanted, ...options }, context) {
    if (wanted === undefined) return yield* flattenItems(items, options);
    const unseen = new Set(wanted);
    let isEmpty = true;
    const opens = (name: string, item: Item): boolean => {
      const meant = wanted.filter((each) => means(each, name, item));
      for (const each of meant) unseen.delete(each);
      isEmpty = false;
      return meant.length > 0;
    };
    yield* flattenItems(items, { ...options, opens });
    if (isEmpty) return;
    for (const name of unseen)
      context.warn("unknown-field", `no item has a field ${JSON.stringify(name)}`, { field: name });
  },
});
