import type { TableKernel } from "../../kernels/table.ts";

/** An input whose rows the kernel can take up a block at a time. */
export interface RowBlocks {
  readonly blocks: readonly { readonly rows: number; readonly from: number; readonly to: number }[];
  /** Set when a row with no quote in it is just its cells, with this between them. */
  readonly delimiter?: string;
  /** Put a block's rows into the kernel's grid. */
  load(index: number, kernel: TableKernel): void;
}
