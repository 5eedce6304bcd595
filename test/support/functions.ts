// The functions as they are packaged, with the tests' own steps in place of sluice.config.ts.
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { bundleFunctions } from "../../aws/bundle.ts";
import { bundledWorker } from "../../local/bundled-worker.ts";

const testSteps = {
  name: "test-steps",
  resolveId: { filter: { id: /sluice\.config\.ts$/ }, handler: () => join(import.meta.dirname, "steps.ts") },
};

export const worker = await bundledWorker([testSteps], bundleFunctions);
export const task = dirname(fileURLToPath(worker));
