import * as z from "zod";
import { treeOfPaths, walkTree } from "../../algorithms/path-tree.ts";
import { isNull, isRecord, type Item, textOf } from "../../values/item.ts";
import { keyOf } from "../../values/json-write.ts";
import { limits, overLimit } from "../../values/limits.ts";
import { entriesOf, fieldOf } from "../../values/record.ts";
import { wrongShape } from "../expect.ts";
import { fields, text } from "../options.ts";
import { itemStep } from "../step.ts";
import { readEach, requiring } from "./read-items.ts";

/** A level of the tree is two of JSON: a record and its list of children. */
const MOST_LEVELS = limits.nestingDepth / 2;

function levelsOf(item: Item, names: readonly string[] | undefined): readonly Item[] {
  if (names !== undefined) return names.map((name) => fieldOf(item, name) ?? null);
  return isRecord(item) ? entriesOf(item).map(([, value]) => value) : [item];
}

function pathOf(levels: readonly Item[], split: string | undefined, position: number): Item[] {
  const path: Item[] = [];
  for (const name of levels.flat()) {
    if (isNull(name) || name === "") continue;
    const written = textOf(name);
    if (written === undefined) throw wrongShape(name, position, "text or a number as a name in the path");
    if (split === undefined) path.push(name);
    else for (const part of written.split(split)) if (part.trim() !== "") path.push(part.trim());
  }
  return path;
}

export const tree = itemStep({
  name: "tree",
  summary: "Merge paths into a tree of `{name, children}`, or into an indented outline.",
  details:
    "A path is a list of names, a text with `split`, or a record whose fields are the levels. Null and empty names " +
    "are skipped, and `split` trims the spaces around each name. Children come in first-seen order.",
  options: z.strictObject({
    fields: fields.optional().describe("The fields that hold the path, top level first. Default: all of them."),
    split: text.pipe(z.string().min(1)).optional().describe("Cut text into names at this separator."),
    outline: z.boolean().default(false).describe("Give a line of text for each node instead of records."),
    indent: z.string().default("  ").describe("What an outline puts before a name for each level above it."),
  }),
  examples: [
    {
      options: ["aisle", "shelf"],
      input: [
        { aisle: "Food", shelf: "Tea" },
        { aisle: "Food", shelf: null },
      ],
      output: [{ name: "Food", children: [{ name: "Tea", children: [] }] }],
    },
    {
      options: { split: "/", outline: true },
      input: ["lib/a.ts", "README", "lib/b.ts"],
      output: ["lib", "  a.ts", "  b.ts", "README"],
    },
  ],
  *run(items, { fields, split, outline, indent }, context) {
    const paths = readEach(requiring(items, fields), context, (item, position) => {
      const path = pathOf(levelsOf(item, fields), split, position);
      if (outline || path.length <= MOST_LEVELS) return path;
      throw overLimit([{ item: position }, `: the path has ${path.length} levels`], MOST_LEVELS, "Use outline: true.");
    });
    const roots = treeOfPaths(paths, keyOf);
    if (!outline) yield* roots;
    else for (const { name, depth } of walkTree(roots)) yield indent.repeat(depth) + textOf(name);
  },
});
