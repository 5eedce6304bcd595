import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Bucket } from "../lib/storage/bucket.ts";
import { dataKey, recipeKey } from "../lib/storage/keys.ts";
import type { Site } from "./pages.ts";
import { ROOT } from "./service.ts";

export const EXAMPLES = join(ROOT, "examples");

function exampleNames(): string[] {
  return readdirSync(EXAMPLES).filter((name) => existsSync(join(EXAMPLES, name, "recipe.yaml")));
}

/** Each examples/<name>/recipe.yaml becomes the recipe <name>, and its second collections go under data/. */
export async function loadExamples(bucket: Bucket): Promise<void> {
  for (const name of exampleNames()) {
    for (const file of readdirSync(join(EXAMPLES, name), { withFileTypes: true })) {
      if (!file.isFile() || /^(input|expected|README)\./.test(file.name)) continue;
      const key = file.name === "recipe.yaml" ? recipeKey(name) : dataKey(file.name);
      await bucket.write(key, readFileSync(join(EXAMPLES, name, file.name)), "application/octet-stream");
    }
  }
}

export function exampleInputs(): Site["inputs"] {
  return exampleNames().map((recipe) => {
    const name = readdirSync(join(EXAMPLES, recipe)).find((file) => file.startsWith("input."));
    return { recipe, file: name ? { name, base64: readFileSync(join(EXAMPLES, recipe, name), "base64") } : undefined };
  });
}
