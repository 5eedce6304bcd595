// The functions as JavaScript files for one folder. Most of a cold start is reading code, and each file costs about a
// millisecond more, so what is needed together is kept in one file and the rest is loaded when it is first used.
import { join } from "node:path";
import { build, type CodeSplittingGroup, type OutputOptions, type Plugin } from "rolldown";
import { messageOf } from "../lib/values/errors.ts";
import { readService, ROOT } from "../local/service.ts";
import { THREAD_SCRIPTS } from "./thread-scripts.ts";

export interface BundleOptions {
  /** What is found when the code runs. */
  readonly external: string[];
  readonly plugins: Plugin[];
}

/** The text of each file, by its name. */
export type Bundle = Map<string, string | Uint8Array>;

const THREADS = Object.fromEntries(Object.entries(THREAD_SCRIPTS).map(([name, path]) => [name, join(ROOT, path)]));

/** Matches the source files and folders that these paths start. */
function under(...paths: string[]): (path: string) => boolean {
  const starts = paths.map((path) => join(ROOT, path));
  return (path) => starts.some((start) => path.startsWith(start));
}

/** What the routes that run no recipe share with those that do. */
const isCommon = under(
  "lib/values/",
  "lib/storage/",
  "lib/jobs/history/",
  "lib/jobs/run/announce.ts",
  "lib/jobs/recipes.ts",
  "lib/http/route.ts",
  "lib/http/schemas.ts",
  "lib/http/links.ts",
);

/** Each group takes what its modules import too, unless an earlier one has. */
const GROUPS: CodeSplittingGroup[] = [
  { name: "start", tags: ["$initial"], priority: 3 },
  { name: "common", test: isCommon, priority: 2 },
  { name: "engine", test: under("lib/engine/run.ts", "lib/recipe/parse.ts"), priority: 1 },
];

/** A thread must not load the worker's groups, so it gets a bundle of its own. */
const threadsApart: Plugin = {
  name: "threads-apart",
  transform: {
    filter: { code: "import.meta.url" },
    handler(code, path) {
      const [name] = Object.entries(THREADS).find(([, source]) => source === path) ?? [];
      if (name === undefined) return null;
      // No line moves, so the source map holds.
      return { code: code.replaceAll("import.meta.url", `new URL("./${name}.mjs", import.meta.url).href`), map: null };
    },
  },
};

/** Lambda does not detect a module's type from its syntax, so each file's extension says it. */
const MODULES: OutputOptions = { entryFileNames: "[name].mjs", chunkFileNames: "[name]-[hash].mjs" };

/** Node loads CommonJS faster. */
const WORKER: OutputOptions = {
  format: "cjs",
  dynamicImportInCjs: false,
  entryFileNames: "[name].cjs",
  chunkFileNames: "[name].cjs",
  codeSplitting: { groups: GROUPS },
};

async function bundleEntries(
  input: Record<string, string>,
  layout: OutputOptions,
  options: BundleOptions,
): Promise<Bundle> {
  const { output } = await build({
    input,
    cwd: ROOT,
    write: false,
    platform: "node",
    transform: { target: "node24" },
    resolve: { mainFields: ["module", "main"] },
    external: options.external,
    makeAbsoluteExternalsRelative: false,
    // Otherwise node:http2, which nothing here uses, would be loaded.
    treeshake: { moduleSideEffects: [{ external: true, sideEffects: false }] },
    plugins: [...options.plugins, threadsApart],
    // The AWS SDK has a circle of imports, which costs a few more lazy files.
    checks: { ineffectiveChunkOptimization: false },
    output: {
      ...layout,
      dir: ".build",
      minify: true,
      // One other character would make V8 hold a whole file at two bytes a character.
      charset: "ascii",
      // For readable stack frames set NODE_OPTIONS=--enable-source-maps.
      sourcemap: true,
      sourcemapExcludeSources: true,
    },
  });
  return new Map(output.map((file) => [file.fileName, file.type === "chunk" ? file.code : file.source]));
}

async function merged(bundles: Promise<Bundle>[]): Promise<Bundle> {
  return new Map((await Promise.all(bundles)).flatMap((bundle) => [...bundle]));
}

async function bundleMainThread(options: BundleOptions): Promise<Bundle> {
  const input = { worker: join(ROOT, "functions/worker.ts") };
  try {
    return await bundleEntries(input, WORKER, options);
  } catch (error) {
    // A user's own steps may await at their top level, which CommonJS cannot.
    if (!/top-level await/i.test(messageOf(error))) throw error;
    return (await bundleEntries(input, MODULES, options)).set("worker.cjs", 'import("./worker.mjs");\n');
  }
}

/** worker.cjs, in which recipes run, and all that it may load. */
export function bundleWorker(options: BundleOptions): Promise<Bundle> {
  return merged([bundleMainThread(options), bundleEntries(THREADS, MODULES, options)]);
}

/** The worker and the functions' handlers. Bundled apart, a handler that only watches is one small file. */
export function bundleFunctions(options: BundleOptions, functions = readService().functions): Promise<Bundle> {
  const handlers = functions.map(({ name, source }) => bundleEntries({ [name]: source }, MODULES, options));
  return merged([bundleWorker(options), ...handlers]);
}
