// The command line as CommonJS bundles, which start much faster than its few hundred modules:
//
//   main.js                    chooses whether the run has a supervisor
//   alone.js, worker.js        each runs its .script.js, the whole program, from the code cache (cli/cached-script.ts)
//   apart-*.js                 large packages that few runs need, and what a cached script cannot hold
import { hash } from "node:crypto";
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { build, type BuildOptions, type Plugin } from "esbuild";
import { THREAD_SCRIPTS } from "../aws/thread-scripts.ts";

const CACHED = ["alone", "worker"];
const LARGE_PACKAGES = [
  "@e965/xlsx",
  "@e965/xlsx/dist/cpexcel",
  "chardet",
  "htmlparser2",
  "iconv-lite",
  "numfmt",
  "re2js",
  "saxes",
  "yauzl",
];
const THREADS = Object.values(THREAD_SCRIPTS);
const IMPORTER = "cli/import-file.ts";

const COMMON_JS = {
  bundle: true,
  format: "cjs",
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  external: ["@duckdb/node-bindings", "@aws-sdk/*"],
  minify: true,
  metafile: true,
  logLevel: "warning",
} satisfies BuildOptions;

const fileApart = (name: string): string => `apart-${name.replace(/\.ts$/, "").replace(/\W+/g, "-")}.js`;
const sourceOf = (path: string): string => relative(".", path).replaceAll("\\", "/");

/** All the files are in one folder, so they name each other alike. */
const linkFiles: Plugin = {
  name: "link-files",
  setup(bundler) {
    bundler.onResolve({ filter: /./ }, ({ path, kind }) => {
      if (kind === "entry-point") return undefined;
      if (LARGE_PACKAGES.includes(path)) return { path: `./${fileApart(path)}`, external: true };
      if (path.endsWith("/import-file.ts")) return { path: `./${fileApart(IMPORTER)}`, external: true };
      if (path === "./alone.ts") return { path: "./alone.js", external: true };
      return kind === "require-resolve" ? { path, external: true } : undefined;
    });
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const file = THREADS.includes(sourceOf(path)) ? fileApart(sourceOf(path)) : "main.js";
      const url = `require("node:url").pathToFileURL(require.resolve("./${file}")).href`;
      return { contents: readFileSync(path, "utf8").replaceAll("import.meta.url", url), loader: "ts" };
    });
  },
};

/** Gives the source files that went in. */
async function bundle(options: BuildOptions): Promise<string[]> {
  const asRequire = { "dynamic-import": false };
  const { metafile } = await build({ ...COMMON_JS, plugins: [linkFiles], supported: asRequire, ...options });
  return Object.keys(metafile?.inputs ?? {});
}

async function bundleCached(name: string, outdir: string): Promise<string[]> {
  const script = `${name}.script.js`;
  const inputs = await bundle({
    entryPoints: [`cli/${name}.ts`],
    outfile: join(outdir, script),
    banner: { js: '(function (require) { "use strict";' },
    footer: { js: "})" },
  });
  const digest = hash("sha256", readFileSync(join(outdir, script))).slice(0, 16);
  const contents = `import { runCached } from "./cli/cached-script.ts";
    runCached(require("node:path").join(__dirname, "${script}"), "${digest}");`;
  await bundle({ stdin: { contents, resolveDir: "." }, outfile: join(outdir, `${name}.js`) });
  return inputs;
}

/** Gives the source files that went in. */
export async function bundleCli(outdir: string): Promise<string[]> {
  rmSync(outdir, { recursive: true, force: true });
  mkdirSync(outdir, { recursive: true });
  writeFileSync(join(outdir, "package.json"), '{ "type": "commonjs" }\n');
  const apart = (name: string, options?: BuildOptions): Promise<string[]> =>
    bundle({ entryPoints: [name], outfile: join(outdir, fileApart(name)), ...options });
  const inputs = await Promise.all([
    bundle({ entryPoints: ["cli/main.ts"], outdir }),
    ...CACHED.map((name) => bundleCached(name, outdir)),
    ...[...LARGE_PACKAGES, ...THREADS].map((name) => apart(name)),
    apart(IMPORTER, { supported: {} }),
  ]);
  chmodSync(join(outdir, "main.js"), 0o755);
  return inputs.flat();
}
