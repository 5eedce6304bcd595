// The message about a failed run. Like a log it holds no cell, so it gives the error's code and not its text.
import type { Run } from "../history/runs.ts";
import type { Services } from "../services.ts";
import type { RunEvent } from "./event.ts";

/** SNS takes a subject of under 100 printable ASCII characters. */
const SUBJECT_LENGTH = 99;

const TRIGGERS = { upload: "An upload", http: "A request", job: "A job", schedule: "A scheduled job" };

function messageAbout(run: Run, event: RunEvent): { subject: string; text: string } {
  const { recipe = "(inline)", errorCode, job, finished } = run;
  const address = (key: string | undefined): string | undefined => key && `s3://${event.bucket}/${key}`;
  const facts = {
    Recipe: recipe,
    File: address(event.source) ?? "the body of the request",
    Job: job,
    "Error code": errorCode,
    Report: address(event.reportKey) ?? (run.trigger === "http" ? "in the reply to the request" : "none was stored"),
    Finished: finished,
  };
  const lines = Object.entries(facts).flatMap(([name, value]) => (value === undefined ? [] : `${name}: ${value}`));
  return {
    subject: `Sluice: ${recipe} failed (${errorCode})`.replace(/[^ -~]/gu, "?").slice(0, SUBJECT_LENGTH),
    text: [`${TRIGGERS[run.trigger]} failed.`, "", ...lines, "", `To see it: sluice runs ${run.id}`, ""].join("\n"),
  };
}

/** An address that refuses its message must not hold up the run's history and event. */
export async function tryToNotify({ notify, telemetry }: Services, run: Run, event: RunEvent): Promise<void> {
  const { subject, text } = messageAbout(run, event);
  await notify?.(subject, text).catch((error: unknown) => {
    telemetry.fault("a notification was not sent", error, { run: run.id });
  });
}
