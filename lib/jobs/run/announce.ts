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
  const result = resultOf(report);
  const event: RunEvent = {
    version: 1,
    ...origin,
    status,
    errorCode: error?.code,
    rows,
    durationMs,
    bucket: services.bucket.name,
    reportKey: folder && folder + REPORT,
    resultKey: folder && result && folder + result,
  };
  services.telemetry.finished(event);
  await services.putEvent("Sluice Run Finished", event);
}
