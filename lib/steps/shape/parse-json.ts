import * as z from "zod";
import { mapLeaves } from "../../algorithms/map-leaves.ts";
import type { Item } from "../../values/item.ts";
import { parseJson } from "../../values/json-parse.ts";
import { text } from "../../values/problems/text.ts";
import { matchName } from "../../values/record.ts";
import { sameHeader } from "../headers.ts";
import { fields } from "../options.ts";
import { itemStep } from "../step.ts";
import { changed } from "./change-items.ts";
import { readEach, requiring } from "./read-items.ts";

/** What a string holds; undefined when it starts like JSON and is not. Any other leaf is itself. */
function opened(leaf: Item): Item | undefined {
  if (typeof leaf !== "string" || !/^\s*[[{]/.test(leaf)) return leaf;
  // Throwing is slow, and log lines such as `[info] started` are common.
  if (!/[\]}]$/.test(leaf.trimEnd())) return undefined;
  try {
    return parseJson(leaf);
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

export const parseJsonStep = itemStep({
  name: "parse-json",
  summary: "Open the JSON objects and arrays that are held in strings, at any depth.",
  details:
    'JSON inside JSON is opened too. Any other string stays text, `"12"` and `"true"` included. When one of the ' +
    "`fields` starts like JSON and is not valid, it stays text with a warning.",
  options: z.strictObject({ fields: fields.optional().describe("Look only in these fields. Default: everywhere.") }),
  examples: [
    { input: [{ id: "12", body: '{"tags": "[1, 2]"}' }], output: [{ id: "12", body: { tags: [1, 2] } }] },
    { options: "a", input: [{ a: "[1]", b: "[2]" }], output: [{ a: [1], b: "[2]" }] },
  ],
  rowByRow: () => true,
  header: sameHeader,
  writesText: (name, options) => options.fields?.some((each) => matchName(each, [name])) ?? true,
  run(items, { fields }, context) {
    let mayWarn = fields !== undefined;
    return readEach(requiring(items, fields), context, (item, position) =>
      changed(item, fields, (value) => {
        const top = opened(value);
        if (top === undefined && mayWarn) {
          const message = text`text that is not valid JSON was left as it is, first in ${{ item: position }}`;
          context.warn("invalid-json", message);
          mayWarn = false;
        }
        return top === undefined ? value : mapLeaves(top, (leaf) => opened(leaf) ?? leaf, { again: true });
      }),
    );
  },
});
