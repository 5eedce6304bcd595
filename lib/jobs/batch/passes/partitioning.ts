// What the passes need of a way to make partitions: the ranges of a file, or bundles of a batch's partitions.
import type { JobState, PartitionDone, PartitionNote } from "../../../engine/partitions/passes.ts";
import type { Invocation } from "../../services.ts";
import type { Job, JobFile } from "../job.ts";
import type { Subject } from "./records.ts";

/** One invocation's work on a subject. */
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
