import { statSync } from "node:fs";
import { RECIPE_NAME } from "../../../lib/storage/keys.ts";
import { listNames } from "../../../lib/values/errors.ts";
import { usageError } from "../../exit.ts";
import { progressBar } from "../../progress.ts";
import type { ApiFlags } from "../client/address.ts";
import { type Api, connect } from "../client/api.ts";
import { applyChanges, type Change, kindOf, sizeChange, textChanges } from "./changes.ts";
import { checked } from "./check.ts";
import { isFile, type RecipeFile, recipesAt, standsFor } from "./local.ts";
import { hasSameContent, storedFile, storedNames, storedRecipe, storeFile, verdictOn } from "./stored.ts";

interface PushFlags extends ApiFlags {
  readonly dryRun?: boolean;
  readonly prune?: boolean;
}

async function collectionChange(api: Api, path: string, local: string): Promise<Change> {
  const stored = await storedFile(api, path);
  return {
    kind: kindOf(stored !== undefined, stored !== undefined && (await hasSameContent(stored, local))),
    name: `data ${path}`,
    details: stored && sizeChange(stored.bytes, statSync(local).size),
    apply() {
      const bar = progressBar(process.stderr);
      return storeFile(api, path, local, (fraction) => bar.show(`sending ${path}`, fraction)).finally(bar.clear);
    },
  };
}

/** All recipes share data/, so a file that is pushed for one may change the results of others. */
async function withReaders(api: Api, changes: Map<string, Change>, others: readonly string[]): Promise<Change[]> {
  if ([...changes.values()].every(({ kind }) => kind === "same")) return [...changes.values()];
  const readers = new Map([...changes.keys()].map((path) => [path, new Set<string>()]));
  for (const recipe of others.filter((name) => RECIPE_NAME.test(name))) {
    const { collections = [] } = await verdictOn(api, await storedRecipe(api, recipe));
    for (const [path, recipes] of readers) {
      for (const name of collections) if (await standsFor(name, path)) recipes.add(recipe);
    }
  }
  return [...changes].map(([path, change]) => {
    const recipes = [...(readers.get(path) ?? [])];
    if (recipes.length === 0) return change;
    const warning = `warning: also read by ${listNames(recipes)}, whose results may change`;
    return { ...change, details: [...(change.details ?? []), warning] };
  });
}

function recipeChange(api: Api, { name, text }: RecipeFile, stored: Buffer | undefined): Change {
  return {
    kind: kindOf(stored !== undefined, stored?.equals(text) ?? false),
    name: `recipe ${name}`,
    details: stored && textChanges(stored, text),
    apply: async () => void (await api.json("PUT", `/recipes/${name}`, text)),
  };
}

function removal(api: Api, name: string): Change {
  return {
    kind: "removed",
    name: `recipe ${name}`,
    apply: async () => void (await api.request("DELETE", `/recipes/${encodeURIComponent(name)}`)),
  };
}

export async function pushCommand(place: string, flags: PushFlags): Promise<void> {
  if (flags.prune && isFile(place))
    throw usageError("--prune needs a folder, as it removes every recipe that is not there");
  const found = recipesAt(place);
  if (found.length === 0) {
    throw usageError(`there is no recipe in ${place}. A recipe's file is <name>.yaml or <name>/recipe.yaml`);
  }
  const api = await connect(flags);
  const names = await storedNames(api);
  const { recipes, files } = await checked(api, found);
  const others = names.filter((name) => !recipes.some((recipe) => recipe.name === name));
  const fileChanges = new Map<string, Change>();
  for (const [path, local] of files) fileChanges.set(path, await collectionChange(api, path, local));
  // Files go first, so that no stored recipe names one that is not there yet.
  const changes = await withReaders(api, fileChanges, flags.prune ? [] : others);
  for (const recipe of recipes) {
    const stored = names.includes(recipe.name) ? await storedRecipe(api, recipe.name) : undefined;
    changes.push(recipeChange(api, recipe, stored));
  }
  if (flags.prune) changes.push(...others.map((name) => removal(api, name)));
  await applyChanges(changes, flags.dryRun);
}
