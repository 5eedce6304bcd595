// The keys of the run history. S3 lists keys only in rising order, so each begins with a time that counts down.
import { createHash } from "node:crypto";

const HISTORY = "runs/";
export const STARTED_JOBS = `${HISTORY}jobs/`;
/** Under work/, so that what a job leaves here expires. No job's id begins with an underscore. */
export const RUNNING_JOBS = "work/_running/";

const TIME_DIGITS = 9;
const HASH_DIGITS = 7;
/** In the year 5188. */
const LAST_MS = 36 ** TIME_DIGITS - 1;

export const RUN_ID = /^[a-z0-9]{9}[a-f0-9]{7}$/;
export const JOB_ENTRY = /^[a-z0-9]{9}-[\w-]{1,80}$/;

function countdown(time: string): string {
  return (LAST_MS - Date.parse(time)).toString(36).padStart(TIME_DIGITS, "0");
}

/** `identity` tells apart the runs that finished in one millisecond. */
export function runId(finished: string, identity: string): string {
  return countdown(finished) + createHash("sha256").update(identity).digest("hex").slice(0, HASH_DIGITS);
}

/** A run is kept twice, by status and by recipe and status, so that every filter is a folder. */
export function runsFolder(status: string, recipe?: string): string {
  return recipe === undefined ? `${HISTORY}all/${status}/` : `${HISTORY}recipes/${recipe}/${status}/`;
}

export const jobEntry = (id: string, startedAt: string): string => `${countdown(startedAt)}-${id}`;
export const entryKey = (folder: string, entry: string): string => `${folder}${entry}.json`;
export const entryAt = (folder: string, key: string): string => key.slice(folder.length, -".json".length);
