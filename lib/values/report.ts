import type { Item } from "./item.ts";
import type { Problem } from "./problems/problem.ts";

export const REPORT_VERSION = 1;

export type Warning = Problem;

/** What was detected about the input, or given in `input`. */
export interface InputInfo {
  readonly format: string;
  readonly [detail: string]: string | number | boolean | readonly string[] | undefined;
}

export interface RowCounts {
  /** Rows in the input, those that could not be read included; wholly empty ones are only `skipped`. */
  readonly in: number;
  readonly out: number;
  readonly rejected: number;
  readonly skipped: number;
}

/** The least score that a `dedupe` or `match` took for a match. `step` is as in messages: `step 2 (dedupe)`. */
export interface Threshold {
  readonly step: string;
  readonly threshold: number;
}

export interface Report {
  readonly version: typeof REPORT_VERSION;
  readonly status: "ok" | "partial" | "failed";
  readonly error?: Problem;
  readonly rows: RowCounts;
  readonly input?: InputInfo;
  /** How many parts the input was run in, if it was too large for one function. */
  readonly parts?: number;
  /** The other files that were read: second collections and schemas. */
  readonly collections?: readonly string[];
  readonly warnings: readonly Warning[];
  readonly thresholds?: readonly Threshold[];
  readonly seed?: number;
  readonly durationMs: number;
}

/** A row that was set aside. `line` counts from 1 and `position` from 0; `step` is absent when it could not be read. */
export interface Reject {
  /** The file or sheet that `line` is in, when the input has several. */
  readonly source?: string;
  readonly line?: number;
  readonly position?: number;
  readonly step?: string;
  readonly reason: string;
  /** The item's fields that are at fault, where the step knows them. */
  readonly fields?: readonly string[];
  /** Under `output.rejects`: its position among the input's rows, or else the second collection that it is from. */
  readonly row?: number;
  readonly collection?: string;
  readonly item: Item;
}

/** The report of a run that failed before it read anything. */
export function failedReport(error: { code: string; message: string }, durationMs = 0): Report {
  return {
    version: REPORT_VERSION,
    status: "failed",
    error: { code: error.code, message: error.message },
    rows: { in: 0, out: 0, rejected: 0, skipped: 0 },
    warnings: [],
    durationMs,
  };
}
