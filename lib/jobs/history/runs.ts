// history/ answers "what has run?" from a few short listings. An entry holds keys, counts and codes, and never a cell.
import { randomUUID } from "node:crypto";
import type { Bucket } from "../../storage/bucket.ts";
import { type Document, readDocument, writeDocument } from "../../storage/documents.ts";
import { entryKey, runId, runsFolder } from "../../storage/history-keys.ts";
import { RECIPE_NAME } from "../../storage/keys.ts";
import type { Report, RowCounts } from "../../values/report.ts";
import type { RunOrigin } from "../run/event.ts";
import { type Page, pageOf, type Paging } from "./page.ts";

export const STATUSES = ["ok", "partial", "failed"] as const;

export interface Run extends RunOrigin, Document {
  readonly id: string;
  readonly status: Report["status"];
  readonly errorCode?: string;
  readonly rows: RowCounts;
  readonly warnings: number;
  readonly durationMs: number;
  readonly finished: string;
}

/** The stored report of an upload or a job says when it was made, so its run has one id however often it is announced. */
export interface Dated {
  readonly finished?: string;
}

export function runOf(origin: RunOrigin, report: Report & Dated): Run {
  const { status, error, rows, warnings, durationMs, finished = new Date().toISOString() } = report;
  const identity = origin.job ?? origin.source ?? randomUUID();
  return {
    version: 1,
    id: runId(finished, identity),
    ...origin,
    status,
    errorCode: error?.code,
    rows,
    warnings: warnings.length,
    durationMs,
    finished,
  };
}

/** An inbox folder may have a name that no recipe can be asked for by. */
export function keysOfRun({ id, status, recipe }: Run): string[] {
  const hasOwnFolder = recipe !== undefined && RECIPE_NAME.test(recipe);
  const folders = hasOwnFolder ? [runsFolder(status), runsFolder(status, recipe)] : [runsFolder(status)];
  return folders.map((folder) => entryKey(folder, id));
}

export async function isRecorded(bucket: Bucket, { id, status }: Run): Promise<boolean> {
  return (await bucket.head(entryKey(runsFolder(status), id))) !== undefined;
}

export async function recordRun(bucket: Bucket, run: Run): Promise<void> {
  await Promise.all(keysOfRun(run).map((key) => writeDocument(bucket, key, run)));
}

export async function readRun(bucket: Bucket, id: string): Promise<Run | undefined> {
  const keys = STATUSES.map((status) => entryKey(runsFolder(status), id));
  const found = await Promise.all(keys.map((key) => readDocument<Run>(bucket, key)));
  return found.find((document) => document !== undefined)?.value;
}

export function listRuns(
  bucket: Bucket,
  { recipe, status }: { recipe?: string; status?: Run["status"] },
  paging: Paging,
): Promise<Page<Run>> {
  const folders = (status ? [status] : STATUSES).map((each) => runsFolder(each, recipe));
  return pageOf<Run>(bucket, folders, paging);
}
