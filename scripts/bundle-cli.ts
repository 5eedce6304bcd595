import { chmodSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build, type BuildOptions } from "esbuild";

/** For code that the installed package runs. */
export const NODE_BUNDLE = {
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  minify: true,
  metafile: true,
  // Bundled CommonJS packages call require() for Node's own modules.
  banner: {
    js: 'import { createRequire as _createRequire } from "node:module"; const require = _createRequire(import.meta.url);',
  },
  logLevel: "warning",
} satisfies BuildOptions;

/** The command line as a bundle, which starts much faster than its few hundred modules. Gives their files. */
export async function bundleCli(outdir: string): Promise<string[]> {
  rmSync(outdir, { recursive: true, force: true });
  const { metafile } = await build({
    ...NODE_BUNDLE,
    entryPoints: ["cli/main.ts", "cli/worker.ts"],
    outdir,
    external: ["@duckdb/node-bindings", "@aws-sdk/*"],
  });
  chmodSync(join(outdir, "main.js"), 0o755);
  return Object.keys(metafile.inputs);
}
