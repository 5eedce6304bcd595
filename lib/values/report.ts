import type { Item } from "./item.ts";
import { actionFor, type OnWarning } from "./problems/policy.ts";
import { dataOf, printProblem, type Problem, toProblem } from "./problems/problem.ts";

const REPORT_VERSION = 1;

export type Warning = Problem;

/** What was detected about the input, or given in `input`. */
export interface InputInfo {
  readonly format: string;
  readonly [detail: string]: string | number | boolean | readonly string[] | undefined;
}

export const COLUMN_TYPES = ["text", "integer", "number", "date", "boolean", "any"] as const;

/** A column of the input. `source` says how its type and format are known. */
export interface SchemaColumn {
  readonly name: string;
  readonly type: (typeof COLUMN_TYPES)[number];
  readonly decimal?: "." | ",";
  /** Absent for ISO 8601. */
  readonly format?: string;
  readonly source: "declared" | "proven" | "guessed";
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
  readonly schema?: readonly SchemaColumn[];
  /** How many partitions the input was run in, if it was too large for one function. */
  readonly parts?: number;
  /** The other files that were read: second collections and schemas. */
  readonly collections?: readonly string[];
  readonly warnings: readonly Warning[];
  readonly thresholds?: readonly Threshold[];
  readonly seed?: number;
  readonly durationMs: number;
}

/** A row that was rejected. `line` counts from 1 and `position` from 0; `step` is absent when it could not be read. */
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

/** The outcome of a run, or of a job's runs together. Any other key goes into the report as it is. */
type RunFacts = Omit<Report, "version" | "status">;

interface Judging {
  /** Left out for a stage of a larger run, whose warnings are judged once they have been merged. */
  readonly onWarning?: OnWarning;
  /** Whether some of a job's files failed, and were left out. */
  readonly isIncomplete?: boolean;
}

function failureByWarning(warning: Warning): Problem {
  const within = [`onWarning does not allow the warning ${warning.code}`];
  return printProblem({ ...dataOf(warning), code: "warning", within });
}

/** Every report is made here, and with it the run's status. A caller drops the result if the report has an `error`. */
export function reportOf<Facts extends RunFacts>(
  facts: Facts,
  { onWarning, isIncomplete }: Judging = {},
): Facts & Report {
  const warnings = facts.warnings.filter(({ code }) => actionFor(code, onWarning) !== "ignore");
  const fatal = warnings.find(({ code }) => actionFor(code, onWarning) === "fail");
  const error = facts.error ? toProblem(facts.error) : fatal && failureByWarning(fatal);
  const status = error ? "failed" : facts.rows.rejected > 0 || isIncomplete ? "partial" : "ok";
  const head = { version: REPORT_VERSION, status, error };
  const rows = error ? { ...facts.rows, out: 0 } : facts.rows;
  // The head comes first in the JSON, and wins where the facts are an earlier report.
  const entries = Object.entries({ ...head, ...facts, ...head, rows, warnings });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as unknown as Facts & Report;
}

/** The report of a run that failed before it read anything. */
export function failedReport(error: Problem, durationMs = 0): Report {
  return reportOf({ error, rows: { in: 0, out: 0, rejected: 0, skipped: 0 }, warnings: [], durationMs });
}
