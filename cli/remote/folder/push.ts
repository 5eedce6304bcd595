import { statSync } from "node:fs";
import { usageError } from "../../exit.ts";
import { progressBar } from "../../progress.ts";
import type { ApiFlags } from "../client/address.ts";
import { type Api, connect } from "../client/api.ts";
import { applyChanges, type Change, kindOf, sizeChange, textChanges } from "./changes.ts";
import { checked } from "./check.ts";
import { isFile, type RecipeFile, recipesAt } from "./local.ts";
import { hasSameContent, storedFile, storedNames, storedRecipe, storeFile } from "./stored.ts";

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
  const changes: Change[] = [];
  // Files go first, so that no stored recipe names one that is not there yet.
  for (const [path, local] of files) changes.push(await collectionChange(api, path, local));
  for (const recipe of recipes) {
    const stored = names.includes(recipe.name) ? await storedRecipe(api, recipe.name) : undefined;
    changes.push(recipeChange(api, recipe, stored));
  }
  const others = names.filter((name) => !recipes.some((recipe) => recipe.name === name));
  if (flags.prune) changes.push(...others.map((name) => removal(api, name)));
  await applyChanges(changes, flags.dryRun);
}
