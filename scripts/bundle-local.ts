// What `sluice ui` needs beside the command line. The stand-ins for AWS are bundled, so an install fetches no package
// for them, and no other command loads them.
import { cpSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build, type Plugin } from "esbuild";
import { lazyCommonJs } from "../aws/lazy-imports.ts";
import { SERVICE_FILES } from "../local/service.ts";
import { bundlePages } from "../playground/bundle.ts";

/** fauxqs imports this to keep its state on disk, which the stack never asks for. Node 20 does not have it. */
const withoutSqlite: Plugin = {
  name: "without-sqlite",
  setup(bundler) {
    bundler.onResolve({ filter: /^node:sqlite$/ }, ({ path }) => ({ path, namespace: "absent" }));
    bundler.onLoad({ filter: /./, namespace: "absent" }, () => ({ contents: "export const DatabaseSync = null;" }));
  },
};

/** `root` stands for the checkout: local/service.ts finds its files there. Gives the source files that went in. */
export async function bundleLocal(root: string): Promise<string[]> {
  for (const folder of ["local", "playground", "examples"])
    rmSync(join(root, folder), { recursive: true, force: true });
  const { metafile } = await build({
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
    entryPoints: ["local/serve.ts", "local/worker.ts"],
    outdir: join(root, "local"),
    external: ["@duckdb/node-bindings"],
    plugins: [withoutSqlite, lazyCommonJs],
  });
  for (const path of [...SERVICE_FILES, "examples"]) cpSync(path, join(root, path), { recursive: true });

  const { files, inputs } = await bundlePages();
  mkdirSync(join(root, "playground"));
  for (const [name, text] of files) writeFileSync(join(root, "playground", name), text);
  return [...Object.keys(metafile.inputs), ...inputs];
}
