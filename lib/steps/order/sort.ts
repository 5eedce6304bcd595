import * as z from "zod";
import { orderedBy } from "../../table/table.ts";
import { tableStep } from "../step.ts";
import { sortKeys, sortTerms, WHOLE_ITEM } from "./sort-keys.ts";

export const sort = tableStep({
  name: "sort",
  summary: "Put the rows in order. Ties keep their order and nulls come last.",
  details: `A key is \`name\`, \`-name\` for largest first, or \`{field, desc, as, locale, order}\`. Numbers and dates sort by value,
and text by code point, so capitals come first. \`as\` reads the values as \`number\`, \`text\`, \`natural\` (2.2 before
2.10), \`words\` ("three hundred") or \`locale\` (as a dictionary of that language has them). \`order\` lists values from first to last. In a field of several types, booleans
come first, then numbers, text, lists and records. A stray among numbers or dates comes after them, with a warning.`,
  options: z.strictObject({ by: sortKeys.optional().describe("The sort keys; the whole item when left out.") }),
  examples: [
    {
      options: ["-n", "name"],
      input: [
        { name: "b", n: 1 },
        { name: "c", n: 2 },
        { name: "a", n: 1 },
      ],
      output: [
        { name: "c", n: 2 },
        { name: "a", n: 1 },
        { name: "b", n: 1 },
      ],
    },
    { options: [{ as: "natural" }], input: ["v2.10", "v2.2"], output: ["v2.2", "v2.10"] },
    { options: [{ as: "locale", locale: "de" }], input: ["Zug", "Öl", "apfel"], output: ["apfel", "Öl", "Zug"] },
    { options: [{ order: ["gold", "silver"] }], input: ["tin", "silver", "gold"], output: ["gold", "silver", "tin"] },
  ],
  run: async (table, { by = WHOLE_ITEM }) => orderedBy(table, await sortTerms(table, by, "by")),
});
