// A folder of recipes: <name>.yaml or <name>/recipe.yaml for each, with the files that they name where `sluice run` looks.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import { namesLike } from "../../../lib/engine/read/fetch.ts";
import { isPlainPath } from "../../../lib/storage/keys.ts";
import { usageError } from "../../exit.ts";
import { collectionsBeside, fileFault } from "../../files.ts";

export interface RecipeFile {
  readonly name: string;
  readonly path: string;
  /** The folder that the names in it start from. */
  readonly home: string;
  readonly text: Buffer;
}

/** A recipe in a file of this name is called after its folder. */
const OWN_FOLDERS = "recipe.yaml";
/** Any bigger JSON file is data, and is not read to find that out. */
const MOST_JSON_BYTES = 1024 ** 2;

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function holdsSteps(path: string): boolean {
  if (statSync(path).size > MOST_JSON_BYTES) return false;
  // Not parsed, so that a recipe with a slip in it is refused and not passed over.
  const text = readFileSync(path, "utf8").trimStart();
  return text.startsWith("{") && /"steps"\s*:\s*\[/.test(text);
}

function mayBeRecipe(path: string): boolean {
  return isFile(path) && (/\.ya?ml$/i.test(path) || (/\.json$/i.test(path) && holdsSteps(path)));
}

function recipeAt(path: string): RecipeFile {
  const home = dirname(path);
  const name = basename(path) === OWN_FOLDERS ? basename(resolve(home)) : basename(path, extname(path));
  return { name, path, home, text: readFileSync(path) };
}

/** Those of a folder, or the one in a file. A YAML file among them may yet turn out to be another's Table Schema. */
export function recipesAt(place: string): RecipeFile[] {
  if (isFile(place)) return [recipeAt(place)];
  let names: string[];
  try {
    names = readdirSync(place).filter((name) => !name.startsWith("."));
  } catch (error) {
    throw usageError(`cannot read ${place}: ${fileFault(error)}`);
  }
  const paths = names.sort().flatMap((name) => [join(place, name), join(place, name, OWN_FOLDERS)]);
  return paths.filter(mayBeRecipe).map(recipeAt);
}

/** A named file's path, both from its recipe's home and inside data/. Undefined for one that would leave them. */
export function collectionPath(name: string): string | undefined {
  const path = name.replace(/^\.\//, "");
  return isPlainPath(path) && !path.includes("?") ? path : undefined;
}

/** Whether a name in a recipe, which may hold `*`, stands for this path. */
export async function standsFor(name: string, path: string): Promise<boolean> {
  const pattern = collectionPath(name) ?? name;
  if (!pattern.includes("*")) return pattern === path;
  const setting = { listCollections: async () => [basename(path)] };
  return (await namesLike({ setting }, pattern).catch((): string[] => [])).includes(path);
}

/** The files that a path stands for, which may hold `*`. */
export async function localFiles(home: string, path: string): Promise<string[]> {
  if (!path.includes("*")) return isFile(join(home, path)) ? [path] : [];
  return namesLike({ setting: collectionsBeside(home, home) }, path).catch(() => []);
}
