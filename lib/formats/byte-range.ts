// Reading one byte range of a file that is too large to fetch whole. The reader gets the file's head, from which it
// detects the dialect and header as usual, followed by the range. These types carry what it needs from other ranges.
import type { Overrides } from "../schema/declare.ts";
import type { FileStats } from "../schema/stats.ts";
import type { ColumnProfile } from "./delimited/profile.ts";
import type { SuspectRows } from "./layout/suspect-rows.ts";

/** The state that `TableBody` carries from one range to the next. It is plain JSON. */
export interface BodyState {
  /** The cells of the table's first rows. */
  readonly sample: readonly (readonly string[])[];
  readonly hasRows: boolean;
  readonly isAfterGap: boolean;
  readonly hasLoneCells: boolean;
  readonly otherTable: number | null;
}

export interface JudgeState extends BodyState {
  readonly unevenTable: { readonly line: number; readonly width: number } | null;
  readonly everyLength: number | null;
  readonly isBelowGap: boolean;
}

/** The profiles of the well-formed rows, which decide whether a row with too few or too many cells is rejected. */
export interface Fit {
  readonly profiles: readonly ColumnProfile[];
  readonly rows: number;
}

/** All that a delimited file's schema is inferred from. */
export interface CellStats {
  readonly file: FileStats;
  readonly overrides: readonly Overrides[];
}

export interface RangeScanned {
  /** Where its first record starts, and where its last ends. */
  readonly from: number;
  readonly to: number;
  /** The line of the next record. */
  readonly line: number;
  readonly judge: JudgeState;
  readonly fit: Fit;
  /** Whether the decision to keep or reject any row depended on the fit. */
  readonly usesFit: boolean;
  /** Whether a quote may have been closed further on than there were bytes to read. */
  readonly hasOpenQuote: boolean;
  readonly profiles: readonly ColumnProfile[];
  readonly isCodePage: boolean;
}

/** Offsets count bytes from the start of the whole file. */
export interface ByteRange {
  /** The range has the records that start from here up to `to`. 0 means the first record below the header. */
  readonly from: number;
  readonly to: number;
  /** Whether a record surely starts at `from`. Otherwise the range starts at a likely one. */
  readonly isExact: boolean;
  readonly line: number;
  readonly fileBytes: number;
  /** How many bytes between the head and the range were left out. */
  readonly leftOut: number;
  readonly judge?: JudgeState;
  readonly fit?: Fit;
  /** Given the range's own statistics, returns those from which its column types are inferred. */
  typedBy?(own: CellStats): CellStats;
  /** Given the range's own suspect rows, returns those to warn about now, if any. */
  suspectRowsToWarnOf?(own: SuspectRows): SuspectRows | undefined;
  onScanned?(scanned: RangeScanned): void;
}
