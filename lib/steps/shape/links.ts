import * as z from "zod";
import { linkNodes } from "../../algorithms/links.ts";
import { isNull, type Item, numeralOf, textOf } from "../../values/item.ts";
import { keyOf } from "../../values/json-write.ts";
import { field } from "../options.ts";
import { itemStep } from "../step.ts";
import { heldTuples } from "./tuples.ts";

type Edge = readonly [from: Item | undefined, to: Item | undefined];

/** One id that is no number makes a CSV column text while the other stays numbers. Then 7 must still equal "7". */
function keyFor(edges: readonly Edge[]): (id: Item) => string {
  const hasNumbers = (end: 0 | 1): boolean => edges.some((edge) => numeralOf(edge[end]) !== undefined);
  return hasNumbers(0) === hasNumbers(1) ? keyOf : (id) => keyOf(textOf(id) ?? id);
}

export const links = itemStep({
  name: "links",
  summary: "Turn a list of edges into `{id, incoming, outgoing}` for each node.",
  details:
    "An edge is a record, or a list of two ids. Nodes and their neighbours come in first-seen order, a repeated edge " +
    "counts once, and cycles are fine. An edge with a null end only names the node at its other end, such as a " +
    "person with no manager. When only one end holds numbers, ids are compared by their spelling.",
  options: z.strictObject({
    from: field.default("from").describe("The field where an edge starts."),
    to: field.default("to").describe("The field where it ends."),
  }),
  examples: [
    {
      options: { from: "boss", to: "name" },
      input: [
        { name: "Ada", boss: null },
        { name: "Ben", boss: "Ada" },
      ],
      output: [
        { id: "Ada", incoming: [], outgoing: ["Ben"] },
        { id: "Ben", incoming: ["Ada"], outgoing: [] },
      ],
    },
  ],
  run(items, { from, to }, context) {
    const filled = (id: Item | undefined): Item | undefined => (isNull(id) ? undefined : id);
    const edges = heldTuples(items, [from, to], context).map(([a, b]): Edge => [filled(a), filled(b)]);
    const key = keyFor(edges);
    return linkNodes(edges, (id) => {
      context.tick();
      return key(id);
    });
  },
});
