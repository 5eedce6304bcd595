// What the reader of each kind of workbook returns, and the errors that they share.
import { SluiceError } from "../../values/errors.ts";
import type { ErrorCode } from "../../values/problems/codes.ts";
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

/** A sheet that has already been read, from a kind of workbook that can only be read all at once. */
export interface StoredSheet {
  readonly name: string;
  readonly isHidden: boolean;
  readonly grid: Grid;
}

export function sheetOf({ name, isHidden, grid }: StoredSheet): Sheet {
  return { name, isHidden, countValues: async () => grid.values, grid: async () => grid };
}

export function badWorkbook(kind: WorkbookKind, why: string, cause?: unknown): SluiceError {
  const message = `the file is not a whole ${kind} workbook: ${why}. Save it again, or send the whole file.`;
  return new SluiceError(`bad-${kind}` satisfies ErrorCode, message, { cause });
}

export function encryptedWorkbook(): SluiceError {
  return new SluiceError("encrypted", "the workbook is encrypted. Open it with its password, and save it with none.");
}
