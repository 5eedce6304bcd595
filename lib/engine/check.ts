import { optionsOfType, type Recipe } from "../recipe/recipe.ts";
import { Expression } from "../steps/options.ts";
import type { Database } from "../table/database.ts";
import { parseQuery } from "../table/expression/parse.ts";
import { parseExpression } from "../table/expression/syntax.ts";
import { RecipeError, type RecipeProblem, SluiceError } from "../values/errors.ts";
import { Budget } from "./budget.ts";
import type { Session } from "./database/session.ts";

/** Check the syntax of a recipe's SQL. `database` is called only when there is some. */
export async function checkExpressions(recipe: Recipe, database: () => Promise<Database>): Promise<void> {
  const problems: RecipeProblem[] = [];
  for (const { options, label, line } of recipe.steps) {
    for (const { text, kind } of optionsOfType(options, Expression)) {
      try {
        await (kind === "query" ? parseQuery : parseExpression)(await database(), text);
      } catch (error) {
        if (!(error instanceof SluiceError) || error.code === "deadline") throw error;
        problems.push({ line, message: `${label}: ${error.message}` });
      }
    }
  }
  if (problems.length > 0) throw new RecipeError(problems);
}

const PARSER_MB = 256;

/** The checks that `parseRecipe` cannot make without DuckDB. Throws a `RecipeError`. */
export async function checkRecipe(recipe: Recipe): Promise<void> {
  let session: Session | undefined;
  const host = { budget: new Budget(PARSER_MB), valueOptions: {}, tempPath: () => "", warn: () => undefined };
  try {
    await checkExpressions(
      recipe,
      async () => (session ??= await (await import("./database/session.ts")).openSession(host)),
    );
  } finally {
    await session?.close();
  }
}
