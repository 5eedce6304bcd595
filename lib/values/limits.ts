import { SluiceError } from "./errors.ts";
import { text, type Text } from "./problems/text.ts";

const MIB = 1024 ** 2;
const GIB = 1024 ** 3;

/** Every fixed limit. docs/limits.md describes them. */
export const limits = {
  inputBytes: 8 * GIB,
  decompressedBytes: 8 * GIB,
  /** Past `freeExpansionBytes`, a gzip file or a workbook may unpack to at most this many times its size. */
  expansionRatio: 500,
  freeExpansionBytes: 256 * MIB,
  /** One line, CSV record or JSON item. */
  lineBytes: 64 * MIB,
  columns: 16_384,
  nestingDepth: 1_000,
  recipeBytes: 4 * MIB,
  recipeAliases: 1_000,
  recipeSteps: 200,
  /** Excel's own. */
  sheetRows: 1_048_576,
  sheetCellCharacters: 32_767,
  outputRows: 1_000_000_000,
} as const;

/** The error for anything past a limit: what is too big, the limit, and what to do about it. */
export function overLimit(what: Text, limit: number | bigint, wayOut: string): SluiceError {
  return new SluiceError("over-limit", text`${what}; the limit is ${limit.toLocaleString("en-US")}. ${wayOut}`);
}
