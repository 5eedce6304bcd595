import type { ColumnFile } from "../../columns/column-file.ts";
import type { LineBlock } from "./block.ts";
import type { GridField } from "./places.ts";

/** What a first pass over the lines has laid out: `fields` are its columns from 0 on. */
export interface FirstPass {
  readonly file: ColumnFile;
  readonly fields: readonly GridField[];
  readonly blocks: readonly LineBlock[];
}
