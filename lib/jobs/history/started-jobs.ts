// The jobs, in the order in which they were started.
import type { Bucket } from "../../storage/bucket.ts";
import { type Document, writeDocument } from "../../storage/documents.ts";
import { entryKey, jobEntry, RUNNING_JOBS, STARTED_JOBS } from "../../storage/history-keys.ts";
import type { RunOrigin } from "../run/event.ts";
import { type Page, pageOf, type Paging } from "./page.ts";

export interface StartedJob extends Omit<RunOrigin, "job">, Document {
  readonly id: string;
  readonly started: string;
}

type Start = Pick<StartedJob, "id" | "started">;

const keyIn = (folder: string, { id, started }: Start): string => entryKey(folder, jobEntry(id, started));

export function keysOfStart(job: Start): string[] {
  return [keyIn(STARTED_JOBS, job), keyIn(RUNNING_JOBS, job)];
}

export async function recordStart(bucket: Bucket, job: StartedJob): Promise<void> {
  await Promise.all(keysOfStart(job).map((key) => writeDocument(bucket, key, job)));
}

export function recordEnd(bucket: Bucket, job: Start): Promise<void> {
  return bucket.remove(keyIn(RUNNING_JOBS, job));
}

export async function isListedAsRunning(bucket: Bucket, job: Start): Promise<boolean> {
  return (await bucket.find(keyIn(RUNNING_JOBS, job))) !== undefined;
}

export function listStarted(bucket: Bucket, paging: Paging): Promise<Page<StartedJob>> {
  return pageOf(bucket, [STARTED_JOBS], paging);
}

/** Every running job is among these. So is one that was started again after it had ended. */
export function listUnended(bucket: Bucket, paging: Paging): Promise<Page<StartedJob>> {
  return pageOf(bucket, [RUNNING_JOBS], paging);
}
