// The documents in which the rounds of a job keep how far they have got.
import type { JobState, PartitionNote } from "../../../engine/partitions/passes.ts";
import type { PieceFetcher, StoredPartition } from "../../../engine/partitions/stored.ts";
import { type Document, documentIfAny } from "../../../storage/documents.ts";
import { partKey, standingKey } from "../../../storage/keys.ts";
import { cannotCut } from "../../../table/partitions/partitions.ts";
import { toProblem } from "../../../values/problems/problem.ts";
import type { Report } from "../../../values/report.ts";
import { mapParallel } from "../../parallel.ts";
import { fetchObject } from "../../run/inputs.ts";
import type { Invocation } from "../../services.ts";
import type { Job, Phase } from "../job.ts";
import { CRASHED } from "../report.ts";

/** What goes through rounds: one large file in one phase, or in `reduce` all the job's parts, as file 0. */
export interface Subject {
  readonly phase: Phase;
  readonly file: number;
}

/** How a subject stands at the start of a round, or at the `end` of its last. */
export interface PassRecord<Own extends JobState = JobState> extends Document {
  /** Absent if an earlier release wrote it. Its column statistics then have a form that cannot be merged with today's. */
  readonly hasCellGroups?: true;
  /** Absent if it could not begin. */
  readonly course?: Own;
  /** For each part, the round of its latest note. */
  readonly noted: readonly number[];
  /** Why the parts cannot go on. */
  readonly error?: Report["error"];
}

export const folderOf = ({ phase, file }: Subject): string => `${phase}/${file}`;

export async function endOf<Own extends JobState>(
  { bucket }: Invocation,
  job: Job,
  subject: Subject,
): Promise<PassRecord<Own> | undefined> {
  const standing = await documentIfAny<PassRecord<Own>>(bucket, standingKey(job.id, folderOf(subject), "end"));
  if (standing?.course === undefined || standing.hasCellGroups) return standing;
  const error = toProblem(cannotCut("the stack was updated while the job ran. Run the job again."));
  return { version: 1, noted: [], error };
}

export function readPartitions<Note extends PartitionNote>(
  { bucket }: Invocation,
  job: Job,
  subject: Subject,
  { noted }: PassRecord,
): Promise<StoredPartition<Note>[]> {
  return mapParallel(noted, async (round, index) => {
    const key = partKey(job.id, folderOf(subject), round, `${index}.json`);
    return (await documentIfAny<StoredPartition<Note> & Document>(bucket, key)) ?? ({ report: CRASHED } as Note);
  });
}

export function fetcherInto(invocation: Invocation, folder: string): PieceFetcher {
  return (pieces) => mapParallel(pieces, async ({ key }) => (await fetchObject(invocation, { key }, folder)).path);
}
