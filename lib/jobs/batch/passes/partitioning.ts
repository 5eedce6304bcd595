// The interface of the two ways to partition work: the byte ranges of a file, and bundles of a batch's part files.
import type { JobState, PartitionDone, PartitionNote } from "../../../engine/partitions/passes.ts";
import type { Invocation } from "../../services.ts";
import type { Job, JobFile } from "../job.ts";
import type { Subject } from "./records.ts";

/** The context of one invocation's work on a subject. */
export interface Visit {
  readonly invocation: Invocation;
  readonly job: Job;
  readonly subject: Subject;
  readonly folder: string;
}

/** `begin` and `next` throw a `SluiceError` when the partitions cannot go on. */
export interface Partitioning<Own extends JobState> {
  /** Undefined when there is no need for partitions. */
  begin(visit: Visit, file: JobFile): Promise<Own | undefined>;
  work(visit: Visit, state: Own, index: number): Promise<PartitionDone<PartitionNote>>;
  next(visit: Visit, state: Own, notes: readonly PartitionNote[]): Promise<Own>;
}
