import { SluiceError } from "../../values/errors.ts";
import type { ErrorCode } from "../../values/problems/codes.ts";
import type { WorkbookKind } from "./book.ts";

export function badWorkbook(kind: WorkbookKind, why: string, cause?: unknown): SluiceError {
  const message = `the file is not a whole ${kind} workbook: ${why}. Save it again, or send the whole file.`;
  return new SluiceError(`bad-${kind}` satisfies ErrorCode, message, { cause });
}

export function encryptedWorkbook(): SluiceError {
  return new SluiceError("encrypted", "the workbook is encrypted. Open it with its password, and save it with none.");
}
