/** The fixed limits of formats. docs/limits.md describes them. */
export const formatLimits = {
  zipEntries: 10_000,
  /** Files and sheets that are read as one collection. */
  stackedInputs: 1_000,
  /** Files or sheets that `output.split` writes. */
  splitParts: 1_000,
  xmlDepth: 200,
  /** Elements and attributes that differ in their name or in those above them. */
  xmlPaths: 50_000,
} as const;
