import { isUtf8 } from "node:buffer";
import * as z from "zod";
import { listRecipes, readRecipe } from "../../jobs/recipes.ts";
import { optionsOfType, type Recipe } from "../../recipe/recipe.ts";
import { CollectionRef } from "../../steps/options.ts";
import { recipeKey } from "../../storage/keys.ts";
import { RecipeError } from "../../values/errors.ts";
import { checkText } from "../check-text.ts";
import { json } from "../reply.ts";
import { route } from "../route.ts";
import { named, recipeProblem, warning } from "../schemas.ts";

const YAML = "application/yaml";

/** The names of the files that a recipe reads beside its input: second collections and Table Schemas. */
function collectionsOf(recipe: Recipe): string[] {
  const collections = recipe.steps.flatMap(({ options }) => optionsOfType(options, CollectionRef));
  const sources = [recipe.columns, ...collections.flatMap(({ source, form }) => [source, form.columns])];
  return [...new Set(sources.filter((source) => typeof source === "string"))];
}

const listing = z.object({ recipes: z.array(z.object({ name: z.string(), modified: z.iso.datetime() })) });

export const getRecipes = route(
  {
    key: "GET /recipes",
    operation: "listRecipes",
    summary: "The stored recipes.",
    answers: { 200: { description: "In order of name.", schema: listing } },
  },
  async ({ bucket }) =>
    json(200, { recipes: (await listRecipes(bucket)).map(({ name, modified }) => ({ name, modified })) }),
);

export const getRecipe = route(
  {
    key: "GET /recipes/{name}",
    operation: "getRecipe",
    summary: "A stored recipe.",
    params: named,
    answers: { 200: { description: "Its text, as it was stored.", type: YAML } },
  },
  async ({ bucket }, { params }) => {
    const text = await readRecipe(bucket, params.name);
    return { status: 200, headers: { "content-type": YAML }, body: isUtf8(text) ? text.toString() : text };
  },
);

const stored = z.object({ name: z.string(), warnings: z.array(warning) });

export const putRecipe = route(
  {
    key: "PUT /recipes/{name}",
    operation: "putRecipe",
    summary: "Check a recipe, in YAML or JSON, and store it.",
    params: named,
    body: YAML,
    answers: { 200: { description: "Replaced.", schema: stored }, 201: { description: "Created.", schema: stored } },
  },
  async (invocation, { params: { name }, bytes }) => {
    const { warnings } = await checkText(invocation, bytes);
    const earlier = await invocation.bucket.head(recipeKey(name));
    await invocation.bucket.write(recipeKey(name), bytes, YAML);
    return json(earlier ? 200 : 201, { name, warnings });
  },
);

export const deleteRecipe = route(
  {
    key: "DELETE /recipes/{name}",
    operation: "deleteRecipe",
    summary: "Remove a recipe and its schedule. Its inputs and results stay.",
    params: named,
    answers: { 204: { description: "Removed." } },
  },
  async ({ bucket }, { params: { name } }) => {
    // For the 404, with the nearest name.
    await readRecipe(bucket, name);
    await bucket.remove(recipeKey(name));
    return { status: 204, headers: {} };
  },
);

const verdict = z.object({
  valid: z.boolean(),
  problems: z.array(recipeProblem),
  warnings: z.array(warning),
  collections: z.array(z.string()).optional().describe("The files under data/ that a valid recipe names."),
});

export const postCheck = route(
  {
    key: "POST /check",
    operation: "checkRecipe",
    summary: "Check a recipe, in YAML or JSON, without storing it.",
    body: YAML,
    answers: { 200: { description: "Its problems, if it has any, with their lines.", schema: verdict } },
  },
  async (invocation, { bytes }) => {
    try {
      const recipe = await checkText(invocation, bytes);
      return json(200, { valid: true, problems: [], warnings: recipe.warnings, collections: collectionsOf(recipe) });
    } catch (error) {
      if (!(error instanceof RecipeError)) throw error;
      return json(200, { valid: false, problems: error.problems, warnings: [] });
    }
  },
);
