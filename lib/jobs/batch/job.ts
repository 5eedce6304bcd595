// A batch, and the documents that its stages pass on through work/<id>/. The state machine itself carries only the id.
import type { Schedule } from "../../recipe/schedule.ts";
import { type Document, ignoreConflict, writeDocument } from "../../storage/documents.ts";
import { workKey } from "../../storage/keys.ts";
import type { ObjectRef } from "../../storage/transfer.ts";
import type { Report } from "../../values/report.ts";
import type { StoredReport } from "../run/publish.ts";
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
}

export interface JobFile {
  readonly index: number;
  readonly key: string;
  /** The key without the source's folder. */
  readonly path: string;
  /** As listed. */
  readonly etag: string;
}

/** `onlyNew` marks the content that was listed as processed, so it must read that content and no later one. */
export function objectOf({ onlyNew }: Job, { key, etag }: JobFile): ObjectRef {
  return onlyNew ? { key, etag } : { key };
}

export interface Plan extends Document {
  readonly files: number;
}

/** How one file went. */
export interface Note extends Document {
  readonly report: Report;
  readonly hasRejects?: boolean;
}

export interface JobReport extends StoredReport {
  readonly files?: Readonly<Record<"total" | Report["status"], number>>;
  readonly failures?: readonly { readonly key: string; readonly error: Report["error"] }[];
}

/** Starting a job again does nothing, apart from finishing a start that broke off. */
export async function startJob(services: Services, order: JobOrder, recipe: Buffer): Promise<void> {
  const job: Job = { version: 1, ...order, recipe: recipe.toString("base64"), startedAt: new Date().toISOString() };
  await writeDocument(services.bucket, workKey(job.id, "job.json"), job, null).catch(ignoreConflict);
  await services.startExecution(job.id);
}
