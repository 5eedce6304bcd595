// From the files' notes to the job's report.
import type { Bucket } from "../../storage/bucket.ts";
import { documentIfAny } from "../../storage/documents.ts";
import { pieceKey } from "../../storage/keys.ts";
import { capped, type OnWarning } from "../../values/problems/policy.ts";
import { dataOf, identityOf, printProblem, withoutLayoutFixes } from "../../values/problems/problem.ts";
import { failedReport, type Report, reportOf, type Warning } from "../../values/report.ts";
import { mapParallel } from "../parallel.ts";
import type { JobOutcome } from "./conclude.ts";
import type { Job, JobFile, Note } from "./job.ts";
import { loadFiles } from "./load.ts";

export type NotedFile = JobFile & Note;

/** The report of a file whose every attempt died without leaving a note. */
export const CRASHED = failedReport({
  code: "crashed",
  message: "the function stopped on every attempt at this file. Its log says why.",
});

export async function readNotes(bucket: Bucket, job: Job): Promise<NotedFile[]> {
  return mapParallel(await loadFiles(bucket, job.id), async (file) => {
    const note = await documentIfAny<Note>(bucket, pieceKey(job.id, "notes", file.index));
    return { ...file, ...(note ?? { version: 1, report: CRASHED }) };
  });
}

/** Each warning once, with the first file that gave it. */
function warningsOf(files: readonly NotedFile[]): Warning[] {
  const seen = new Map<string, { warning: Warning; key: string; others: number }>();
  for (const { key, report } of files) {
    for (const warning of report.warnings) {
      const identity = identityOf(warning);
      const known = seen.get(identity);
      if (known) known.others++;
      else seen.set(identity, { warning, key, others: 0 });
    }
  }
  const named = [...seen.values()].map(({ warning, key, others }) => ({
    ...(others + 1 === files.length ? dataOf(warning) : withoutLayoutFixes(dataOf(warning))),
    within: [others > 0 ? `${key} and ${others} more` : key],
  }));
  return capped(named).map(printProblem);
}

/**
 * A file that failed is named, and adds nothing to the counts of rows.
 * `onWarning` is for a job with no file: otherwise the files' runs, or the last stage, judge the warnings.
 */
export function reportOfFiles(files: readonly NotedFile[], onWarning?: OnWarning): JobOutcome["report"] {
  const rows = { in: 0, out: 0, rejected: 0, skipped: 0 };
  const counts = { total: files.length, ok: 0, partial: 0, failed: 0 };
  const failures: { key: string; error: Report["error"] }[] = [];
  for (const { key, report } of files) {
    counts[report.status]++;
    if (report.status === "failed") failures.push({ key, error: report.error });
    else for (const name of ["in", "out", "rejected", "skipped"] as const) rows[name] += report.rows[name];
  }
  const parts = files.reduce((sum, { report }) => sum + (report.parts ?? 0), 0);
  const [first] = failures;
  const cause = counts.failed === counts.total ? first?.error : undefined;
  const facts = {
    error: cause && printProblem({ ...dataOf(cause), within: [`every file failed. ${first?.key}`] }),
    rows,
    warnings: files.length > 0 ? warningsOf(files) : [{ code: "no-files", message: "there was no file to process" }],
    durationMs: 0,
    parts: parts > 0 ? parts : undefined,
    files: counts,
    failures,
  };
  return reportOf(facts, { onWarning, isIncomplete: counts.failed > 0 });
}
