/** The fixed limits of formats. docs/limits.md describes them. */
export const formatLimits = {
  zipEntries: 10_000,
  /** Files and sheets that are read as one collection. */
  stackedInputs: 1_000,
  /** Files or sheets that `output.split` writes. */
  splitParts: 1_000,
} as const;
