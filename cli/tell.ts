// How a command ends once a run has: what it says, the files that it leaves beside the result, and its exit status.
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { writeRejectsTable } from "../lib/engine/rejects/table.ts";
import type { Outcome } from "../lib/engine/request.ts";
import { readLines } from "../lib/formats/files/line-file.ts";
import { contentTypeOf, type Written } from "../lib/formats/media.ts";
import { SluiceError } from "../lib/values/errors.ts";
import type { Reject, Report } from "../lib/values/report.ts";
import { EXIT, exitStatusOf } from "./exit.ts";
import { deliver } from "./files.ts";
import { printable } from "./text-table.ts";

interface ReportFlags {
  readonly report?: string;
  readonly rejects?: string;
}

const REJECTS_SHOWN = 5;

/** To standard error, in a form that cannot drive the terminal. */
export function say(text: string): void {
  console.error(text.split("\n").map(printable).join("\n"));
}

function tell({ report, rejectsPath }: Outcome, flags: ReportFlags): void {
  for (const { message } of report.warnings) say(`warning: ${message}`);
  for (const { step, threshold } of report.thresholds ?? []) say(`${step}: the threshold was ${threshold}`);
  let shown = 0;
  for (const json of rejectsPath && flags.rejects === undefined ? readLines(rejectsPath) : []) {
    const { source, line, position, step, reason } = JSON.parse(json) as Reject;
    const row = line === undefined ? `item ${position}` : `line ${line}`;
    say(`set aside: ${row}${source ? ` of ${source}` : ""}${step ? ` (${step})` : ""}: ${reason}`);
    if (++shown === REJECTS_SHOWN) break;
  }
  const { rejected } = report.rows;
  const where = flags.rejects ? `, in ${flags.rejects}` : "; --rejects <file> keeps them";
  if (report.error) say(`sluice: ${report.error.message}`);
  else if (rejected > 0) say(`${rejected} ${rejected === 1 ? "row was" : "rows were"} set aside${where}`);
}

function exitStatusAfter({ error, status }: Report): number {
  if (error) return exitStatusOf(error.code);
  return status === "partial" ? EXIT.partial : EXIT.ok;
}

/** The table that the name of a file of rejects asks for, if it asks for one. */
export function rejectsFormatOf(address: string): "csv" | "xlsx" | undefined {
  return (["csv", "xlsx"] as const).find((format) => address.toLowerCase().endsWith(`.${format}`));
}

/** With no rejects the file is still written, so that an earlier run's does not pass for this one's. */
async function rejectsFile({ rejectsPath, rejectsTable }: Outcome, address: string, folder: string): Promise<Written> {
  const format = rejectsFormatOf(address);
  if (rejectsTable && (format !== undefined || !/\.(ndjson|jsonl?)$/i.test(address))) return rejectsTable;
  const none = join(folder, "none");
  await writeFile(none, "");
  if (format === undefined) return { format: "ndjson", gzip: false, path: rejectsPath ?? none };
  if (rejectsPath !== undefined)
    throw new SluiceError(
      "cannot-write",
      `cannot write ${address}: this run has its rejects only as NDJSON. Name a .ndjson file.`,
    );
  const context = {
    tempPath: (extension: string) => `${none}.${extension}`,
    tick: () => undefined,
    warn: () => undefined,
  };
  return writeRejectsTable(none, format, context);
}

/** `folder` is a temporary one. */
export async function endWith(outcome: Outcome, flags: ReportFlags, folder: string): Promise<void> {
  const { report } = outcome;
  tell(outcome, flags);
  if (flags.report) {
    const path = join(folder, "report");
    await writeFile(path, `${JSON.stringify(report, null, 2)}\n`);
    await deliver(path, flags.report, "application/json");
  }
  if (flags.rejects) {
    const file = await rejectsFile(outcome, flags.rejects, folder);
    await deliver(file.path, flags.rejects, contentTypeOf(file));
  }
  process.exitCode = exitStatusAfter(report);
}
