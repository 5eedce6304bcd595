// An input whose rows the kernel can take up a block at a time, on any thread.
import type { TableKernel } from "../../kernels/table.ts";
import type { Reading } from "../delimited/data-rows.ts";
import { BlockScan, type BlockTask } from "../delimited/scan/block.ts";
import { LoadedLines, type Range } from "../json/scan/block.ts";

type Blocks<Block> = readonly (Block & { readonly rows: number })[];

export type RowBlocks =
  | { readonly kind: "delimited"; readonly reading: Reading; readonly blocks: Blocks<BlockTask> }
  /** A row is one cell: a line of JSON, with no blanks. */
  | { readonly kind: "lines"; readonly path: string; readonly blocks: Blocks<Range> };

/** Whether a verbatim row of the grid is just what would be written with this delimiter. */
export function isWrittenWith(source: RowBlocks, delimiter: string): boolean {
  if (source.kind === "lines") return true;
  const { dialect } = source.reading;
  return dialect.quote === '"' && dialect.delimiter === delimiter;
}

/** Put a block's rows into the kernel's grid. */
export function loadBlock(source: RowBlocks, index: number, kernel: TableKernel): void {
  if (source.kind === "lines")
    new LoadedLines({ path: source.path, isTrusted: true }, source.blocks[index] as Range, kernel).take([]);
  else new BlockScan({ reading: source.reading, observes: false }, source.blocks[index] as BlockTask, kernel);
}
