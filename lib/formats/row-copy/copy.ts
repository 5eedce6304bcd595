// Row copying (late materialization) writes a result whose lines are mostly the input's own cells. DuckDB returns only
// "picks": a row's number and any texts that it computed. So untouched cells are never loaded, sorted or printed.
//
// picks.ts indexes the picks, tasks.ts divides them into tasks, lines.ts makes one task's lines on any thread, and
// relay.ts tells each task its offset in the result.
import { statSync } from "node:fs";
import { dropThreadKernel } from "../../kernels/table.ts";
import { dismissHelpers, resultsOf } from "../threads/pool.ts";
import { COPY_ROWS, type CopyPlan } from "./lines.ts";
import { newStarts } from "./relay.ts";
import type { Task } from "./tasks.ts";

/** A kernel's memory never shrinks, so a helper that has held more lines than this is not kept. */
const MOST_KEPT_BYTES = 1 << 24;

/** Appends the lines to the result, and returns its new size. */
export function copyRows(plan: CopyPlan, given: readonly Task[], threads: number, tick: () => void): number {
  const tasks = given.map((task, index) => ({ ...task, index }));
  const starts = newStarts(tasks.length, statSync(plan.path).size);
  const config = { ...plan, starts };
  try {
    for (const [task, isDone] of resultsOf(COPY_ROWS, config, tasks, threads - 1, tick))
      if (!isDone) COPY_ROWS.run(config, task, tick);
  } finally {
    dropThreadKernel();
    if (tasks.some(({ linesBytes }) => linesBytes > MOST_KEPT_BYTES)) dismissHelpers();
  }
  return Number(starts[tasks.length]);
}
