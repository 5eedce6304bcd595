// Which of a recipe's steps can run on each partition of a collection, as far as the recipe alone shows.
import { formatLike } from "../../formats/media.ts";
import { needsNoInput, optionsOfType, type Recipe, type RecipeStep } from "../../recipe/recipe.ts";
import { isBuiltIn } from "../../steps/catalogue.ts";
import { CollectionRef, Expression } from "../../steps/options.ts";
import type { InParts } from "../../steps/step.ts";

export interface Division {
  /** The leading steps, which run on each partition. */
  readonly steps: readonly RecipeStep[];
  /** Whether the last of them reduces each partition. Otherwise they are all the steps. */
  readonly reduces: boolean;
}

export interface Refusal {
  readonly refusal: string;
}

const JOINED_FORMATS = ["csv", "tsv", "ndjson", "json", "lines"];
const REDUCE_FIRST = "Put a group, distinct or top step before it, or split the file and run a batch.";

export const UNIQUE_REFUSAL = "a unique column needs all the rows at once. Leave unique out, and use a distinct step.";

function roleOf({ step, options }: RecipeStep): InParts {
  if (optionsOfType(options, CollectionRef).some(({ source }) => source === undefined))
    return { refusal: `it reads the input again, or the file before it. ${REDUCE_FIRST}` };
  if (step.inParts) return step.inParts(options);
  // A user's own table step would inspect only one partition's rows, so partitions could build different SQL.
  const isTrusted = step.kind === "item" || isBuiltIn(step);
  if (isTrusted && step.rowByRow?.(options)) return "each";
  const hasWindow = optionsOfType(options, Expression).some(({ isRowByRow }) => !isRowByRow);
  return { refusal: `${hasWindow ? "a window" : "it"} needs all the rows at once. ${REDUCE_FIRST}` };
}

export function divisionOfSteps(steps: readonly RecipeStep[]): Division | Refusal {
  for (const [index, each] of steps.entries()) {
    const role = roleOf(each);
    if (role === "reduce") return { steps: steps.slice(0, index + 1), reduces: true };
    if (role !== "each") return { refusal: `${each.label}: ${role.refusal}` };
  }
  return { steps, reduces: false };
}

/** Why the result cannot be made by concatenating the partitions' results, if it cannot. */
function refusalOfOutput({ output }: Recipe, inputFormat: string | undefined): string | undefined {
  const format = output.format ?? formatLike(inputFormat);
  const wayOut = "or reduce the rows with group, distinct or top.";
  if (!JOINED_FORMATS.includes(format))
    return `a result in ${format} cannot be put together from parts. Write csv, tsv, json or ndjson, ${wayOut}`;
  if (output.gzip) return `output.gzip packs the result as one stream. Leave it out, ${wayOut}`;
  if (output.split !== undefined) return `output.split needs all the rows at once. Leave it out, ${wayOut}`;
  return undefined;
}

/** Divide a recipe for rows that have been read already. It checks the unique keys, the steps and the output. */
export function divisionOfRows(recipe: Recipe, inputFormat: string | undefined): Division | Refusal {
  const { columns } = recipe;
  if (Array.isArray(columns) && columns.some(({ unique }) => unique)) return { refusal: UNIQUE_REFUSAL };
  const division = divisionOfSteps(recipe.steps);
  if ("refusal" in division || division.reduces) return division;
  const refusal = refusalOfOutput(recipe, inputFormat);
  return refusal ? { refusal } : division;
}

/** Why no file can be read in ranges under this recipe, if so. */
export function refusalOfInput(recipe: Recipe): string | undefined {
  if (needsNoInput(recipe)) return "the recipe reads no input.";
  if (recipe.input.totals === "skip")
    return "input.totals: skip adds up all the rows. Use a filter step for the totals.";
  if (recipe.input.path !== undefined) return "input.path looks at the whole file. Use a pluck or explode step.";
  return undefined;
}

/**
 * `output.rejects` copies rejected rows from the input. After `distinct` or `top`, later steps run in the last stage,
 * which does not have the input.
 */
function refusalOfRejectsFile({ steps, output }: Recipe, { steps: leading, reduces }: Division): string | undefined {
  const keepsRows = reduces && leading.at(-1)?.step.name !== "group";
  const later = steps[leading.length];
  if (!output.rejects || !keepsRows || later === undefined) return undefined;
  const why = "output.rejects needs the input for what is set aside after a distinct or top step";
  return `${later.label}: ${why}. Leave it out; rejects.ndjson has the same rows.`;
}

/** Divide a recipe for a file that is read in byte ranges. */
export function divisionOfFile(recipe: Recipe): Division | Refusal {
  const ofInput = refusalOfInput(recipe);
  if (ofInput) return { refusal: ofInput };
  const division = divisionOfRows(recipe, "csv");
  const refusal = "refusal" in division ? undefined : refusalOfRejectsFile(recipe, division);
  return refusal ? { refusal } : division;
}

export const refusalIn = (division: Division | Refusal): string | undefined =>
  "refusal" in division ? division.refusal : undefined;

/**
 * Whether the partitions compute aggregates. If so, only a dry run can show that their operands' types can be merged.
 */
export const hasAggregates = (division: Division | Refusal): boolean =>
  "steps" in division && division.steps.some(({ step }) => step.name === "group" || step.name === "assert");
