import type { ScheduledEvent } from "aws-lambda";
import { tick } from "../lib/jobs/schedule/tick.ts";
import { steps } from "../sluice.config.ts";
import { lambda } from "./lambda.ts";

/** EventBridge, every minute: starts the jobs that are due. */
export const handler = lambda(steps, async (invocation, { time }: Partial<ScheduledEvent>) => ({
  started: await tick(invocation, time ? new Date(time) : new Date()),
}));
