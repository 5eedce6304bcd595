// What the reader of each kind of workbook gives.
import type { WORKBOOK_FORMATS } from "../options.ts";
import type { Grid } from "./grid.ts";

export type WorkbookKind = (typeof WORKBOOK_FORMATS)[number];

export interface Sheet {
  readonly name: string;
  readonly isHidden: boolean;
  /** How many values it has. The count need go no further than two. */
  countValues(): Promise<number>;
  grid(): Promise<Grid>;
}

/** Of a workbook whose sheets can only be read all at once. */
export interface StoredSheet {
  readonly name: string;
  readonly isHidden: boolean;
  readonly grid: Grid;
}

export function sheetOf({ name, isHidden, grid }: StoredSheet): Sheet {
  return { name, isHidden, countValues: async () => grid.values, grid: async () => grid };
}
