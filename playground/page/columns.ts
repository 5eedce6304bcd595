// Putting inferred columns into the recipe that is being edited, with the rest of its text left as it is.
import { isMap, isScalar, parseDocument, type Range } from "yaml";

/** The recipe's `input`, by which the file is read. */
export function inputOptionsOf(text: string): unknown {
  const recipe = parseDocument(text);
  return recipe.errors.length === 0 && isMap(recipe.contents)
    ? (recipe.toJS() as { input?: unknown }).input
    : undefined;
}

/** They take the place of the recipe's own `columns`, or else come before its steps. */
export function withColumns(text: string, inferred: { recipe: string; columns: string }): string {
  const recipe = parseDocument(text, { schema: "failsafe" });
  if (recipe.errors.length > 0) throw new Error("mend the recipe's YAML first");
  if (!isMap(recipe.contents)) return inferred.recipe;
  if (recipe.contents.flow) {
    recipe.contents.flow = false;
    return withColumns(recipe.toString({ lineWidth: 0 }), inferred);
  }
  const { items } = recipe.contents;
  const entryOf = (name: string): (typeof items)[number] | undefined =>
    items.find(({ key }) => isScalar(key) && key.value === name);
  const own = entryOf("columns");
  const start = ((own ?? entryOf("steps") ?? items[0])?.key.range as Range)[0];
  const end = own ? ((own.value ?? own.key).range as Range)[2] : start;
  return text.slice(0, start) + inferred.columns + text.slice(end);
}
