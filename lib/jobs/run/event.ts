import type { Report, RowCounts } from "../../values/report.ts";

export interface RunOrigin {
  readonly trigger: "upload" | "http" | "job" | "schedule";
  /** Absent for an inline recipe. */
  readonly recipe?: string;
  readonly job?: string;
  /** The key or prefix that was read. */
  readonly source?: string;
  /** A job's. */
  readonly mode?: "each" | "combined";
}

/** The error code of a job that was stopped on request. */
export const CANCELLED = "cancelled";

/** The `detail` of the event that a finished run puts on EventBridge. */
export interface RunEvent extends RunOrigin {
  readonly version: 1;
  /** Its id in the history, if it is kept there. */
  readonly run?: string;
  readonly status: Report["status"];
  readonly errorCode?: string;
  readonly rows: RowCounts;
  readonly durationMs: number;
  readonly bucket: string;
  readonly reportKey?: string;
  readonly resultKey?: string;
}
