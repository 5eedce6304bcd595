// The recipe that the arguments name or spell out.
import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parseRecipe } from "../lib/recipe/parse.ts";
import type { Recipe } from "../lib/recipe/recipe.ts";
import { readRecipeText } from "../lib/recipe/text.ts";
import type { Step } from "../lib/steps/step.ts";
import { messageOf, RecipeError } from "../lib/values/errors.ts";
import type { Item } from "../lib/values/item.ts";
import { usageError } from "./exit.ts";
import { fileFault } from "./files.ts";
import { importFile } from "./import-file.ts";
import { withSettings } from "./settings.ts";

export interface RecipeFlags {
  readonly step?: readonly string[];
  readonly set?: readonly string[];
  readonly config?: string;
}

export async function ownSteps(config: string | undefined): Promise<readonly Step[]> {
  if (config === undefined) return [];
  const { steps } = (await importFile(pathToFileURL(resolve(config))).catch((error: unknown) => {
    throw usageError(`cannot load ${config}: ${messageOf(error)}`);
  })) as { steps?: unknown };
  if (!Array.isArray(steps)) throw usageError(`${config} must export a list called "steps"`);
  return steps as Step[];
}

/** `filter: a = 'x: y'` is not YAML, but its meaning is plain: the rest of the line is the step's first option. */
function inlineStep(text: string): Item {
  try {
    return readRecipeText(text).value;
  } catch (error) {
    const [, name, rest] = /^([\w-]+): *([^[{].*)$/s.exec(text) ?? [];
    if (name === undefined || !(error instanceof RecipeError)) throw error;
    return { [name]: rest as string };
  }
}

export async function loadRecipe(path: string | undefined, { step, set = [], config }: RecipeFlags): Promise<Recipe> {
  const options = { steps: await ownSteps(config), amend: (recipe: Item) => withSettings(recipe, set) };
  if (step) return parseRecipe({ steps: step.map(inlineStep) }, options);
  if (path === undefined) throw usageError("give a recipe's file, or steps with -s. See sluice --help");
  const bytes = await readFile(path).catch((error: unknown) => {
    throw usageError(`cannot read the recipe ${path}: ${fileFault(error)}`);
  });
  return parseRecipe(bytes, options);
}
