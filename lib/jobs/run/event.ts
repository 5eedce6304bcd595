import type { Report, RowCounts } from "../../values/report.ts";

export interface RunOrigin {
  readonly trigger: "upload" | "http" | "job" | "schedule";
  /** Absent for an inline recipe. */
  readonly recipe?: string;
  readonly job?: string;
  /** The key or prefix that was read. */
  readonly source?: string;
}

/** The `detail` of the event that a finished run puts on EventBridge. */
export interface RunEvent extends RunOrigin {
  readonly version: 1;
  readonly status: Report["status"];
  readonly errorCode?: string;
  readonly rows: RowCounts;
  readonly durationMs: number;
  readonly bucket: string;
  readonly reportKey?: string;
  readonly resultKey?: string;
}
