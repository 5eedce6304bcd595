import { join } from "node:path";
import { build, type OutputFile, type Plugin } from "esbuild";
import { readService, ROOT } from "../local/service.ts";
import { lazyCommonJs } from "./lazy-imports.ts";

/** Each function's handler, their worker and the chunks that they share, all for one folder. */
export async function bundleFunctions({
  external,
  plugins,
}: {
  external: string[];
  plugins: Plugin[];
}): Promise<OutputFile[]> {
  const { outputFiles } = await build({
    entryPoints: [...readService().functions.map(({ source }) => source), join(ROOT, "functions/worker.ts")],
    outdir: ".build",
    write: false,
    // Lambda does not detect a module's type from its syntax.
    outExtension: { ".js": ".mjs" },
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node24",
    mainFields: ["module", "main"],
    // Parsing is the largest part of a cold start. For readable stack frames set NODE_OPTIONS=--enable-source-maps.
    minify: true,
    sourcemap: true,
    sourcesContent: false,
    external,
    plugins: [...plugins, lazyCommonJs],
    // Bundled CommonJS packages call require() for Node's own modules.
    banner: {
      js: 'import { createRequire as _createRequire } from "node:module"; const require = _createRequire(import.meta.url);',
    },
    logLevel: "warning",
  });

  return outputFiles;
}
