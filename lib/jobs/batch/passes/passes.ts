// What one function cannot take goes through rounds of parts (engine/parts) before the stage that needs it: `nextRound`
// lists the parts that are due, and the state machine gives each to `runPart`. A round's documents are made from those of
// the round before, and a part's note names files that no other attempt writes, so any task may be repeated or killed.
import { randomUUID } from "node:crypto";
import type { JobState, PartitionDone, PartitionNote } from "../../../engine/partitions/passes.ts";
import { type StoredPiece, storeFiles } from "../../../engine/partitions/stored.ts";
import { requireDocument, writeDocument } from "../../../storage/documents.ts";
import { partKey, roundKey, standingKey } from "../../../storage/keys.ts";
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
import { folderOf, readPartitions, type PassRecord, type Subject } from "./records.ts";
import type { Visit, Partitioning } from "./partitioning.ts";

export interface PartTask extends Subject {
  readonly round: number;
  readonly index: number;
}

/** What the state machine carries from the plan. */
export interface Carried {
  /** The stage to go on with once no round is under way. */
  readonly next: string;
  /** The phase of rounds that is under way, or else the next that will be. */
  readonly phase: Phase | "none";
  /** It is there while a phase is under way. */
  readonly round?: number;
  /** The full key of the list of parts that are due. */
  readonly due?: string;
}

const wayOf = (phase: Phase): Partitioning<JobState> => (phase === "reduce" ? BUNDLES : RANGES);

function stageAfter(phase: Phase, { mode }: Job): string {
  if (mode === "each") return "each";
  return { result: "combine", survey: "combined", part: "parts", reduce: "combine" }[phase];
}

/** A fault that the user can mend, or a limit, ends the subject's rounds. The stage that follows deals with it. */
async function standingBy(
  visit: Visit,
  noted: readonly number[],
  decide: () => Promise<JobState | undefined>,
): Promise<PassRecord> {
  try {
    const course = await visit.invocation.guard.run(`round of ${folderOf(visit.subject)}`, decide);
    return { version: 1, hasCellGroups: true, course, noted };
  } catch (fault) {
    if (!(fault instanceof SluiceError)) throw fault;
    return { version: 1, noted, error: toProblem(fault) };
  }
}

async function standingAt(visit: Visit, round: number, file: JobFile): Promise<PassRecord> {
  const { invocation, job, subject } = visit;
  const way = wayOf(subject.phase);
  const begin = (): Promise<PassRecord> => standingBy(visit, [], () => way.begin(visit, file));
  if (round === 0) return begin();
  const key = standingKey(job.id, folderOf(subject), round - 1);
  const before = await requireDocument<PassRecord>(invocation.bucket, key);
  if (!before.hasCellGroups) return begin();
  const course = before.course as JobState;
  const noted = [...before.noted];
  for (const index of course.due) noted[index] = round - 1;
  const notes = await readPartitions(invocation, job, subject, { ...before, noted });
  return standingBy(visit, noted, () => way.next(visit, course, notes));
}

async function filesInRound({ bucket }: Invocation, job: Job, phase: Phase, round: number): Promise<JobFile[]> {
  const files = await loadFiles(bucket, job.id);
  if (phase === "reduce") return files.slice(0, 1);
  if (round === 0) return files.filter(({ largeBytes }) => largeBytes !== undefined);
  const before = await loadList<PartTask>(bucket, roundKey(job.id, phase, round - 1));
  const busy = new Set(before.map(({ file }) => file));
  return files.filter(({ index }) => busy.has(index));
}

export async function nextRound(invocation: Invocation, job: Job, carried: Carried): Promise<Carried> {
  const { bucket } = invocation;
  const { round = 0 } = carried;
  const phase = carried.phase as Phase;
  const tasks: PartTask[] = [];
  for (const file of await filesInRound(invocation, job, phase, round)) {
    const subject = { phase, file: file.index };
    const standing = await inScratch(invocation, (folder) =>
      standingAt({ invocation, job, subject, folder }, round, file),
    );
    if (standing.course === undefined && standing.error === undefined) continue;
    const due = standing.course?.due ?? [];
    await writeDocument(bucket, standingKey(job.id, folderOf(subject), due.length > 0 ? round : "end"), standing);
    for (const index of due) tasks.push({ ...subject, round, index });
  }
  if (tasks.length > 0) {
    const key = roundKey(job.id, phase, round);
    await bucket.write(key, JSON.stringify(tasks), "application/json");
    return { ...carried, round: round + 1, due: bucket.fullKey(key) };
  }
  const { phases = [] } = await loadFixed<Plan>(bucket, job.id, "plan.json");
  const later = phases[phases.indexOf(phase) + 1] ?? "none";
  return { ...carried, next: stageAfter(phase, job), phase: later, round: undefined, due: undefined };
}

export async function runPart(invocation: Invocation, job: Job, { round, index, ...subject }: PartTask): Promise<void> {
  const { bucket } = invocation;
  const keyOf = (name: string): string => partKey(job.id, folderOf(subject), round, name);
  const store = async (path: string): Promise<StoredPiece> => {
    const key = keyOf(randomUUID());
    return { key, bytes: (await upload(bucket, path, key, "application/octet-stream")).bytes };
  };
  const stateKey = standingKey(job.id, folderOf(subject), round);
  const { course, hasCellGroups } = await requireDocument<PassRecord>(bucket, stateKey);
  // The next round begins anew.
  if (!hasCellGroups) return;
  await inScratch(invocation, async (folder) => {
    const work = async (): Promise<PartitionDone<PartitionNote> & Pick<PartitionNote, "report">> => {
      const done = await wayOf(subject.phase).work({ invocation, job, subject, folder }, course as JobState, index);
      return { ...done, report: done.note.report };
    };
    const { report, note, files = {} } = await attempt(invocation, `part ${index} of ${folderOf(subject)}`, work);
    const stored = await storeFiles(files, store);
    await writeDocument(bucket, keyOf(`${index}.json`), { version: 1, ...note, report, ...stored });
  });
}
