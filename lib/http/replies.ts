// The replies that the command line and the console read, as types. The routes' schemas describe them to others.
import type { JobReport } from "../jobs/batch/job.ts";
import type { Progress } from "../jobs/batch/progress.ts";
import type { Dated, Run } from "../jobs/history/runs.ts";
import type { StartedJob } from "../jobs/history/started-jobs.ts";
import type { Links } from "./links.ts";

export interface Ended {
  readonly report: JobReport & Dated;
  readonly links: Links;
}

export type OutboxState = Partial<Ended>;

export interface JobState extends Partial<Ended> {
  readonly id: string;
  readonly status: Run["status"] | "running";
  readonly progress: Progress;
  readonly files?: readonly { readonly path: string; readonly links: Links }[];
  readonly next?: string;
}

export interface ListedRun extends Omit<Run, "version"> {
  readonly href: string;
}

export interface OpenedRun extends ListedRun, Partial<Ended> {
  readonly files: "kept" | "replaced" | "none";
}

export interface ListedJob extends Omit<StartedJob, "version">, Pick<JobState, "status" | "progress"> {}

export interface RunsPage {
  readonly runs: readonly ListedRun[];
  readonly next?: string;
}

export interface JobsPage {
  readonly jobs: readonly ListedJob[];
  readonly next?: string;
}

export interface Ticket {
  readonly url: string;
  readonly key: string;
  readonly outbox: string;
}
