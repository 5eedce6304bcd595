// Reading a stretch of a file that is too large to have whole. A reader is given the file's head, by which it settles
// the dialect and the header as ever, and then the stretch. All that it would have known from the other rows is here.
import type { Overrides } from "../schema/declare.ts";
import type { FileStats } from "../schema/stats.ts";
import type { ColumnProfile } from "./delimited/profile.ts";
import type { SuspectRows } from "./layout/suspect-rows.ts";

/** What the rows so far mean for how the next is judged. It is plain JSON. */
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

/** What the whole rows have shown, by which an uneven row is kept or set aside. */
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
  /** Whether a row's fate hung on the fit. */
  readonly usesFit: boolean;
  /** Whether a quote may have been closed further on than there were bytes to read. */
  readonly hasOpenQuote: boolean;
  readonly profiles: readonly ColumnProfile[];
  readonly isCodePage: boolean;
}

/** Places are bytes of the whole file. */
export interface ByteRange {
  /** It has the records that start from here up to `to`. 0 stands for the first below the header. */
  readonly from: number;
  readonly to: number;
  /** Whether a record surely starts at `from`. Otherwise the stretch starts at a likely one. */
  readonly isExact: boolean;
  readonly line: number;
  readonly fileBytes: number;
  /** How many bytes between the head and the stretch were left out. */
  readonly leftOut: number;
  readonly judge?: JudgeState;
  readonly fit?: Fit;
  /** The statistics by which its columns are typed, given its own. */
  typedBy?(own: CellStats): CellStats;
  /** Is given its own doubts about its rows. */
  suspectRowsToWarnOf?(own: SuspectRows): SuspectRows | undefined;
  onScanned?(scanned: RangeScanned): void;
}
