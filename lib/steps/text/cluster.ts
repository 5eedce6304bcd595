import * as z from "zod";
import { clusterByStems } from "../../algorithms/stem-clusters.ts";
import { collection, field } from "../options.ts";
import { requiring, ticking } from "../shape/read-items.ts";
import { itemStep } from "../step.ts";
import { phraseOf, wordsIn } from "./phrases.ts";

export const cluster = itemStep({
  name: "cluster",
  summary: "Group phrases that share a word, in any of its English forms, as `{key, members}`.",
  details:
    "Each word stem gathers the items that have it, and stems of the very same items make one group. `key` is all " +
    "the stems that the group shares, sorted and joined by spaces; `members` are the whole items. An item may be in " +
    "several groups, or in none. Groups come in first-seen order.",
  options: z.strictObject({
    field: field.optional().describe("The field that holds the phrase. Default: the item, or its only field."),
    min: z.int().positive().default(2).describe("The fewest members of a group."),
    ignore: collection.optional().describe("Words that do not count, such as `the` and `for`."),
  }),
  examples: [
    {
      input: ["red boats", "blue boat", "running shoes", "shoe for a run"],
      output: [
        { key: "boat", members: ["red boats", "blue boat"] },
        { key: "run shoe", members: ["running shoes", "shoe for a run"] },
      ],
    },
    {
      options: { ignore: ["the"] },
      input: ["the hat", "the coat", "hats"],
      output: [{ key: "hat", members: ["the hat", "hats"] }],
    },
  ],
  run: (items, { field, min, ignore }, context) =>
    clusterByStems(ticking(requiring(items, [field]), context), (item, position) => phraseOf(item, field, position), {
      min,
      ignore: ignore && wordsIn(ignore, "ignore", context),
    }),
});
