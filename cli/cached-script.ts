// Runs a bundle with V8's code cache. Node's own cache is made before any code runs, and so holds no function's body.
// This one is made when the process ends, and holds all that was called, so the next run need not compile it.
import { lstatSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import module from "node:module";
import { cachedDataVersionTag } from "node:v8";
import { Script } from "node:vm";

/** An older cache is made again, with what it held and what this run adds. */
const FRESH_MS = 60 * 60 * 1000;

interface Cache {
  readonly data: Buffer;
  readonly isFresh: boolean;
}

/** It holds code, so it must be the user's own file. */
function readCache(path: string): Cache | undefined {
  try {
    const facts = lstatSync(path);
    if (!facts.isFile() || facts.uid !== (process.getuid?.() ?? facts.uid)) return undefined;
    return { data: readFileSync(path), isFresh: Date.now() - facts.mtimeMs < FRESH_MS };
  } catch {
    return undefined;
  }
}

function writeCache(path: string, script: Script): void {
  const draft = `${path}.${process.pid}`;
  try {
    writeFileSync(draft, script.createCachedData(), { flag: "wx", mode: 0o600 });
    renameSync(draft, path);
  } catch {
    // The next run only starts more slowly.
    rmSync(draft, { force: true });
  }
}

/** Beside Node's own cache, which NODE_COMPILE_CACHE moves and NODE_DISABLE_COMPILE_CACHE turns off. Node 20 has none. */
function cachePathFor(digest: string): string | undefined {
  module.enableCompileCache?.();
  const folder = module.getCompileCacheDir?.();
  const command = /^[a-z]+$/.exec(process.argv[2] ?? "")?.[0] ?? "other";
  return folder && join(folder, `sluice-${command}-${digest}-${cachedDataVersionTag()}`);
}

/**
 * The value of the script at `path` is a function that takes `require`. V8 matches a cache to its source by
 * length alone, so `digest` must name the file's content.
 */
export function runCached(path: string, digest: string): void {
  const cachePath = cachePathFor(digest);
  const cache = cachePath === undefined ? undefined : readCache(cachePath);
  const script = new Script(readFileSync(path, "utf8"), { filename: path, cachedData: cache?.data });
  const isCurrent = cache?.isFresh === true && !script.cachedDataRejected;
  if (cachePath !== undefined && !isCurrent) process.on("exit", () => writeCache(cachePath, script));
  (script.runInThisContext() as (require: NodeJS.Require) => void)(module.createRequire(path));
}
