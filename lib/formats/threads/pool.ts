// Sharing a job among the cores. The main thread works too, and never needs a helper: one that starts late, or not at
// all, just takes fewer tasks.
import { availableParallelism } from "node:os";
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { type Answer, type Assignment, attempt, CLAIMED, type Job, PATIENCE_MS, POSTED, USED } from "./job.ts";

/** Starting a thread takes about as long as reading this much. */
const BYTES_A_HELPER = 1 << 24;
const MOST_THREADS = 8;
/** A helper takes a tenth of this. */
const MB_A_HELPER = 400;
/** A helper that is not needed for so long gives its memory back. */
const IDLE_MS = 1_000;

let script: URL | undefined;
let helpers: Worker[] = [];
let dismissal: NodeJS.Timeout | undefined;

/** The next job starts new ones. */
export function dismissHelpers(): void {
  for (const helper of helpers) void helper.terminate();
  helpers = [];
}

function ensureHelpers(count: number): Worker[] {
  clearTimeout(dismissal);
  while (script && helpers.length < count) {
    const helper = new Worker(script, { workerData: "sluice-helper", execArgv: [] });
    helper.on("error", () => (helpers = helpers.filter((each) => each !== helper))).unref();
    helpers.push(helper);
  }
  dismissal = setTimeout(dismissHelpers, IDLE_MS).unref();
  return helpers.slice(0, count);
}

/** How many helpers a file of this size is worth. */
export function helpersFor(bytes: number, memoryMb = Infinity): number {
  const threads = Math.min(Number(process.env.SLUICE_THREADS) || availableParallelism(), MOST_THREADS);
  return Math.floor(Math.min(threads - 1, bytes / BYTES_A_HELPER, memoryMb / MB_A_HELPER));
}

/** Until this has been called, jobs are done on the main thread alone. */
export async function startHelpers(count: number): Promise<void> {
  if (count === 0) return;
  const { url } = await import("./worker.ts");
  // In a bundle that is one file, a helper would run the whole program again.
  if (url !== import.meta.url) script = new URL(url);
  ensureHelpers(count);
}

/** Each task in order, with its result. The result is undefined if the task failed, and the caller then runs it again. */
export function* resultsOf<Config, Task, Result>(
  job: Job<Config, Task, Result>,
  config: Config,
  tasks: readonly Task[],
  helperCount: number,
  tick?: () => void,
): Generator<[task: Task, result: Result | undefined]> {
  const counters = new Int32Array(new SharedArrayBuffer(12));
  const lead = 2 * (helperCount + 2);
  const ports = ensureHelpers(Math.min(helperCount, Math.max(0, tasks.length - 1))).map((helper): MessagePort => {
    const { port1, port2: port } = new MessageChannel();
    helper.postMessage({ job: job.name, config, tasks, counters, lead, port } satisfies Assignment, [port]);
    return port1;
  });
  const results = new Map<number, Result | undefined>();

  function waitFor(index: number): void {
    for (;;) {
      const posted = Atomics.load(counters, POSTED);
      for (const port of ports) {
        for (let got; (got = receiveMessageOnPort(port));) results.set(...(got.message as Answer<Result>));
      }
      if (results.has(index)) return;
      const mayClaim = Atomics.load(counters, CLAIMED) < Math.min(tasks.length, index + lead);
      const own = mayClaim ? Atomics.add(counters, CLAIMED, 1) : tasks.length;
      if (own < tasks.length) results.set(own, attempt(job, config, tasks[own] as Task, tick));
      else if (Atomics.wait(counters, POSTED, posted, PATIENCE_MS) === "timed-out") return dismissHelpers();
    }
  }

  function setUsed(count: number): void {
    Atomics.store(counters, USED, count);
    Atomics.notify(counters, USED);
  }

  try {
    for (const [index, task] of tasks.entries()) {
      waitFor(index);
      const result = results.get(index);
      results.delete(index);
      setUsed(index + 1);
      yield [task, result];
    }
  } finally {
    Atomics.store(counters, CLAIMED, tasks.length);
    setUsed(tasks.length + MOST_THREADS);
    for (const port of ports) port.close();
    dismissal?.refresh();
  }
}
