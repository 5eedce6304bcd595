import { copyFileSync, existsSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { inTempFolder } from "../../../lib/engine/in-memory.ts";
import { dataRoute } from "../../../lib/http/paths.ts";
import { RECIPE_NAME } from "../../../lib/storage/keys.ts";
import { usageError } from "../../exit.ts";
import { deliver } from "../../files.ts";
import { progressBar } from "../../progress.ts";
import { say } from "../../tell.ts";
import type { ApiFlags } from "../client/address.ts";
import { type Api, connect } from "../client/api.ts";
import { getFile } from "../client/transfer.ts";
import { applyChanges, type Change, kindOf, sizeChange, textChanges } from "./changes.ts";
import { collectionPath, isFile, type RecipeFile, recipesAt } from "./local.ts";
import { hasSameContent, type StoredFile, storedNames, storedPaths, storedRecipe, verdictOn } from "./stored.ts";

interface PullFlags extends ApiFlags {
  readonly dryRun?: boolean;
  readonly recipe?: readonly string[];
}

function keepCopy(path: string): string {
  let copy = `${path}.orig`;
  for (let count = 2; existsSync(copy); count++) copy = `${path}.orig${count}`;
  copyFileSync(path, copy);
  return `yours is kept as ${copy}`;
}

/** The file that was there may hold edits that were never pushed, so it is kept. */
function replace(path: string, write: (fresh: string) => unknown): Promise<string | undefined> {
  return inTempFolder(async (folder) => {
    const fresh = join(folder, "fresh");
    await write(fresh);
    mkdirSync(dirname(path), { recursive: true });
    const note = isFile(path) ? keepCopy(path) : undefined;
    await deliver(fresh, path, "application/octet-stream");
    return note;
  });
}

function recipeChange(folder: string, name: string, text: Buffer, own: RecipeFile | undefined): Change {
  return {
    kind: kindOf(own !== undefined, own?.text.equals(text) ?? false),
    name: `recipe ${name}`,
    details: own && textChanges(own.text, text),
    apply: () => replace(own?.path ?? join(folder, `${name}.yaml`), (fresh) => writeFileSync(fresh, text)),
  };
}

/** A key in the bucket may be any text, so only paths that stay inside the folder are taken. */
async function pathsFor(api: Api, recipe: string, collection: string): Promise<string[]> {
  const pattern = collectionPath(collection);
  const paths = pattern === undefined ? [] : await storedPaths(api, pattern);
  if (paths.length === 0) say(`warning: ${recipe} names ${collection}, which the stack does not have`);
  return paths.filter((path) => {
    const isSafe = collectionPath(path) === path;
    if (!isSafe) say(`warning: ${JSON.stringify(path)} cannot be fetched, so it is left out`);
    return isSafe;
  });
}

async function collectionChange(api: Api, path: string, local: string): Promise<Change> {
  const stored = await api.json<StoredFile>("GET", dataRoute(path));
  const isPresent = isFile(local);
  const download = async (fresh: string): Promise<unknown> => {
    // The first link may have expired behind other downloads.
    const { url } = await api.json<StoredFile>("GET", dataRoute(path));
    const bar = progressBar(process.stderr);
    return getFile(url, fresh, (fraction) => bar.show(`fetching ${path}`, fraction)).finally(bar.clear);
  };
  return {
    kind: kindOf(isPresent, isPresent && (await hasSameContent(stored, local))),
    name: `data ${path}`,
    details: isPresent ? sizeChange(statSync(local).size, stored.bytes) : undefined,
    apply: () => replace(local, download),
  };
}

export async function pullCommand(folder: string, flags: PullFlags): Promise<void> {
  if (isFile(folder)) throw usageError(`${folder} is a file. Give a folder, and --recipe for one recipe`);
  const own = existsSync(folder) ? recipesAt(folder) : [];
  const api = await connect(flags);
  const changes: Change[] = [];
  /** The path inside data/ for each local file. */
  const files = new Map<string, string>();
  for (const name of flags.recipe ?? (await storedNames(api))) {
    if (!RECIPE_NAME.test(name)) {
      say(`warning: ${JSON.stringify(name)} is not a name that a recipe may have, so it is left out`);
      continue;
    }
    const text = await storedRecipe(api, name);
    const file = own.find((recipe) => recipe.name === name);
    changes.push(recipeChange(folder, name, text, file));
    const verdict = await verdictOn(api, text);
    if (verdict.problems.length > 0) say(`warning: ${name} has problems, so its second collections are not known`);
    for (const collection of verdict.collections ?? []) {
      for (const path of await pathsFor(api, name, collection)) files.set(join(file?.home ?? folder, path), path);
    }
  }
  for (const [local, path] of files) changes.push(await collectionChange(api, path, local));
  await applyChanges(changes, flags.dryRun);
}
