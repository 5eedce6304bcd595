// The recipes in the bucket.
import { type Bucket, type Listed, NotYetVisible } from "../storage/bucket.ts";
import { recipeKey, recipeOfKey, RECIPES } from "../storage/keys.ts";
import { didYouMean, SluiceError } from "../values/errors.ts";
import { limits } from "../values/limits.ts";

export async function listRecipes(bucket: Bucket): Promise<(Listed & { name: string })[]> {
  return (await bucket.list(RECIPES, { shallow: true })).flatMap((listed) => {
    const name = recipeOfKey(listed.key);
    return name === undefined ? [] : [{ ...listed, name }];
  });
}

export async function readRecipe(bucket: Bucket, name: string): Promise<Buffer> {
  const found = await bucket.read(recipeKey(name), limits.recipeBytes);
  if (found) return found.content;
  const names = (await listRecipes(bucket)).map((recipe) => recipe.name);
  if (names.includes(name)) throw new NotYetVisible(recipeKey(name));
  const hint = didYouMean(name, names) || `. Store it as ${bucket.fullKey(recipeKey(name))}.`;
  throw new SluiceError("missing-recipe", `no recipe ${JSON.stringify(name)}${hint}`);
}
