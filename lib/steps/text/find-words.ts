import * as z from "zod";
import { headerWithAnswer } from "../headers.ts";
import { collection, field } from "../options.ts";
import { readEach, requiring } from "../shape/read-items.ts";
import { answered } from "../shape/change-items.ts";
import { itemStep } from "../step.ts";
import { finderOf, matching, phraseOf, wordsIn } from "./phrases.ts";

export const findWords = itemStep({
  name: "find-words",
  summary: "List the words of a dictionary that occur in each text.",
  details:
    "Every occurrence counts, overlaps too, by position and then length, spelled as in the dictionary. A null text " +
    "has none. Each text is read once, however large the dictionary.",
  options: z.strictObject({
    words: collection.describe("The dictionary: texts, or a table with one column."),
    field: field.optional().describe("The field to search. Default: the item, or its only field."),
    as: field.optional().describe("The field for the list of words. Default: the list replaces the item."),
    ...matching,
    distinct: z.boolean().default(false).describe("List each word only once."),
  }),
  examples: [
    { options: ["art", "cart", "car"], input: ["carts"], output: [["car", "cart", "art"]] },
    {
      options: { words: ["egg", "nut"], field: "label", as: "allergens", ignoreCase: true, wholeWords: true },
      input: [{ label: "Egg, nutmeg" }],
      output: [{ label: "Egg, nutmeg", allergens: ["egg"] }],
    },
  ],
  rowByRow: () => true,
  header: headerWithAnswer,
  run(items, { words, field, as, distinct, ...options }, context) {
    const dictionary = wordsIn(words, "words", context);
    const finder = finderOf(dictionary, options, context);
    return readEach(requiring(items, [field]), context, (item, position) => {
      const found = finder.findAll(phraseOf(item, field, position)).map(({ word }) => dictionary[word] as string);
      return answered(item, as, distinct ? [...new Set(found)] : found);
    });
  },
});
