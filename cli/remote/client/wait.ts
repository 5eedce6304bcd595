import { setTimeout as sleep } from "node:timers/promises";
import type { Ended, JobState, OutboxState } from "../../../lib/http/replies.ts";
import { SluiceError } from "../../../lib/values/errors.ts";
import type { Api } from "./api.ts";

const PAUSE = { firstMs: 50, growth: 1.5, mostMs: 2000 };
const FRAME_MS = 100;

export interface Patience {
  /** In milliseconds since 1970. */
  readonly deadline: number;
  readonly onWait?: (stage: string, fraction?: number) => void;
}

/** Ask until there is an answer, ever less often. */
export async function until<Found>(
  what: string,
  { deadline, onWait }: Patience,
  ask: () => Promise<Found | undefined>,
): Promise<Found> {
  const frames = onWait && setInterval(() => onWait(`waiting for ${what}`), FRAME_MS);
  try {
    for (let pause = PAUSE.firstMs; ; pause = Math.min(pause * PAUSE.growth, PAUSE.mostMs)) {
      const found = await ask();
      if (found !== undefined) return found;
      if (Date.now() >= deadline) throw new SluiceError("timed-out", `gave up waiting for ${what}`);
      await sleep(Math.min(pause, deadline - Date.now()));
    }
  } finally {
    clearInterval(frames);
  }
}

/** `isStale` knows the report of an earlier run, which the outbox may still give. */
export function uploadEnded(
  api: Api,
  outbox: string,
  patience: Patience,
  isStale: (report: Ended["report"]) => boolean = () => false,
): Promise<Ended> {
  return until("the upload's report", patience, async () => {
    const { report, links = {} } = await api.json<OutboxState>("GET", outbox);
    return report === undefined || isStale(report) ? undefined : { report, links };
  });
}

export function jobEnded(api: Api, id: string, patience: Patience): Promise<JobState & Ended> {
  return until(`the report of job ${id}`, patience, async () => {
    const { report, links = {}, ...state } = await api.json<JobState>("GET", `/jobs/${id}`);
    return report && { ...state, report, links };
  });
}
