// What the threads that share a job agree on.
import type { MessagePort } from "node:worker_threads";

/** Work that is done task by task. Its config, tasks and results all cross between threads. */
export interface Job<Config, Task, Result> {
  /** Its key in worker.ts. */
  readonly name: string;
  /** The main thread passes `tick`, which a long task calls as for `tickForBytes`. */
  run(config: Config, task: Task, tick?: () => void): Result;
}

/** The indexes of the shared counters: tasks that were claimed, results that were posted, and those that were used. */
export const CLAIMED = 0;
export const POSTED = 1;
export const USED = 2;

/** A helper that holds a task for so long is taken to have died. */
export const PATIENCE_MS = 60_000;

export interface Assignment {
  readonly job: string;
  readonly config: unknown;
  readonly tasks: readonly unknown[];
  readonly counters: Int32Array;
  /** How far past the results that were used a thread may work, so that they do not pile up. */
  readonly lead: number;
  readonly port: MessagePort;
}

export type Answer<Result> = [index: number, result: Result | undefined];

/** Undefined when the task fails. The main thread then does it again, and so meets any true error itself. */
export function attempt<Config, Task, Result>(
  job: Job<Config, Task, Result>,
  config: Config,
  task: Task,
  tick?: () => void,
): Result | undefined {
  try {
    return job.run(config, task, tick);
  } catch {
    return undefined;
  }
}

const BYTES_A_TICK = 1 << 13;

/** A run's `tick` expects a call for each row or so, and looks at the clock only now and then. */
export function tickForBytes(tick: () => void, bytes: number): void {
  for (let done = 0; done < bytes; done += BYTES_A_TICK) tick();
}
