import { statSync } from "node:fs";
import { helpersFor, startHelpers } from "../../formats/threads/pool.ts";
import type { RunRequest } from "../request.ts";
import type { Workspace } from "../workspace.ts";

/** For a large input, start the reader's helper threads, and load DuckDB while they start. */
export async function getHeadStart(work: Workspace, { input }: RunRequest): Promise<void> {
  const sizes = [input ?? []].flat().map(({ path }) => statSync(path, { throwIfNoEntry: false })?.size ?? 0);
  const largest = sizes.reduce((most, size) => Math.max(most, size), 0);
  const helpers = helpersFor(largest, work.budget.memoryMb);
  if (helpers === 0) return;
  await startHelpers(helpers);
  if (work.recipe.steps[0]?.step.kind === "table") await work.session();
}
