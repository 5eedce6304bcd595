// Which of a recipe's steps can run on each range of a file, as far as the recipe alone shows.
import { formatLike } from "../../formats/media.ts";
import { needsNoInput, optionsOfType, type Recipe, type RecipeStep } from "../../recipe/recipe.ts";
import { isBuiltIn } from "../../steps/catalogue.ts";
import { CollectionRef } from "../../steps/options.ts";
import type { InParts } from "../../steps/step.ts";

export interface Division {
  /** The leading steps, which run on each range. */
  readonly steps: readonly RecipeStep[];
  /** Whether the last of them reduces each range. Otherwise they are the whole recipe. */
  readonly reduces: boolean;
}

const JOINED_FORMATS = ["csv", "tsv", "ndjson", "json", "lines"];
const REDUCE_FIRST = "Put a group, distinct or top step before it, or split the file and run a batch.";

export const UNIQUE_REFUSAL = "a unique column needs all the rows at once. Leave unique out, and use a distinct step.";

function roleOf({ step, options }: RecipeStep): InParts {
  if (optionsOfType(options, CollectionRef).some(({ source }) => source === undefined))
    return { refusal: `it reads the input again, or the file before it. ${REDUCE_FIRST}` };
  // What a user's own table step asks of its rows would not be agreed among the ranges.
  const isEach = step.rowByRow?.(options) === true && (step.kind === "item" || isBuiltIn(step));
  return step.inParts?.(options) ?? (isEach ? "each" : { refusal: `it needs all the rows at once. ${REDUCE_FIRST}` });
}

function refusalOfInput(recipe: Recipe): string | undefined {
  const { input, output, columns } = recipe;
  if (needsNoInput(recipe)) return "the recipe reads no input.";
  if (input.totals === "skip") return "input.totals: skip adds up all the rows. Use a filter step for the totals.";
  if (input.path !== undefined) return "input.path looks at the whole file. Use a pluck or explode step.";
  if (Array.isArray(columns) && columns.some(({ unique }) => unique)) return UNIQUE_REFUSAL;
  if (output.rejects)
    return "output.rejects is written from all the rows. Leave it out; rejects.ndjson has the same rows.";
  return undefined;
}

/** For a result that is put together from the ranges' own. */
function refusalOfOutput({ output }: Recipe): string | undefined {
  const format = output.format ?? formatLike("csv");
  const wayOut = "or reduce the rows with group, distinct or top.";
  if (!JOINED_FORMATS.includes(format))
    return `a result in ${format} cannot be put together from parts. Write csv, tsv, json or ndjson, ${wayOut}`;
  if (output.gzip) return `output.gzip packs the result as one stream. Leave it out, ${wayOut}`;
  if (output.split !== undefined) return `output.split needs all the rows at once. Leave it out, ${wayOut}`;
  return undefined;
}

export function divisionOf(recipe: Recipe): Division | { readonly refusal: string } {
  const ofInput = refusalOfInput(recipe);
  if (ofInput) return { refusal: ofInput };
  for (const [index, each] of recipe.steps.entries()) {
    const role = roleOf(each);
    if (role === "reduce") return { steps: recipe.steps.slice(0, index + 1), reduces: true };
    if (role !== "each") return { refusal: `${each.label}: ${role.refusal}` };
  }
  const refusal = refusalOfOutput(recipe);
  return refusal ? { refusal } : { steps: recipe.steps, reduces: false };
}

/** For people. */
export function explainDivision(recipe: Recipe): string[] {
  if (needsNoInput(recipe)) return [];
  const division = divisionOf(recipe);
  const subject = "A CSV, TSV or NDJSON file that is too large for one function";
  if ("refusal" in division) return [`${subject} is refused: ${division.refusal}`];
  const { steps, reduces } = division;
  const placeOf = (index: number): string => {
    if (index >= steps.length) return "once, on what the parts leave";
    return reduces && index === steps.length - 1 ? "reduces each part, then merges them" : "on each part";
  };
  return [
    `${subject} runs in parts:`,
    ...recipe.steps.map(({ label }, index) => `  ${label}: ${placeOf(index)}`),
    ...(reduces ? [] : ["  the parts' results are put together in the bucket"]),
  ];
}
