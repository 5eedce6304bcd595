import * as z from "zod";
import { columnsOf } from "../../algorithms/nested-lists.ts";
import { SluiceError } from "../../values/errors.ts";
import { isList, isRecord, type Item } from "../../values/item.ts";
import { fieldsOf } from "../../values/record.ts";
import { text, type Text } from "../../values/problems/text.ts";
import { fix } from "../../values/problems/problem.ts";
import { anyItem, collection, field } from "../options.ts";
import { itemStep, type StepContext } from "../step.ts";
import { named, newNames } from "./names.ts";
import { expectRow, ticking } from "./read-items.ts";
import { answered } from "./change-items.ts";
import { predicate } from "../option-errors.ts";

function unequal(what: Text): SluiceError {
  return new SluiceError("wrong-size", text`${what}; give pad to fill the shorter, such as pad: null`, {
    fixes: [fix("Fill the shorter with null", "step.pad", null)],
  });
}

/** Each item beside the one at its position in `others`. */
function* pairs(items: Iterable<Item>, others: Iterable<Item>, pad: Item | undefined): Generator<[Item, Item]> {
  const rest = others[Symbol.iterator]();
  let position = 0;
  try {
    for (const item of items) {
      const other = rest.next();
      if (other.done && pad === undefined)
        throw unequal(text`${{ item: position }} has no partner: with has only ${position}`);
      yield [item, other.done ? (pad as Item) : other.value];
      position++;
    }
    for (let other = rest.next(); !other.done; other = rest.next()) {
      if (pad === undefined) throw unequal(`with has more items than the input's ${position}`);
      yield [pad, other.value];
    }
  } finally {
    rest.return?.();
  }
}

interface Parallel {
  readonly lists: readonly (readonly Item[])[];
  /** Set when the lists are the fields of one record. */
  readonly fields?: readonly string[];
}

function parallelLists(items: Iterable<Item>, context: StepContext): Parallel {
  const all = Array.from(ticking(items, context));
  const [first] = all;
  if (all.length === 1 && isRecord(first)) {
    const fields = fieldsOf(first);
    const lists = fields.map((name) => first[name]);
    if (lists.every(isList)) return { lists, fields };
  }
  return { lists: all.map(expectRow) };
}

function checkLengths({ lists, fields }: Parallel): void {
  const odd = lists.findIndex((list) => list.length !== lists[0]?.length);
  const label = (index: number): string => (fields ? JSON.stringify(fields[index]) : `item ${index}`);
  if (odd >= 0)
    throw unequal(`${label(odd)} has length ${lists[odd]?.length}, but ${label(0)} has ${lists[0]?.length}`);
}

export const zip = itemStep({
  name: "zip",
  summary: "Pair up parallel lists by position, or each item with the item of `with` at its position.",
  details:
    "The lists are the items, or the fields of a single record, as `to-columns` makes it. The result is lists, or " +
    "records when there are names. Unequal lengths are an error unless `pad` is given.",
  options: z
    .strictObject({
      names: newNames.optional().describe("Make records with these fields, one for each list."),
      with: collection.optional().describe("A second collection to pair the items with."),
      as: field.optional().describe("Put the item of `with` in this field of its partner."),
      pad: anyItem.optional().describe("What stands in once a shorter list has run out."),
    })
    .refine((options) => options.as === undefined || (options.with && !options.names), {
      message: "needs with, and does not go with names",
      path: ["as"],
    })
    .refine((options) => !options.with || !options.names || options.names.length === 2, {
      ...predicate("must be two names, for the item and its partner"),
      path: ["names"],
    }),
  examples: [
    {
      options: ["id", "name"],
      input: [
        [4, 6],
        ["Ada", "Ben"],
      ],
      output: [
        { id: 4, name: "Ada" },
        { id: 6, name: "Ben" },
      ],
    },
    {
      options: { with: ["gold"], as: "medal", pad: null },
      input: [{ id: 4 }, { id: 6 }],
      output: [
        { id: 4, medal: "gold" },
        { id: 6, medal: null },
      ],
    },
    {
      note: "One record of lists.",
      input: [{ x: [1, 3], y: [2, 4] }],
      output: [
        { x: 1, y: 2 },
        { x: 3, y: 4 },
      ],
    },
  ],
  *run(items, { names, with: others, as, pad }, context) {
    if (others !== undefined) {
      for (const pair of pairs(items, context.items(others), pad)) {
        yield as !== undefined ? answered(pair[0], as, pair[1]) : names ? named(names, pair) : pair;
      }
      return;
    }
    const parallel = parallelLists(items, context);
    const { lists, fields } = parallel;
    if (pad === undefined) checkLengths(parallel);
    if (names !== undefined && lists.length > 0 && names.length !== lists.length) {
      throw new SluiceError("wrong-size", `give a name for each list: there are ${lists.length}, not ${names.length}`);
    }
    const header = names ?? fields;
    for (const tuple of columnsOf(lists, pad ?? null)) yield header ? named(header, tuple) : tuple;
  },
});
