import { REPORT } from "../../storage/keys.ts";
import type { Report } from "../../values/report.ts";
import type { RunEvent, RunOrigin } from "./event.ts";
import { resultOf, type StoredReport } from "./publish.ts";
import type { Services } from "../services.ts";

/** Tell EventBridge, the log and the metrics. `folder` is where the report is stored, if it is. */
export async function announce(
  services: Services,
  origin: RunOrigin,
  report: Report & Partial<StoredReport>,
  folder?: string,
): Promise<void> {
  const { status, error, rows, durationMs } = report;
  const { bucket } = services;
  const result = resultOf(report);
  const event: RunEvent = {
    version: 1,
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
  await services.putEvent("Sluice Run Finished", event);
}
