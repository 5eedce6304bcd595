import type { Evidence } from "../cells/evidence.ts";

/** What the rows have shown of one column. It is plain JSON. */
export interface Findings {
  readonly evidence: Evidence;
  /** Those of its filled cells. The list stops growing once it is too long to count. */
  readonly outlines: string[];
  hasEmpty: boolean;
  /** How many of its cells are plain numbers. */
  numbers: number;
}
