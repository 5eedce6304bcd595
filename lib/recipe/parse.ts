// lib/recipe reads a recipe from YAML, JSON or an object, and checks its structure before any data is read.
import { firstOption, isBuiltIn, stepsByName } from "../steps/catalogue.ts";
import { EXPLAINED, type OptionProblem, problemsOf, sentenceOf } from "../steps/option-errors.ts";
import type { Step } from "../steps/step.ts";
import { didYouMean, messageOf, RecipeError, SluiceError } from "../values/errors.ts";
import { isList, isRecord, type Item } from "../values/item.ts";
import { describe } from "../values/json-write.ts";
import { fromPlain } from "../values/plain.ts";
import { entriesOf } from "../values/record.ts";
import { misspelledCodes } from "./on-warning.ts";
import { type Recipe, recipeOptions, type RecipeStep } from "./recipe.ts";
import { readRecipeText, type RecipeText } from "./text.ts";

export interface ParseOptions {
  /** The user's own steps. */
  readonly steps?: readonly Step[];
  /** Changes the recipe before it is checked. */
  readonly amend?: (recipe: Item) => Item;
}

/** What other tools call a step, for the hint in an error. */
const ELSEWHERE = new Map(
  Object.entries({
    distinct: ["dedup", "unique", "uniq"],
    slice: ["head", "tail", "limit", "take", "skip"],
    filter: ["where"],
    derive: ["mutate", "put", "compute"],
    select: ["cut", "pick", "keep"],
    group: ["groupby", "group-by", "aggregate", "summarize", "count"],
    sort: ["order", "orderby", "order-by", "sort-by"],
    unpivot: ["melt"],
    explode: ["unnest"],
    join: ["lookup"],
  }).flatMap(([step, names]) => names.map((name) => [name, step] as const)),
);

function read(source: string | Uint8Array | object): RecipeText {
  try {
    if (typeof source === "string" || source instanceof Uint8Array) return readRecipeText(source);
    return { value: fromPlain(source), lineOf: () => undefined, warnings: [] };
  } catch (error) {
    if (error instanceof RecipeError || !(error instanceof SluiceError || error instanceof RangeError)) throw error;
    throw new RecipeError([{ message: `the recipe cannot be read: ${messageOf(error)}` }]);
  }
}

function nameOf(path: readonly PropertyKey[]): string {
  return path
    .map((part) => (typeof part === "number" ? `[${part}]` : `.${String(part)}`))
    .join("")
    .replace(/^\./, "");
}

/** A step's options as a map, whichever way they were given. */
function optionMap(step: Step, given: Item): Item {
  const first = firstOption(step);
  if (given === null) return {};
  return isRecord(given) || first === undefined ? given : { [first]: given };
}

function parseStep(given: Item, index: number, steps: ReturnType<typeof stepsByName>): RecipeStep | OptionProblem[] {
  const at = ["steps", index];
  const entries = typeof given === "string" ? [[given, null] as const] : isRecord(given) ? entriesOf(given) : [];
  const [entry, second] = entries;
  if (entry === undefined || second !== undefined) {
    const hint = second ? ` Start each step with "- ", and indent its options below its name.` : "";
    const message = `step ${index + 1}: expected a step's name, or a map with one key, found ${describe(given)}.${hint}`;
    return [{ path: at, message }];
  }
  const [name, options] = entry;
  const step = steps.get(name)?.step;
  if (step === undefined) {
    const hint =
      didYouMean(ELSEWHERE.get(name.toLowerCase()) ?? name, [...steps.keys()]) || ". `sluice steps` lists them.";
    return [{ path: at, message: `step ${index + 1}: no step ${JSON.stringify(name)}${hint}` }];
  }
  const label = `step ${index + 1} (${name})`;
  const parsed = step.options.safeParse(optionMap(step, options), EXPLAINED);
  if (parsed.success)
    return { step, options: parsed.data, label, index, written: isRecord(given) ? options : undefined };
  return problemsOf(parsed.error.issues).map((problem) => ({
    path: [...at, name, ...problem.path],
    message: `${label}: ${sentenceOf(problem, nameOf)}`,
  }));
}

/** Read a recipe from YAML, JSON or an object, and check its structure. Throws a `RecipeError` with every problem. */
export function parseRecipe(source: string | Uint8Array | object, { steps: own, amend }: ParseOptions = {}): Recipe {
  const { value: written, lineOf, warnings } = read(source);
  const value = amend && isRecord(written) ? amend(written) : written;
  if (!isRecord(value)) {
    throw new RecipeError([{ message: `a recipe is a map with a list of "steps"; found ${describe(value)}` }]);
  }
  const head = recipeOptions.safeParse(value, EXPLAINED);
  const problems = problemsOf(head.error?.issues ?? []).map((problem) => ({
    ...problem,
    message: sentenceOf(problem, nameOf),
  }));
  const known = stepsByName(own);
  const steps = (isList(value.steps) ? value.steps : []).flatMap((given, index) => {
    const parsed = parseStep(given, index, known);
    if (!Array.isArray(parsed)) return [{ ...parsed, line: lineOf(["steps", index]) }];
    for (const problem of parsed.slice(0, 20)) problems.push(problem);
    return [];
  });
  const misspelled = misspelledCodes(head.data?.onWarning);
  // A user's own step may well have such a code.
  if (steps.every(({ step }) => isBuiltIn(step)))
    for (const { code, message } of misspelled) problems.push({ path: ["onWarning", code], message });
  if (!head.success || problems.length > 0) {
    throw new RecipeError(problems.slice(0, 100).map(({ path, message }) => ({ message, line: lineOf(path) })));
  }
  const unknownCodes = misspelled.map(({ message }) => ({ code: "unknown-code", message }));
  return { ...head.data, steps, warnings: [...warnings, ...unknownCodes] };
}
