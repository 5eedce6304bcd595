// jobs/batch runs a recipe over many stored files, in the stages of a state machine. This file has a job, and the
// documents that its stages pass on through work/<id>/. The state machine itself carries only the id.
import type { BatchStats } from "../../engine/batch/stats.ts";
import type { Schedule } from "../../recipe/schedule.ts";
import type { ObjectVersion } from "../../storage/bucket.ts";
import { type Document, ignoreConflict, requireDocument, writeDocument } from "../../storage/documents.ts";
import { workKey } from "../../storage/keys.ts";
import type { ObjectRef } from "../../storage/transfer.ts";
import type { Report } from "../../values/report.ts";
import { recordStart } from "../history/started-jobs.ts";
import type { StoredReport, Upload } from "../run/publish.ts";
import type { Services } from "../services.ts";

export interface JobOrder {
  readonly id: string;
  readonly trigger: "job" | "schedule";
  /** The stored recipe's name; absent for an inline one. */
  readonly name?: string;
  readonly source: string;
  readonly mode: Schedule["mode"];
  readonly onlyNew?: boolean;
}

export interface Job extends JobOrder, Document {
  /** The recipe's text in base64, as it was at the start: editing the stored one does not change a running job. */
  readonly recipe: string;
  readonly startedAt: string;
  /** Set when the job stands for an upload that is too large for one function. */
  readonly upload?: Upload & { readonly bytes: number };
}

export interface JobFile {
  readonly index: number;
  readonly key: string;
  /** The key without the source's folder. */
  readonly path: string;
  /** As listed. */
  readonly etag: string;
  /** Its size, if it is to be cut into ranges. */
  readonly largeBytes?: number;
}

/** `onlyNew` marks the content that was listed as processed, so it must read that content and no later one. */
export function objectOf({ onlyNew }: Job, { key, etag }: JobFile): ObjectRef {
  return onlyNew ? { key, etag } : { key };
}

/**
 * A phase is work that runs in passes over partitions (passes/). Over a large file's ranges, it makes the file's
 * `result` or, in a combined job, its statistics (`survey`) and then its `part` file. Over a combined job's part files,
 * `reduce` runs the rest of the recipe.
 */
export type Phase = "result" | "survey" | "part" | "reduce";

export interface Plan extends Document {
  readonly files: number;
  readonly phases?: readonly Phase[];
}

/** How one file went. */
export interface Note extends Document {
  readonly report: Report;
  readonly hasRejects?: boolean;
}

export interface StatsNote extends Note {
  /**
   * The file's statistics, and the version that they are of, from which its part is made. Both are absent for a bad
   * file.
   */
  readonly survey?: BatchStats;
  readonly source?: ObjectVersion;
}

export interface Types extends Document {
  /** The merged statistics of all the files. It is absent when no file could be read. */
  readonly agreed?: BatchStats;
  /** Every column is declared, so no statistics were gathered. */
  readonly isDeclared?: boolean;
}

export interface JobReport extends StoredReport {
  readonly files?: Readonly<Record<"total" | Report["status"], number>>;
  readonly failures?: readonly { readonly key: string; readonly error: Report["error"] }[];
}

/** Starting a job again does nothing, apart from finishing a start that broke off. */
export async function startJob(services: Services, order: JobOrder, recipe: Buffer): Promise<void> {
  const job: Job = { version: 1, ...order, recipe: recipe.toString("base64"), startedAt: new Date().toISOString() };
  const { bucket } = services;
  const { id, name, trigger, source, mode } = order;
  const key = workKey(id, "job.json");
  const isNew = await writeDocument(bucket, key, job, null).catch(ignoreConflict);
  const { startedAt: started } = isNew ? job : await requireDocument<Job>(bucket, key);
  // Before it can end, which takes it off the list of running jobs.
  await recordStart(bucket, { version: 1, id, recipe: name, trigger, source, mode, started });
  await services.startExecution(id);
}
