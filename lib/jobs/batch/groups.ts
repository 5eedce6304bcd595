// Small files share an invocation: starting one, and the state machine's steps around it, cost more than such a file.
import { readDocument } from "../../storage/documents.ts";
import { pieceKey, type PieceKind } from "../../storage/keys.ts";
import type { Invocation } from "../services.ts";
import type { Job, JobFile } from "./job.ts";

const GROUP = {
  /** A job is cut into about this many groups, within the bounds below, so that it still runs side by side. */
  wanted: 20,
  leastFiles: 4,
  mostFiles: 50,
  mostBytes: 8 * 1024 ** 2,
  /** Well inside the 256 KiB that a state holds. */
  mostJsonBytes: 96 * 1024,
};

/** Neighbours in key order. `sizes` has each file's bytes, by its index. */
export function groupsOf(files: readonly JobFile[], sizes: readonly number[]): JobFile[][] {
  const share = Math.ceil(files.length / GROUP.wanted);
  const mostFiles = Math.min(Math.max(share, GROUP.leastFiles), GROUP.mostFiles);
  const groups: { files: JobFile[]; bytes: number; jsonBytes: number }[] = [];
  for (const file of files) {
    const bytes = sizes[file.index] ?? 0;
    const jsonBytes = Buffer.byteLength(JSON.stringify(file));
    const last = groups.at(-1);
    const hasRoom =
      last !== undefined &&
      last.files.length < mostFiles &&
      last.bytes + bytes <= GROUP.mostBytes &&
      last.jsonBytes + jsonBytes <= GROUP.mostJsonBytes;
    if (hasRoom) {
      last.files.push(file);
      last.bytes += bytes;
      last.jsonBytes += jsonBytes;
    } else groups.push({ files: [file], bytes, jsonBytes });
  }
  return groups.map((group) => group.files);
}

export interface FileTask {
  /** The kind of document that the task stores last, whose presence shows that the task is done. */
  readonly leaves: PieceKind;
  run(invocation: Invocation, job: Job, file: JobFile): Promise<void>;
}

/** A file ran out of time that others had used. */
class ShortOfTime extends Error {}

/** The invocation for a file that is not its first, where the deadline is no failure of the file's. */
function sharing(invocation: Invocation): Invocation {
  const { guard, deadline } = invocation;
  const checkTime = (): void => {
    if (Date.now() >= deadline) throw new ShortOfTime();
  };
  return { ...invocation, guard: { ...guard, run: (label, work) => guard.run(label, work).finally(checkTime) } };
}

/**
 * Gives the files that are left: those that met a passing fault, or had less than the function's whole time.
 * The state machine gives each of them an invocation of its own.
 */
export async function runGroup(
  invocation: Invocation,
  job: Job,
  task: FileTask,
  files: readonly JobFile[],
): Promise<JobFile[]> {
  const { bucket, guard, deadline, telemetry } = invocation;
  const halfTime = (Date.now() + deadline) / 2;
  const left: JobFile[] = [];
  for (const [position, file] of files.entries()) {
    if (guard.isReplay && (await readDocument(bucket, pieceKey(job.id, task.leaves, file.index)))) continue;
    const isFirst = position === 0;
    if (!isFirst && Date.now() > halfTime) {
      left.push(file);
      continue;
    }
    await task.run(isFirst ? invocation : sharing(invocation), job, file).catch((error: unknown) => {
      if (!(error instanceof ShortOfTime)) telemetry.fault("a file will be tried again", error, { key: file.key });
      left.push(file);
    });
  }
  return left;
}
