import type { Invocation } from "../jobs/services.ts";
import type { Recipe } from "../recipe/recipe.ts";

/** Throws a `RecipeError`. The engine is loaded only now, as the routes that only read do without it. */
export async function checkText({ steps, guard }: Invocation, text: Buffer): Promise<Recipe> {
  const { parseRecipe } = await import("../recipe/parse.ts");
  const { checkRecipe } = await import("../engine/check.ts");
  return guard.run("check", async () => {
    const recipe = parseRecipe(text, { steps });
    await checkRecipe(recipe);
    return recipe;
  });
}
