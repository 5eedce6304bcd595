// An input whose rows the kernel can take up a block at a time, on any thread.
import { threadKernel } from "../../kernels/table.ts";
import { describeText, loadText } from "../columns/kernel-text.ts";
import type { ScanSettings } from "../delimited/data-rows.ts";
import { BlockScan, type BlockTask } from "../delimited/scan/block.ts";
import { LoadedLines, type Range } from "../json/scan/block.ts";
import { type TextFile, withFile } from "../text/file.ts";

type Blocks<Block> = readonly (Block & { readonly rows: number; readonly isVerbatim?: boolean })[];

export type RowBlocks =
  | { readonly kind: "delimited"; readonly settings: ScanSettings; readonly blocks: Blocks<BlockTask> }
  /** A row is one cell: a line of JSON, with no blanks. */
  | { readonly kind: "lines"; readonly path: string; readonly blocks: Blocks<Range> };

/** Whether a verbatim row of the grid is just what would be written with this delimiter. */
export function isWrittenWith(source: RowBlocks, delimiter: string): boolean {
  if (source.kind === "lines") return true;
  const { dialect } = source.settings;
  return dialect.quote === '"' && dialect.delimiter === delimiter;
}

/** Put a block's rows into the kernel's grid. */
export function loadBlock(source: RowBlocks, index: number): void {
  if (source.kind === "lines")
    new LoadedLines({ path: source.path, isTrusted: true }, source.blocks[index] as Range).take([]);
  else new BlockScan({ settings: source.settings, observes: false }, source.blocks[index] as BlockTask);
}

export function widthOf(source: RowBlocks): number {
  return source.kind === "lines" ? 1 : source.settings.heading.cells.length;
}

/** Like `loadBlock`, for a verbatim block. The grid has one column, which holds whole rows. */
export function loadWholeRows(source: RowBlocks, index: number): void {
  const kernel = threadKernel();
  const text: TextFile = source.kind === "lines" ? { path: source.path, start: 0 } : source.settings.text;
  const { from, to, rows, gaps = [] } = source.blocks[index] as BlockTask & { rows: number };
  kernel.reset();
  describeText(kernel, text);
  // With room for a row too many, which shows that the file has changed.
  kernel.startGrid(1, rows + 1);
  const [start, end] = withFile(text.path, "r", (file) => loadText(kernel, file, from, to - from));
  let at = start;
  for (const gap of [...gaps, { from: to, to }]) {
    kernel.calls.splitLines(at, Math.min(end, start + gap.from - from));
    at = start + gap.to - from;
  }
}
