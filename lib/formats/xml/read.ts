// The format `xml`. One pass outlines the document and a second makes its items, so neither holds more than an item.
import { overridesFor } from "../../columns/headers.ts";
import { statsOfCells } from "../../schema/collector.ts";
import { overridesOf } from "../../schema/declare.ts";
import { type ColumnSchema, inferSchema } from "../../schema/infer.ts";
import type { Item } from "../../values/item.ts";
import type { FormatContext } from "../context.ts";
import { LineIndex } from "../files/line-index.ts";
import { spooledSource } from "../files/spool.ts";
import type { InputOptions } from "../options.ts";
import type { DocumentSource } from "../source.ts";
import { explainNoMatch, guessItems, pathMatcher } from "./choose.ts";
import { fieldsOf, isProse, itemsOf } from "./items.ts";
import { isRecordLike, type Outline, outlineOf, pathOf } from "./outline.ts";

/** Text among elements is words, whatever its pieces look like. */
const PROSE = statsOfCells(["words"]);

export function readXml(path: string, options: InputOptions, context: FormatContext): DocumentSource {
  const isItem = options.path === undefined ? () => false : pathMatcher(options.path);
  const { document, picked } = outlineOf(path, isItem, options.dateFormat, context.tick);
  if (options.path !== undefined && picked === undefined) explainNoMatch(options.path, document, context);
  const items = options.path === undefined ? guessItems(document, context) : picked;
  if (items === undefined) return spooledSource([], "xml", context);

  const fields = fieldsOf(items);
  const outlines = [...fields.keys()];
  const columns = Array.from(
    fields,
    ([outline, { fullName }]) => [fullName || "value", isProse(outline) ? PROSE : outline.cells.stats] as const,
  );
  const stats = { format: "xml", columns };
  const overrides = Array.from(fields, ([outline, { name }]) => {
    const mayBeDeclared = outline.parent === items && !isRecordLike(outline);
    return mayBeDeclared ? overridesFor(name, options) : overridesOf(options);
  });

  const retyped = (schema: readonly ColumnSchema[]): DocumentSource => {
    const types = new Map(schema.map(({ cells }, index) => [outlines[index] as Outline, cells]));
    const plan = { document, items, fields, types };
    const index = new LineIndex();
    function* all(): Generator<Item> {
      let position = 0;
      for (const [line, item] of itemsOf(path, plan, context.tick)) {
        index.add(position++, line);
        yield item;
      }
    }
    return {
      ...spooledSource(all(), "xml", context),
      info: { format: "xml", path: options.path ?? pathOf(items) },
      lineOf: index.lineOf,
      untyped: { stats, overrides, schema, retyped },
    };
  };
  return retyped(inferSchema(stats, overrides));
}
