// For `onlyNew`: which files a recipe's slots have processed, and which a running one is holding.
import type { Bucket, Listed } from "../../storage/bucket.ts";
import { type Document, updateDocument } from "../../storage/documents.ts";
import { takenKey } from "../../storage/keys.ts";
import { cloudLimits } from "../limits.ts";
import type { Job } from "./job.ts";

interface Mark {
  readonly key: string;
  readonly etag: string;
  /** While the file is being processed: by which job, and when that job must have ended. */
  readonly held?: { readonly job: string; readonly until: number };
}

interface Taken extends Document {
  readonly files: readonly Mark[];
}

const NOTHING_TAKEN: Taken = { version: 1, files: [] };

function isFree(mark: Mark | undefined, { etag }: Listed): boolean {
  const isAbandoned = mark?.held !== undefined && mark.held.until < Date.now();
  return mark?.etag !== etag || isAbandoned;
}

/**
 * Hold the files that are new or changed, so that a slot which overlaps this one leaves them alone. Any past `most`
 * wait for the next slot. The list is written only when it changes.
 */
export async function takeNew(
  bucket: Bucket,
  job: Job,
  listed: readonly Listed[],
  most: number = cloudLimits.jobFiles,
): Promise<Listed[]> {
  const held = { job: job.id, until: Date.now() + 1000 * cloudLimits.jobSeconds };
  let mine: Listed[] = [];
  await updateDocument<Taken>(bucket, takenKey(job.name ?? job.id), (taken = NOTHING_TAKEN) => {
    const marks = new Map(taken.files.map((mark) => [mark.key, mark]));
    const isMine = ({ key, etag }: Listed): boolean =>
      marks.get(key)?.held?.job === job.id && marks.get(key)?.etag === etag;
    // An earlier attempt at this stage may hold some already.
    const room = most - listed.filter(isMine).length;
    const fresh = listed.filter((file) => isFree(marks.get(file.key), file)).slice(0, room);
    for (const { key, etag } of fresh) marks.set(key, { key, etag, held });
    mine = listed.filter(isMine);
    return fresh.length === 0 ? taken : { version: 1, files: [...marks.values()] };
  });
  return mine;
}

/** Mark the job's files as processed, and free those that were not for the next slot. */
export async function settleTaken(bucket: Bucket, job: Job, isProcessed: (key: string) => boolean): Promise<void> {
  await updateDocument<Taken>(bucket, takenKey(job.name ?? job.id), (taken = NOTHING_TAKEN) => {
    if (!taken.files.some((mark) => mark.held?.job === job.id)) return taken;
    const files = taken.files.flatMap((mark) => {
      if (mark.held?.job !== job.id) return [mark];
      return isProcessed(mark.key) ? [{ key: mark.key, etag: mark.etag }] : [];
    });
    return { version: 1, files };
  });
}
