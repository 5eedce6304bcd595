// A recipe's `columns`, from the recipe itself or from the Table Schema file that it names.
import { readFileSync, statSync } from "node:fs";
import type { Declaration } from "../../columns/declaration.ts";
import { readTableSchema } from "../../columns/table-schema.ts";
import type { Recipe } from "../../recipe/recipe.ts";
import { readRecipeText } from "../../recipe/text.ts";
import { RecipeError, SluiceError } from "../../values/errors.ts";
import { overLimit } from "../../values/limits.ts";
import { fetchNamed } from "../read/fetch.ts";
import type { Workspace } from "../workspace.ts";

const MOST_SCHEMA_BYTES = 4 * 1024 ** 2;

export type ColumnsOptions = Pick<Recipe, "columns" | "otherColumns">;

/** `name` is the one that the recipe gives the file. */
function readSchemaFile(path: string, name: string, warn: Workspace["warn"]): Omit<Declaration, "others"> {
  if (statSync(path).size > MOST_SCHEMA_BYTES)
    throw overLimit(
      `${name} has too many bytes for a Table Schema`,
      MOST_SCHEMA_BYTES,
      "Name the schema, not the data.",
    );
  try {
    return readTableSchema(readRecipeText(readFileSync(path)).value, name, warn);
  } catch (cause) {
    if (!(cause instanceof RecipeError)) throw cause;
    throw new SluiceError("bad-schema", `${name} is not JSON or YAML: ${cause.message}`, { cause });
  }
}

export async function resolveColumns(work: Workspace, given: ColumnsOptions): Promise<Declaration | undefined> {
  if (given.columns === undefined) return undefined;
  const { columns, keys } =
    typeof given.columns === "string"
      ? readSchemaFile((await fetchNamed(work, given.columns)).path, given.columns, work.warn)
      : { columns: given.columns, keys: [] };
  const own = columns.filter(({ unique }) => unique).map(({ name }) => [name]);
  const distinct = new Map([...keys, ...own].map((names) => [JSON.stringify(names), names]));
  return { columns, keys: [...distinct.values()], others: given.otherColumns ?? "keep" };
}
