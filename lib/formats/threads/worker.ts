// A helper thread. It loads this same module, so that is only ever imported lazily: a bundler then keeps it in a file
// of its own.
import { parentPort, workerData } from "node:worker_threads";
import { SCAN_BLOCK } from "../delimited/scan/block.ts";
import { SCAN_LINES } from "../json/scan/block.ts";
import { COPY_ROWS } from "../row-copy/lines.ts";
import { type Answer, type Assignment, attempt, CLAIMED, type Job, POSTED, USED } from "./job.ts";

export const url = import.meta.url;

const JOBS: readonly Job<never, never, unknown>[] = [SCAN_BLOCK, SCAN_LINES, COPY_ROWS];

function help({ job: name, config, tasks, counters, lead, port }: Assignment): void {
  const job = JOBS.find((each) => each.name === name) as Job<unknown, unknown, unknown>;
  for (;;) {
    const used = Atomics.load(counters, USED);
    if (Atomics.load(counters, CLAIMED) > used + lead) {
      Atomics.wait(counters, USED, used);
      continue;
    }
    const index = Atomics.add(counters, CLAIMED, 1);
    if (index >= tasks.length) return;
    port.postMessage([index, attempt(job, config, tasks[index])] satisfies Answer<unknown>);
    Atomics.add(counters, POSTED, 1);
    Atomics.notify(counters, POSTED);
  }
}

if (workerData === "sluice-helper") parentPort?.on("message", help);
