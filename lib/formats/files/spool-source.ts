import type { Item } from "../../values/item.ts";
import { countOf } from "../../schema/shape.ts";
import type { FormatContext } from "../context.ts";
import type { DocumentSource } from "../source.ts";
import { spool, unspool } from "./spool.ts";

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
