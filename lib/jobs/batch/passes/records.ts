// The documents in which the passes of a job keep how far they have got.
import type { JobState, PartitionNote } from "../../../engine/partitions/passes.ts";
import type { PieceFetcher, StoredPartition } from "../../../engine/partitions/stored.ts";
import { type Document, documentIfAny } from "../../../storage/documents.ts";
import { partitionKey, passRecordKey } from "../../../storage/keys.ts";
import { cannotCut } from "../../../table/partitions/partitions.ts";
import { toProblem } from "../../../values/problems/problem.ts";
import type { Report } from "../../../values/report.ts";
import { mapParallel } from "../../parallel.ts";
import { fetchObject } from "../../run/inputs.ts";
import type { Invocation } from "../../services.ts";
import type { Job, Phase } from "../job.ts";
import { CRASHED } from "../report.ts";

/** What is partitioned: one large file in one phase, or in the phase `reduce` all the job's part files, as file 0. */
export interface Subject {
  readonly phase: Phase;
  readonly file: number;
}

/** A subject's state at the start of a pass, or after its last pass. */
export interface PassRecord<Own extends JobState = JobState> extends Document {
  /** Absent if the first pass could not be planned. */
  readonly state?: Own;
  /** The state as release 4b47801 stored it. Its column statistics cannot be merged with today's, so it is not used. */
  readonly course?: unknown;
  /** For each partition, the pass of its latest note. */
  readonly noted: readonly number[];
  /** Why the partitions cannot go on. */
  readonly error?: Report["error"];
}

export const folderOf = ({ phase, file }: Subject): string => `${phase}/${file}`;

export async function endOf<Own extends JobState>(
  { bucket }: Invocation,
  job: Job,
  subject: Subject,
): Promise<PassRecord<Own> | undefined> {
  const record = await documentIfAny<PassRecord<Own>>(bucket, passRecordKey(job.id, folderOf(subject), "end"));
  if (record?.course === undefined) return record;
  const error = toProblem(cannotCut("the stack was updated while the job ran. Run the job again."));
  return { version: 1, noted: [], error };
}

export function readPartitions<Note extends PartitionNote>(
  { bucket }: Invocation,
  job: Job,
  subject: Subject,
  { noted }: PassRecord,
): Promise<StoredPartition<Note>[]> {
  return mapParallel(noted, async (pass, index) => {
    const key = partitionKey(job.id, folderOf(subject), pass, `${index}.json`);
    return (await documentIfAny<StoredPartition<Note> & Document>(bucket, key)) ?? ({ report: CRASHED } as Note);
  });
}

export function fetcherInto(invocation: Invocation, folder: string): PieceFetcher {
  return (pieces) => mapParallel(pieces, async ({ key }) => (await fetchObject(invocation, { key }, folder)).path);
}
