// One pass over NDJSON, block by block on every core. A block with any line that the kernel refuses is read by the
// parser instead, on the main thread.
import { newColumnFile } from "../../columns/column-file.ts";
import type { FormatContext } from "../../context.ts";
import { readAt } from "../../text/blocks.ts";
import { requireUtf8 } from "../../text/file.ts";
import type { LineCollector } from "../lines.ts";
import type { FirstPass, LineBlock } from "./block.ts";
import { lineBlocks, rangesOf } from "./line-file.ts";
import type { GridField } from "./slots.ts";

const HEAD_BYTES = 1 << 16;

/** The fields of the first item that a query is likely to read. */
function expectedFields(path: string, { expects }: FormatContext): GridField[] {
  try {
    const item: unknown = JSON.parse(readAt(path, 0, HEAD_BYTES).toString().split("\n", 1)[0] ?? "");
    const isRecord = typeof item === "object" && item !== null && !Array.isArray(item);
    const expected = isRecord ? Object.entries(item).filter(([field]) => expects?.(field)) : [];
    return expected.map(([field, value]) => ({ field, isBare: typeof value === "string" }));
  } catch {
    return [];
  }
}

/** Gives what was laid out on the way, if the kernel took every line. */
export function scanLines(
  path: string,
  lines: LineCollector,
  context: FormatContext,
  blockBytes?: number,
): FirstPass | undefined {
  const file = newColumnFile(context.tempPath("parquet"));
  const fields = expectedFields(path, context);
  const order = { file, columns: fields.map((field, number) => ({ number, ...field })) };
  const blocks: LineBlock[] = [];
  let isAllSound = true;
  for (const block of lineBlocks({ path, isTrusted: false, order }, rangesOf(path, blockBytes), context)) {
    if (block.shape) {
      lines.addLines(block.from, block.to, block.shape);
      blocks.push({ ...block, shape: undefined });
      continue;
    }
    // No line may be rejected before the encoding is certain.
    if (isAllSound) requireUtf8(path);
    isAllSound = false;
    lines.readLines(block.from, block.to);
  }
  return isAllSound ? { file, fields, blocks } : undefined;
}
