// Partitioning must not fail a file that one function could take whole, so a run that fails in partitions is repeated
// whole.
import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { JobState } from "../../../engine/partitions/passes.ts";
import { writeDocument } from "../../../storage/documents.ts";
import { passRecordKey } from "../../../storage/keys.ts";
import { CANNOT_CUT } from "../../../table/partitions/partitions.ts";
import { failedReport, type Report } from "../../../values/report.ts";
import { attempt } from "../../run/attempt.ts";
import type { Visit } from "./partitioning.ts";
import { folderOf, type PassRecord } from "./records.ts";

/** One that has failed may have only a report. */
export type Attempted<Done> = Partial<Done> & { readonly report: Report };

/** These errors come from how the work was run, and do not show a fault in the recipe or the rows. */
const ENVIRONMENT_ERRORS = [CANNOT_CUT, "crashed", "deadline", "out-of-disk", "out-of-memory", "over-limit"];

const isEnvironmentError = ({ error }: Report): boolean =>
  error !== undefined && ENVIRONMENT_ERRORS.includes(error.code);

/** `whole` is undefined when the input is too large for one function. Both `finish` and `whole` are given a folder. */
export async function inPartitionsOrWhole<Own extends JobState, Done extends { report: Report }>(
  visit: Visit,
  record: PassRecord<Own>,
  finish: (state: Own, folder: string) => Promise<Done>,
  whole: ((folder: string) => Promise<Done>) | undefined,
): Promise<Attempted<Done>> {
  const { invocation, job, subject } = visit;
  const folder = join(visit.folder, "parts");
  mkdirSync(folder);
  const inPartitions = record.error
    ? ({ report: failedReport(record.error) } as Attempted<Done>)
    : await attempt(invocation, `${folderOf(subject)} in parts`, () => finish(record.state as Own, folder));
  const { error } = inPartitions.report;
  if (error === undefined || whole === undefined) return inPartitions;
  if (record.error === undefined && Date.now() >= invocation.deadline) {
    // The next attempt goes straight to the whole, with all its time.
    await writeDocument(invocation.bucket, passRecordKey(job.id, folderOf(subject), "end"), { ...record, error });
    throw new Error("the last stage of the parts left no time to run them whole");
  }
  const isTrueFault = !isEnvironmentError(inPartitions.report);
  if (!isTrueFault) rmSync(folder, { recursive: true });
  const done = await attempt(invocation, `${folderOf(subject)} whole`, () => whole(visit.folder));
  return isTrueFault && isEnvironmentError(done.report) ? inPartitions : done;
}
