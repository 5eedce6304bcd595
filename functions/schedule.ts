import type { ScheduledEvent } from "aws-lambda";
import { tick } from "../lib/jobs/schedule/tick.ts";
import type { Services } from "../lib/jobs/services.ts";
import { unwatched } from "./perform.ts";

export async function work(services: Services, { time }: Partial<ScheduledEvent>): Promise<{ started: string[] }> {
  return { started: await tick(services, time ? new Date(time) : new Date()) };
}

/** EventBridge, every minute: starts the jobs that are due. */
export const handler = unwatched(work);
