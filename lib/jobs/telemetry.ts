// Logs and metrics. They hold keys, counts and error codes, and never a message, which may quote a cell.
import { Logger } from "@aws-lambda-powertools/logger";
import type { LogLevel } from "@aws-lambda-powertools/logger/types";
import { Metrics, MetricUnit } from "@aws-lambda-powertools/metrics";
import type { Context } from "aws-lambda";
import { statusOf } from "../storage/client.ts";
import type { RunEvent } from "./run/event.ts";

/** What may be logged of an error. Only a message from an AWS service is known to be free of data. */
export function faultOf(error: unknown): { name: string; code?: string; message?: string; frames?: string[] } {
  if (!(error instanceof Error)) return { name: typeof error };
  const { name, code, message, stack = "" } = error as NodeJS.ErrnoException;
  const start = stack.indexOf(message);
  const frames = start < 0 ? [] : (stack.slice(start + message.length).match(/(?<=^ {4}at ).*/gm) ?? []);
  return { name, code, message: statusOf(error) === undefined ? undefined : message, frames };
}

export class Telemetry {
  readonly #logger: Logger;
  readonly #metrics: Metrics | undefined;

  constructor(environment: NodeJS.ProcessEnv) {
    const serviceName = environment.POWERTOOLS_SERVICE_NAME ?? "sluice";
    this.#logger = new Logger({ serviceName, logLevel: environment.POWERTOOLS_LOG_LEVEL as LogLevel | undefined });
    const namespace = environment.POWERTOOLS_METRICS_NAMESPACE;
    this.#metrics = namespace ? new Metrics({ serviceName, namespace }) : undefined;
  }

  begin(context: Context): void {
    this.#logger.addContext(context);
  }

  info(what: string, details: Record<string, unknown>): void {
    this.#logger.info(what, details);
  }

  warn(what: string, details: Record<string, unknown>): void {
    this.#logger.warn(what, details);
  }

  fault(what: string, error: unknown, details: Record<string, unknown> = {}): void {
    this.#logger.error(what, { ...details, fault: faultOf(error) });
    this.#metrics?.addMetric("Faults", MetricUnit.Count, 1).publishStoredMetrics();
  }

  finished(run: RunEvent): void {
    this.#logger[run.status === "failed" ? "warn" : "info"]("run finished", { run });
    this.#metrics
      ?.addMetric("Runs", MetricUnit.Count, 1)
      .addMetric("FailedRuns", MetricUnit.Count, Number(run.status === "failed"))
      .addMetric("RowsIn", MetricUnit.Count, run.rows.in)
      .addMetric("RowsRejected", MetricUnit.Count, run.rows.rejected)
      .addMetric("RunDuration", MetricUnit.Milliseconds, run.durationMs)
      .publishStoredMetrics();
  }
}
