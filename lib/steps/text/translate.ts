import * as z from "zod";
import { mapLeaves } from "../../algorithms/map-leaves.ts";
import { isNull, type Item } from "../../values/item.ts";
import { matchName } from "../../values/record.ts";
import { sameHeader } from "../headers.ts";
import { anyItem, CollectionRef, fields, namedMap, shortCollection } from "../options.ts";
import { changed } from "../shape/change-items.ts";
import { readEach, requiring } from "../shape/read-items.ts";
import { itemStep } from "../step.ts";
import { dictionaryIn, lookUpIn } from "./dictionary.ts";

export const translate = itemStep({
  name: "translate",
  summary: "Replace whole values by a dictionary, inside lists and records too.",
  details:
    "A value matches a key that is spelled the same, and a number also one of the same value (`1.0` matches `1`). " +
    "Parts of a text, the names of fields and nulls are never replaced, and a replacement is not translated again.",
  options: z.strictObject({
    map: z
      .union([shortCollection, namedMap(anyItem)])
      .describe("Value → replacement: a map, a list of pairs, or a file that holds one map or two columns."),
    fields: fields.optional().describe("Translate only these fields. Default: everything."),
    default: anyItem.optional().describe("What replaces a filled value that is not in the map. Default: it stays."),
    ignoreCase: z.boolean().default(false).describe("Match in any letter case."),
  }),
  examples: [
    { options: { map: { L: "lake", 0: "low" } }, input: [["L", 0, "L0"]], output: [["lake", "low", "L0"]] },
    {
      options: { map: { y: true, yes: true }, fields: "paid", default: false, ignoreCase: true },
      input: [
        { id: "y", paid: "Yes" },
        { id: "z", paid: "later" },
      ],
      output: [
        { id: "y", paid: true },
        { id: "z", paid: false },
      ],
    },
  ],
  rowByRow: () => true,
  header: sameHeader,
  writesText: (name, options) => options.fields?.some((each) => matchName(each, [name])) ?? true,
  run(items, { map, fields, default: otherwise, ignoreCase }, context) {
    const { entries, header } = map instanceof CollectionRef ? dictionaryIn(map, context) : { entries: map };
    const lookUp = lookUpIn(entries, ignoreCase);
    let lookUpInHeader = header && lookUpIn([header], ignoreCase);
    const replace = (leaf: Item): Item => {
      const found = lookUp(leaf);
      if (found === undefined && lookUpInHeader?.(leaf) !== undefined) {
        const what = "the first row of map's file was taken as its header, but it has a value that is to be translated";
        context.warn("header-doubt", `${what}. If that row is a pair, add a header such as from,to above it.`);
        lookUpInHeader = undefined;
      }
      return found !== undefined ? found : otherwise === undefined || isNull(leaf) ? leaf : otherwise;
    };
    return readEach(requiring(items, fields), context, (item) =>
      changed(item, fields, (value) => mapLeaves(value, replace)),
    );
  },
});
