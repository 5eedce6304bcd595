// The command line as CommonJS bundles, which start much faster than its few hundred modules:
//
//   main.js                    chooses whether the run has a supervisor
//   alone.js, worker.js        each runs its .script.js, the whole program, from the code cache (cli/cached-script.ts)
//   apart-*.js                 large packages that few runs need, and what a cached script cannot hold
import { hash } from "node:crypto";
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join, relative, resolve } from "node:path";
import { build, type OutputOptions, type Plugin } from "rolldown";
import { THREAD_SCRIPTS } from "../aws/thread-scripts.ts";
import { sourcesOf } from "./notices.ts";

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

const INSTALLED = /^(@duckdb\/node-bindings$|@aws-sdk\/)/;

/** These start the ids of modules that have no file. */
const REQUIRE = "\0require:";
const SOURCE = "\0source:";

const fileApart = (name: string): string => `apart-${name.replace(/\.ts$/, "").replace(/\W+/g, "-")}.js`;
const sourceOf = (path: string): string => relative(".", path).replaceAll("\\", "/");

/** What to `require` for an import that stays out of the bundle. All the files are in one folder, so they name each other alike. */
function externalFor(path: string): string | undefined {
  if (LARGE_PACKAGES.includes(path)) return `./${fileApart(path)}`;
  if (path.endsWith("/import-file.ts")) return `./${fileApart(IMPORTER)}`;
  if (path === "./alone.ts") return "./alone.js";
  return isBuiltin(path) || INSTALLED.test(path) ? path : undefined;
}

/**
 * Rolldown would require every external module at the top of the bundle. Behind a CommonJS module of its own, each is
 * loaded only when a module that imports it first runs.
 */
const linkFiles: Plugin = {
  name: "link-files",
  resolveId(path, importer) {
    if (importer === undefined) return path.startsWith(SOURCE) ? path : null;
    if (importer.startsWith(REQUIRE)) return { id: path, external: true };
    const external = externalFor(path);
    return external === undefined ? null : REQUIRE + external;
  },
  load(id) {
    if (id.startsWith(REQUIRE)) return `module.exports = require("${id.slice(REQUIRE.length)}");`;
    return id.startsWith(SOURCE) ? id.slice(SOURCE.length) : null;
  },
  transform: {
    filter: { id: /\.ts$/, code: "import.meta.url" },
    handler(code, path) {
      const file = THREADS.includes(sourceOf(path)) ? fileApart(sourceOf(path)) : "main.js";
      return code.replaceAll("import.meta.url", `require("node:url").pathToFileURL(require.resolve("./${file}")).href`);
    },
  },
};

/** Gives the source files that went in. */
async function bundle(input: string, file: string, options?: OutputOptions): Promise<string[]> {
  const built = await build({
    input,
    platform: "node",
    transform: { target: "node20" },
    resolve: { mainFields: ["module", "main"] },
    plugins: [linkFiles],
    output: {
      file,
      format: "cjs",
      exports: "named",
      // A cached script has no `exports` to tag as a module.
      generatedCode: { symbols: false },
      codeSplitting: false,
      minify: true,
      charset: "ascii",
      ...options,
    },
  });
  return sourcesOf(built);
}

async function bundleCached(name: string, outdir: string): Promise<string[]> {
  const script = `${name}.script.js`;
  const asFunction = { postBanner: '(function (require) { "use strict";', postFooter: "})" };
  const inputs = await bundle(`cli/${name}.ts`, join(outdir, script), asFunction);
  const digest = hash("sha256", readFileSync(join(outdir, script))).slice(0, 16);
  const source = `import { runCached } from ${JSON.stringify(resolve("cli/cached-script.ts"))};
    runCached(require("node:path").join(__dirname, "${script}"), "${digest}");`;
  await bundle(SOURCE + source, join(outdir, `${name}.js`));
  return inputs;
}

/** Gives the source files that went in. */
export async function bundleCli(outdir: string): Promise<string[]> {
  rmSync(outdir, { recursive: true, force: true });
  mkdirSync(outdir, { recursive: true });
  writeFileSync(join(outdir, "package.json"), '{ "type": "commonjs" }\n');
  const inputs = await Promise.all([
    bundle("cli/main.ts", join(outdir, "main.js")),
    ...CACHED.map((name) => bundleCached(name, outdir)),
    ...[...LARGE_PACKAGES, ...THREADS, IMPORTER].map((name) => bundle(name, join(outdir, fileApart(name)))),
  ]);
  chmodSync(join(outdir, "main.js"), 0o755);
  return inputs.flat();
}
