import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Plugin } from "esbuild";
import { bundleFunctions } from "../aws/bundle.ts";
import { removeOnExit } from "../lib/watch/janitor.ts";
import { ROOT } from "./service.ts";

/**
 * The functions bundled as for Lambda, until this process ends; gives their worker. From source it would take several
 * times as long to start. The folder is in the checkout, from where DuckDB's binding for this machine is found.
 */
export async function bundledWorker(plugins: Plugin[] = []): Promise<URL> {
  const files = await bundleFunctions({ external: ["@duckdb/node-bindings"], plugins });
  mkdirSync(join(ROOT, ".build"), { recursive: true });
  const folder = mkdtempSync(join(ROOT, ".build", "local-"));
  removeOnExit(folder);
  for (const { path, contents } of files) writeFileSync(join(folder, basename(path)), contents);
  return pathToFileURL(join(folder, "worker.mjs"));
}
