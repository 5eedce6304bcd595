// The format `xml`. One pass outlines the document and a second makes its items, so neither holds more than an item.
import type { CellType } from "../../values/cell-type.ts";
import type { Item } from "../../values/item.ts";
import { decideTypes, warnAboutTypes } from "../cells/decide.ts";
import { dateFormatsFor } from "../cells/evidence.ts";
import { LineIndex } from "../files/line-index.ts";
import type { InputOptions } from "../options.ts";
import type { FormatContext } from "../context.ts";
import type { DocumentSource } from "../source.ts";
import { spooledSource } from "../files/spool-source.ts";
import { explainNoMatch, guessItems, pathMatcher } from "./choose.ts";
import { type Field, fieldsOf, isProse, itemsOf } from "./items.ts";
import { isRecordLike, type Outline, outlineOf, pathOf } from "./outline.ts";

const PROSE: CellType = { kind: "text", formulas: true };

function typesOf(fields: Map<Outline, Field>, options: InputOptions, context: FormatContext): Map<Outline, CellType> {
  const outlines = [...fields.keys()];
  const evidence = outlines.map((outline) => outline.evidence);
  const types = decideTypes(evidence, options).map((type, index) =>
    isProse(outlines[index] as Outline) ? PROSE : type,
  );
  const names = Array.from(fields.values(), ({ fullName }) => fullName || "value");
  warnAboutTypes(names, types, options, undefined, context);
  return new Map(outlines.map((outline, index) => [outline, types[index] as CellType]));
}

export function readXml(path: string, options: InputOptions, context: FormatContext): DocumentSource {
  const isItem = options.path === undefined ? () => false : pathMatcher(options.path);
  const { document, picked } = outlineOf(path, isItem, dateFormatsFor(options), context.tick);
  if (options.path !== undefined && picked === undefined) explainNoMatch(options.path, document, context);
  const items = options.path === undefined ? guessItems(document, context) : picked;
  if (items === undefined) return spooledSource([], "xml", context);

  const fields = fieldsOf(items);
  const ownTypes = typesOf(fields, options, context);
  // Several files agree on the types of an item's own plain fields.
  const plain = [...fields].filter(([outline]) => outline.parent === items && !isRecordLike(outline));
  const names = plain.map(([, field]) => field.name);
  const evidence = plain.map(([outline]) => outline.evidence);

  const retyped = (agreed: readonly CellType[]): DocumentSource => {
    const types = new Map(ownTypes);
    agreed.forEach((type, index) => types.set(plain[index]?.[0] as Outline, type));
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
      untyped: { names, evidence, types: plain.map(([outline]) => types.get(outline) as CellType), retyped },
    };
  };
  return retyped([]);
}
