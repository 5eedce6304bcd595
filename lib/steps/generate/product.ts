import * as z from "zod";
import { productOf } from "../../algorithms/combinatorics.ts";
import { SluiceError } from "../../values/errors.ts";
import { isList, isRecord, type Item, textOf } from "../../values/item.ts";
import { entriesOf, recordOf } from "../../values/record.ts";
import { expectList, wrongShape } from "../expect.ts";
import { fields, text } from "../options.ts";
import { itemStep } from "../step.ts";
import { LAZY, resultsOf, sampleOption } from "./spaces.ts";

/** The lists, and their names when the input is one record of lists. */
function listsOf(items: readonly Item[]): [(readonly Item[])[], string[] | undefined] {
  const [only] = items;
  const entries = items.length === 1 && isRecord(only) ? entriesOf(only) : [];
  if (entries.length === 0 || !entries.every(([, value]) => isList(value))) return [items.map(expectList), undefined];
  return [entries.map(([, list]) => list as Item[]), entries.map(([name]) => name)];
}

export const product = itemStep({
  name: "product",
  summary: "Make every way to take one element from each list, the last list changing fastest.",
  details: `The input is a list of lists, or one record of lists, whose fields then name the results'. ${LAZY}`,
  options: z
    .strictObject({
      separator: text.optional().describe("Join each result into one text, with this between its parts."),
      names: fields.optional().describe("Make each result a record with these fields."),
      sample: sampleOption,
    })
    .refine(
      ({ separator, names }) => separator === undefined || names === undefined,
      'give "separator" or "names", not both',
    ),
  examples: [
    {
      options: "-",
      input: [
        ["a", "b"],
        [1, 2],
      ],
      output: ["a-1", "a-2", "b-1", "b-2"],
    },
    {
      input: [{ os: ["linux"], node: [20, 24] }],
      output: [
        { os: "linux", node: 20 },
        { os: "linux", node: 24 },
      ],
    },
  ],
  *run(input, options, context) {
    const { separator } = options;
    const [lists, ownNames] = listsOf([...input]);
    const names = options.names ?? ownNames;
    if (lists.length === 0) return;
    if (names && (names.length !== lists.length || new Set(names).size < names.length)) {
      throw new SluiceError("wrong-shape", `"names" must give a different name for each of the ${lists.length} lists`);
    }
    lists.forEach((list, position) => {
      if (separator !== undefined && list.some((part) => textOf(part) === undefined))
        throw wrongShape(list, position, "a list of texts or numbers to join");
    });
    for (const tuple of resultsOf(productOf(lists), options.sample, context)) {
      if (separator !== undefined) yield tuple.map(textOf).join(separator);
      else yield names ? recordOf(names.map((name, index) => [name, tuple[index] as Item])) : tuple;
    }
  },
});
