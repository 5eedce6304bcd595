import type { Bucket } from "../../storage/bucket.ts";
import { readDocument } from "../../storage/documents.ts";
import { jobFolder, pieceFolder, type PieceKind, PIECES_A_FOLDER, REPORT, workKey } from "../../storage/keys.ts";
import { cloudLimits } from "../limits.ts";
import { mapParallel } from "../parallel.ts";
import { CANCELLED } from "../run/event.ts";
import { stoppedReport } from "./conclude.ts";
import type { Job, JobReport, Plan } from "./job.ts";

export interface Progress {
  readonly stage: "listing" | "surveying" | "running" | "finishing" | "done";
  /** Files that have been through this stage. */
  readonly done: number;
  readonly total?: number;
}

async function countPieces(bucket: Bucket, id: string, kind: PieceKind, total: number): Promise<number> {
  const starts = Array.from({ length: Math.ceil(total / PIECES_A_FOLDER) }, (_, page) => page * PIECES_A_FOLDER);
  const counts = await mapParallel(starts, async (start) => (await bucket.list(pieceFolder(id, kind, start))).length);
  return counts.reduce((sum, count) => sum + count, 0);
}

async function progressOf(bucket: Bucket, { id, mode }: Job): Promise<Progress> {
  const total = (await readDocument<Plan>(bucket, workKey(id, "plan.json")))?.value.files;
  if (total === undefined) return { stage: "listing", done: 0 };
  if (mode === "combined" && !(await bucket.head(workKey(id, "types.json")))) {
    return { stage: "surveying", done: await countPieces(bucket, id, "surveys", total), total };
  }
  const done = await countPieces(bucket, id, "notes", total);
  return { stage: done < total ? "running" : "finishing", done, total };
}

/** The report of a job that was stopped counts no files, but its notes do for as long as work/ is kept. */
async function progressAtEnd(bucket: Bucket, id: string, { files, error }: JobReport): Promise<Progress> {
  const wasStopped = error?.code === CANCELLED || error?.code === "job-stopped";
  if (!wasStopped) return { stage: "done", done: files?.total ?? 1, total: files?.total ?? 1 };
  const total = (await readDocument<Plan>(bucket, workKey(id, "plan.json")))?.value.files;
  return { stage: "done", done: await countPieces(bucket, id, "notes", total ?? 0), total };
}

/** How a job stands; undefined when there is none with this id. */
export async function stateOfJob(
  bucket: Bucket,
  id: string,
): Promise<{ progress: Progress; report?: JobReport } | undefined> {
  const report = (await readDocument<JobReport>(bucket, jobFolder(id) + REPORT))?.value;
  if (report) return { report, progress: await progressAtEnd(bucket, id, report) };
  const job = (await readDocument<Job>(bucket, workKey(id, "job.json")))?.value;
  if (job === undefined) return undefined;
  const progress = await progressOf(bucket, job);
  // Step Functions does not promise the event that has such a job swept.
  const isOver = Date.now() > Date.parse(job.startedAt) + 1000 * cloudLimits.jobSeconds;
  return isOver ? { progress, report: { ...stoppedReport(), outputs: [] } } : { progress };
}
