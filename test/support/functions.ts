// The worker and the upload function as they are packaged, with the tests' own steps in place of sluice.config.ts.
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { bundleFunctions } from "../../aws/bundle.ts";
import { bundledWorker } from "../../local/bundled-worker.ts";
import { readService } from "../../local/service.ts";

const testSteps = {
  name: "test-steps",
  resolveId: { filter: { id: /sluice\.config\.ts$/ }, handler: () => join(import.meta.dirname, "steps.ts") },
};

const upload = readService().functions.filter(({ name }) => name === "upload");

export const worker = await bundledWorker([testSteps], (options) => bundleFunctions(options, upload));
export const task = dirname(fileURLToPath(worker));
