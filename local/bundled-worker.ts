import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Plugin } from "rolldown";
import { bundleWorker } from "../aws/bundle.ts";
import { removeOnExit } from "../lib/watch/janitor.ts";
import { ROOT } from "./service.ts";

/**
 * The worker bundled as for Lambda, until this process ends. From source it would take several times as long to start.
 * The folder is in the checkout, from where DuckDB's binding for this machine is found.
 */
export async function bundledWorker(plugins: Plugin[] = [], bundle = bundleWorker): Promise<URL> {
  const files = await bundle({ external: ["@duckdb/node-bindings"], plugins });
  mkdirSync(join(ROOT, ".build"), { recursive: true });
  const folder = mkdtempSync(join(ROOT, ".build", "local-"));
  removeOnExit(folder);
  for (const [name, content] of files) writeFileSync(join(folder, name), content);
  return pathToFileURL(join(folder, "worker.cjs"));
}
