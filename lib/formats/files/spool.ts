// Items spooled to disk as wire JSON, one a line.
import type { Item } from "../../values/item.ts";
import { countOf, emptyShape, observe } from "../../schema/shape.ts";
import { fromWire, toWire } from "../../values/wire.ts";
import { readLines, writeText } from "./line-file.ts";
import type { FormatContext } from "../context.ts";
import type { DocumentLayout, DocumentSource } from "../source.ts";

/** Put items on disk where DuckDB can read them, learning their shape on the way. */
export function spool(items: Iterable<Item>, path: string): DocumentLayout {
  const shape = emptyShape();
  writeText(path, (writer) => {
    for (const item of items) {
      observe(shape, item);
      writer.write(`${toWire(item)}\n`);
    }
  });
  return { path, shape };
}

/** The items of a file of wire JSON. */
export function* unspool(path: string): Generator<Item> {
  for (const line of readLines(path)) yield fromWire(line);
}

/** Read all the items now, and serve them from disk. */
export function spooledSource(items: Iterable<Item>, format: string, context: FormatContext): DocumentSource {
  const layout = spool(items, context.tempPath("wire"));
  return {
    kind: "documents",
    info: { format },
    rows: countOf(layout.shape),
    skipped: 0,
    items: () => unspool(layout.path),
    layout: () => layout,
  };
}
