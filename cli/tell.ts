// How a command ends once a run has: what it says, the files that it leaves beside the result, and its exit status.
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Outcome } from "../lib/engine/request.ts";
import { readLines } from "../lib/formats/line-file.ts";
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

/** `folder` is a temporary one. */
export async function endWith(outcome: Outcome, flags: ReportFlags, folder: string): Promise<void> {
  const { report, rejectsPath } = outcome;
  const written = async (name: string, text: string): Promise<string> => {
    await writeFile(join(folder, name), text);
    return join(folder, name);
  };
  tell(outcome, flags);
  if (flags.rejects) await deliver(rejectsPath ?? (await written("none", "")), flags.rejects, "application/x-ndjson");
  if (flags.report) {
    await deliver(await written("report", `${JSON.stringify(report, null, 2)}\n`), flags.report, "application/json");
  }
  process.exitCode = exitStatusAfter(report);
}
