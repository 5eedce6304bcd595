// Writes a result whose lines are mostly the input's own cells. DuckDB gives only picks: the number of a row, and any
// texts that it computed. So the untouched cells are never laid out, carried through a sort or printed.
//
// picks.ts finds the borders in the picks, tasks.ts shares them out, lines.ts makes one task's lines on any thread, and
// relay.ts tells it where they go.
import { statSync } from "node:fs";
import { dropThreadKernel } from "../../kernels/table.ts";
import { dismissHelpers, resultsOf } from "../threads/pool.ts";
import { COPY_ROWS, type CopyPlan } from "./lines.ts";
import { newStarts } from "./relay.ts";
import type { Task } from "./tasks.ts";

/** A kernel's memory never shrinks, so a helper that has held more lines than this is not kept. */
const MOST_KEPT_BYTES = 1 << 24;

/** Gives the size of the file. */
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
