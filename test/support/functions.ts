// The functions as they are packaged, with the tests' own steps in place of sluice.config.ts.
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { bundledWorker } from "../../local/bundled-worker.ts";

const testSteps = {
  name: "test-steps",
  setup: (bundler) =>
    bundler.onResolve({ filter: /sluice\.config\.ts$/ }, () => ({ path: join(import.meta.dirname, "steps.ts") })),
};

export const worker = await bundledWorker([testSteps]);
export const task = dirname(fileURLToPath(worker));
