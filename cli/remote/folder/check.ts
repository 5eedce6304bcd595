// All that is checked before anything is pushed.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { RECIPE_NAME } from "../../../lib/storage/keys.ts";
import { listNames, SluiceError } from "../../../lib/values/errors.ts";
import { say } from "../../tell.ts";
import type { Api } from "../client/api.ts";
import { collectionPath, localFiles, type RecipeFile } from "./local.ts";
import { storedPaths, type Verdict, verdictOn } from "./stored.ts";

interface Findings {
  readonly faults: string[];
  /** The local file for each path inside data/. */
  readonly files: Map<string, string>;
}

async function findNamed(api: Api, recipe: RecipeFile, name: string, { faults, files }: Findings): Promise<void> {
  const { home } = recipe;
  const fault = (message: string): void => void faults.push(`${recipe.path}: ${message}`);
  const pattern = collectionPath(name);
  if (pattern === undefined) return fault(`a stack cannot read ${name}. Keep that file inside ${home}`);
  const own = await localFiles(home, pattern);
  const others = (await storedPaths(api, pattern)).filter((path) => !own.includes(path));
  if (own.length + others.length === 0) return fault(`${name} is neither in ${home} nor in the stack`);
  if (others.length > 0)
    say(`warning: ${recipe.path} will read the stack's ${listNames(others, 5)}, which ${home} does not have`);
  for (const path of own) {
    const local = join(home, path);
    const rival = files.get(path) ?? local;
    const isClash = rival !== local && !readFileSync(rival).equals(readFileSync(local));
    if (isClash) fault(`${local} and ${rival} differ, and would both be data/${path}. Rename one`);
    files.set(path, local);
  }
}

function faultsOf({ name, path }: RecipeFile, { problems }: Verdict, earlier: readonly RecipeFile[]): string[] {
  const faults = problems.map(({ line, message }) => `${path}${line ? `, line ${line}` : ""}: ${message}`);
  const twin = earlier.find((other) => other.name === name);
  if (twin) faults.push(`${twin.path} and ${path} would both be the recipe ${name}`);
  if (!RECIPE_NAME.test(name)) {
    faults.push(`${path}: a recipe's name is up to 64 letters, digits, - and _, and starts with a letter or digit`);
  }
  return faults;
}

/** The recipes among those found, and the files that they name. Throws with every fault. */
export async function checked(
  api: Api,
  found: readonly RecipeFile[],
): Promise<{ recipes: RecipeFile[]; files: Findings["files"] }> {
  const findings: Findings = { faults: [], files: new Map() };
  const verdicts = new Map<RecipeFile, Verdict>();
  for (const recipe of found) {
    const verdict = await verdictOn(api, recipe.text);
    verdicts.set(recipe, verdict);
    for (const { message } of verdict.warnings) say(`warning: ${recipe.path}: ${message}`);
    for (const name of verdict.collections ?? []) await findNamed(api, recipe, name, findings);
  }
  const named = new Set(findings.files.values());
  const recipes = found.filter(({ path }) => !named.has(path));
  const faults = recipes.flatMap((recipe, index) =>
    faultsOf(recipe, verdicts.get(recipe) as Verdict, recipes.slice(0, index)),
  );
  faults.push(...findings.faults);
  if (faults.length > 0) throw new SluiceError("bad-recipe", ["nothing was pushed.", ...faults].join("\n"));
  return { recipes, files: findings.files };
}
