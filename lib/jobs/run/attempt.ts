import { SluiceError } from "../../values/errors.ts";
import { failedReport, type Report } from "../../values/report.ts";
import type { Invocation } from "../services.ts";

/**
 * Do a recipe's work under the invocation's guard. A fault that the user can fix, or a limit that the work ran into,
 * becomes a `failed` report. Any other fault may be transient, and is thrown to be retried.
 */
export async function attempt<Done extends { report: Report }>(
  { guard }: Invocation,
  label: string,
  work: () => Promise<Done>,
): Promise<Partial<Done> & { report: Report }> {
  const started = Date.now();
  try {
    return await guard.run(label, work);
  } catch (error) {
    if (!(error instanceof SluiceError)) throw error;
    const durationMs = guard.stopOf(label)?.durationMs ?? Date.now() - started;
    return { ...({} as Partial<Done>), report: failedReport(error, durationMs) };
  }
}
