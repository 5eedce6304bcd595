import { REPORT } from "../../storage/keys.ts";
import type { Report } from "../../values/report.ts";
import { type Dated, isRecorded, recordRun, type Run, runOf } from "../history/runs.ts";
import type { Services } from "../services.ts";
import { CANCELLED, type RunEvent, type RunOrigin } from "./event.ts";
import { tryToNotify } from "./notify.ts";
import { resultOf, type StoredReport } from "./publish.ts";

/** The message goes before the entry, so that a function that dies between them sends it twice and not never. */
async function remember(services: Services, run: Run, event: RunEvent): Promise<void> {
  const { bucket, notify } = services;
  const isNews = notify !== undefined && run.status === "failed" && run.errorCode !== CANCELLED;
  if (isNews && !(await isRecorded(bucket, run))) await tryToNotify(services, run, event);
  await recordRun(bucket, run);
}

/** Tell the history, EventBridge, the log and the metrics. `folder` is where the report is stored, if it is. */
export async function announce(
  services: Services,
  origin: RunOrigin,
  report: Report & Partial<StoredReport> & Dated,
  folder?: string,
): Promise<void> {
  const { status, error, rows, durationMs } = report;
  const { bucket } = services;
  const result = resultOf(report);
  // Such as each edit in the playground. Its caller has all that there is to see.
  const isTrial = origin.trigger === "http" && origin.recipe === undefined;
  const run = isTrial ? undefined : runOf(origin, report);
  const event: RunEvent = {
    version: 1,
    run: run?.id,
    ...origin,
    source: origin.source && bucket.fullKey(origin.source),
    status,
    errorCode: error?.code,
    rows,
    durationMs,
    bucket: bucket.name,
    reportKey: folder && bucket.fullKey(folder + REPORT),
    resultKey: folder && result && bucket.fullKey(folder + result),
  };
  services.telemetry.finished(event);
  // First, so that whoever hears the event can open the run.
  if (run) await remember(services, run, event);
  await services.putEvent("Sluice Run Finished", event);
}
