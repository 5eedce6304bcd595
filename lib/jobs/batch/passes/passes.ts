// Work that is too large for one function runs in passes over its partitions (engine/partitions). `nextRound` lists the
// partitions that are due, and the state machine gives each to `runPart`. A pass's documents are made from those of the
// pass before, and a partition's note names files that no other attempt writes, so any task may be repeated or killed.
// In task names and stored keys, a pass is a `round` and a partition is a `part`.
import { randomUUID } from "node:crypto";
import type { JobState, PartitionDone, PartitionNote } from "../../../engine/partitions/passes.ts";
import { type StoredPiece, storeFiles } from "../../../engine/partitions/stored.ts";
import { requireDocument, writeDocument } from "../../../storage/documents.ts";
import { partitionKey, passKey, passRecordKey } from "../../../storage/keys.ts";
import { upload } from "../../../storage/transfer.ts";
import { SluiceError } from "../../../values/errors.ts";
import { toProblem } from "../../../values/problems/problem.ts";
import { attempt } from "../../run/attempt.ts";
import { inScratch } from "../../run/scratch.ts";
import type { Invocation } from "../../services.ts";
import type { Job, JobFile, Phase, Plan } from "../job.ts";
import { loadFiles, loadFixed, loadList } from "../load.ts";
import { BUNDLES } from "./bundles.ts";
import { RANGES } from "./large-file.ts";
import type { Partitioning, Visit } from "./partitioning.ts";
import { folderOf, type PassRecord, readPartitions, type Subject } from "./records.ts";

export interface PartitionTask extends Subject {
  readonly round: number;
  readonly index: number;
}

/** What the state machine carries from the plan. */
export interface Carried {
  /** The stage to go on with once no pass is under way. */
  readonly next: string;
  /** The phase that is under way, or else the next one. */
  readonly phase: Phase | "none";
  /** The number of the next pass. It is set only while a phase is under way. */
  readonly round?: number;
  /** The full key of the list of partitions that are due. */
  readonly due?: string;
}

const partitioningOf = (phase: Phase): Partitioning<JobState> => (phase === "reduce" ? BUNDLES : RANGES);

function stageAfter(phase: Phase, { mode }: Job): string {
  if (mode === "each") return "each";
  return { result: "combine", survey: "combined", part: "parts", reduce: "combine" }[phase];
}

/** A fault that the user can fix, or a limit, ends the subject's passes. The stage that follows deals with it. */
async function recordOf(
  visit: Visit,
  noted: readonly number[],
  decide: () => Promise<JobState | undefined>,
): Promise<PassRecord> {
  try {
    const state = await visit.invocation.guard.run(`round of ${folderOf(visit.subject)}`, decide);
    return { version: 1, state, noted };
  } catch (fault) {
    if (!(fault instanceof SluiceError)) throw fault;
    return { version: 1, noted, error: toProblem(fault) };
  }
}

async function recordAt(visit: Visit, pass: number, file: JobFile): Promise<PassRecord> {
  const { invocation, job, subject } = visit;
  const partitioning = partitioningOf(subject.phase);
  const begin = (): Promise<PassRecord> => recordOf(visit, [], () => partitioning.begin(visit, file));
  if (pass === 0) return begin();
  const key = passRecordKey(job.id, folderOf(subject), pass - 1);
  const before = await requireDocument<PassRecord>(invocation.bucket, key);
  const { state } = before;
  // An earlier release planned that pass, so the work starts again.
  if (state === undefined) return begin();
  const noted = [...before.noted];
  for (const index of state.due) noted[index] = pass - 1;
  const notes = await readPartitions(invocation, job, subject, { ...before, noted });
  return recordOf(visit, noted, () => partitioning.next(visit, state, notes));
}

async function filesInPass({ bucket }: Invocation, job: Job, phase: Phase, pass: number): Promise<JobFile[]> {
  const files = await loadFiles(bucket, job.id);
  if (phase === "reduce") return files.slice(0, 1);
  if (pass === 0) return files.filter(({ largeBytes }) => largeBytes !== undefined);
  const before = await loadList<PartitionTask>(bucket, passKey(job.id, phase, pass - 1));
  const busy = new Set(before.map(({ file }) => file));
  return files.filter(({ index }) => busy.has(index));
}

export async function nextRound(invocation: Invocation, job: Job, carried: Carried): Promise<Carried> {
  const { bucket } = invocation;
  const { round: pass = 0 } = carried;
  const phase = carried.phase as Phase;
  const tasks: PartitionTask[] = [];
  for (const file of await filesInPass(invocation, job, phase, pass)) {
    const subject = { phase, file: file.index };
    const record = await inScratch(invocation, (folder) => recordAt({ invocation, job, subject, folder }, pass, file));
    if (record.state === undefined && record.error === undefined) continue;
    const due = record.state?.due ?? [];
    await writeDocument(bucket, passRecordKey(job.id, folderOf(subject), due.length > 0 ? pass : "end"), record);
    for (const index of due) tasks.push({ ...subject, round: pass, index });
  }
  if (tasks.length > 0) {
    const key = passKey(job.id, phase, pass);
    await bucket.write(key, JSON.stringify(tasks), "application/json");
    return { ...carried, round: pass + 1, due: bucket.fullKey(key) };
  }
  const { phases = [] } = await loadFixed<Plan>(bucket, job.id, "plan.json");
  const later = phases[phases.indexOf(phase) + 1] ?? "none";
  return { ...carried, next: stageAfter(phase, job), phase: later, round: undefined, due: undefined };
}

export async function runPart(
  invocation: Invocation,
  job: Job,
  { round: pass, index, ...subject }: PartitionTask,
): Promise<void> {
  const { bucket } = invocation;
  const keyOf = (name: string): string => partitionKey(job.id, folderOf(subject), pass, name);
  const store = async (path: string): Promise<StoredPiece> => {
    const key = keyOf(randomUUID());
    return { key, bytes: (await upload(bucket, path, key, "application/octet-stream")).bytes };
  };
  const stateKey = passRecordKey(job.id, folderOf(subject), pass);
  const { state } = await requireDocument<PassRecord>(bucket, stateKey);
  // An earlier release planned this pass. The next pass starts the work again.
  if (state === undefined) return;
  await inScratch(invocation, async (folder) => {
    const work = async (): Promise<PartitionDone<PartitionNote> & Pick<PartitionNote, "report">> => {
      const done = await partitioningOf(subject.phase).work({ invocation, job, subject, folder }, state, index);
      return { ...done, report: done.note.report };
    };
    const { report, note, files = {} } = await attempt(invocation, `part ${index} of ${folderOf(subject)}`, work);
    const stored = await storeFiles(files, store);
    await writeDocument(bucket, keyOf(`${index}.json`), { version: 1, ...note, report, ...stored });
  });
}
