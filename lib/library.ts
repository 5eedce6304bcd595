// Running a recipe from a program.
import { readFile } from "node:fs/promises";
import { checkRecipe } from "./engine/check.ts";
import { inNameOrder } from "./engine/read/fetch.ts";
import { fileOf, filesOf, inTempFolder, type Input, type Inputs, readItems } from "./engine/in-memory.ts";
import { inferColumns } from "./engine/infer/infer.ts";
import { moveResult, splitIntoFor } from "./engine/write/move-result.ts";
import { fileBefore } from "./engine/read/neighbours.ts";
import type { Outcome, RunSetting } from "./engine/request.ts";
import { runRecipe } from "./engine/run.ts";
import { outputFormatOfName } from "./formats/media.ts";
import type { FormatName } from "./formats/options.ts";
import { parseRecipe } from "./recipe/parse.ts";
import type { RecipeArgument, RecipeInput } from "./recipe/types.ts";
import type { Step } from "./steps/step.ts";
import { didYouMean, SluiceError } from "./values/errors.ts";
import { type Plain, toPlain } from "./values/plain.ts";
import type { Reject, Report } from "./values/report.ts";
import { dataOf, type Problem } from "./values/problems/problem.ts";

export interface RunOptions<Own extends Step = never> {
  /** The second collections that the recipe names. */
  readonly collections?: Readonly<Record<string, Input>>;
  /** What `previous: true` gets. By default, the file before an input that is given by its path. */
  readonly previous?: Input;
  /** Your own steps. */
  readonly steps?: readonly Own[];
  readonly timeoutMs?: number;
  readonly memoryMb?: number;
}

export interface RunSummary {
  readonly report: Report;
  readonly rejects: (Omit<Reject, "item"> & { readonly item: Plain })[];
  /** Under `output.rejects`, when rows were rejected: the file to correct. */
  readonly rejectsFile?: { readonly name: string; readonly content: Uint8Array };
}

/** A run whose status is `failed`. */
export class RunError extends SluiceError implements RunSummary {
  override name = "RunError";
  readonly report: Report;
  readonly rejects: RunSummary["rejects"];
  readonly rejectsFile: RunSummary["rejectsFile"];

  constructor({ report, rejects, rejectsFile }: RunSummary) {
    const error = report.error as Problem;
    super(error.code, error.message, dataOf(error));
    this.report = report;
    this.rejects = rejects;
    this.rejectsFile = rejectsFile;
  }
}

function previousOf(
  input: Inputs | undefined,
  previous: Input | undefined,
  folder: string,
): RunSetting["fetchPrevious"] {
  if (previous !== undefined) return () => fileOf(previous, folder);
  const given = input === undefined ? [] : "files" in input ? input.files : [input];
  const [first] = inNameOrder(given.flatMap((each) => ("path" in each ? [each.path] : [])));
  return first === undefined ? undefined : async () => fileBefore(first);
}

async function runThen<Own extends Step, Product>(
  source: RecipeArgument<Own> | string,
  input: Inputs | undefined,
  { collections = {}, previous, steps, timeoutMs, memoryMb }: RunOptions<Own>,
  wanted: Pick<RunSetting, "to" | "splitInto">,
  take: (result: NonNullable<Outcome["result"]>) => Promise<Product>,
): Promise<RunSummary & Product> {
  const recipe = parseRecipe(source, { steps });
  const deadline = timeoutMs === undefined ? undefined : Date.now() + timeoutMs;
  return inTempFolder(async (folder) => {
    const fetchCollection = async (name: string): Promise<string> => {
      if (Object.hasOwn(collections, name)) return (await fileOf(collections[name] as Input, folder)).path;
      const hint = didYouMean(name, Object.keys(collections));
      throw new SluiceError("missing-collection", `the option "collections" has no ${JSON.stringify(name)}${hint}`);
    };
    const file = input === undefined ? undefined : await filesOf(input, folder);
    const { report, result, rejectsPath, rejectsTable } = await runRecipe(recipe, {
      folder,
      input: file,
      ...wanted,
      fetchCollection,
      listCollections: async (inner) =>
        Object.keys(collections)
          .flatMap((name) => (name.startsWith(inner) ? [name.slice(inner.length)] : []))
          .filter((name) => !name.includes("/")),
      fetchPrevious: previousOf(input, previous, folder),
      deadline,
      memoryMb,
    });
    if (report.error?.code === "bad-recipe") await checkRecipe(recipe);
    const rejects = readItems(rejectsPath).map(toPlain) as unknown as RunSummary["rejects"];
    const rejectsFile = rejectsTable && {
      name: `rejects.${rejectsTable.format}`,
      content: await readFile(rejectsTable.path),
    };
    const summary = { report, rejects, ...(rejectsFile && { rejectsFile }) };
    if (result === undefined) throw new RunError(summary);
    return { ...summary, ...(await take(result)) };
  });
}

/** Run a recipe, given as a value or as YAML, and get its items. Throws a `RecipeError` or a `RunError`. */
export function run<Own extends Step = never>(
  recipe: RecipeArgument<NoInfer<Own>> | string,
  input?: Inputs,
  options: RunOptions<Own> = {},
): Promise<RunSummary & { result: Plain[] }> {
  const to = { format: "ndjson", gzip: false } as const;
  return runThen(recipe, input, options, { to, splitInto: "nothing" }, async ({ path }) => ({
    result: readItems(path).map(toPlain),
  }));
}

/**
 * Like `run`, but the result goes to a file, in the format that its extension names or else the recipe's. With
 * `output.split` the path may be a folder, ending in a slash, and `files` then has the names that were written.
 */
export function runToFile<Own extends Step = never>(
  recipe: RecipeArgument<NoInfer<Own>> | string,
  input: Inputs | undefined,
  path: string,
  options: RunOptions<Own> = {},
): Promise<RunSummary & { format: FormatName; files?: readonly string[] }> {
  const splitInto = splitIntoFor(path);
  const to = splitInto === "file" ? outputFormatOfName(path) : undefined;
  return runThen(recipe, input, options, { to, splitInto }, async (result) => {
    await moveResult(result, path);
    return { format: result.format, ...(result.files && { files: result.files }) };
  });
}

/** Check a recipe whole, without data. Throws a `RecipeError`. */
export async function check(recipe: object | string, { steps }: Pick<RunOptions<Step>, "steps"> = {}): Promise<void> {
  await checkRecipe(parseRecipe(recipe, { steps }));
}

/** A recipe, in YAML, whose `columns` the input passes. `options` are a recipe's `input`. Throws a `RunError`. */
export async function infer(input: Inputs, options: RecipeInput["input"] = {}): Promise<string> {
  const given = parseRecipe({ input: options, steps: [] });
  return inTempFolder(async (folder) => {
    const { report, recipe } = await inferColumns(given, { folder, input: await filesOf(input, folder) });
    if (recipe === undefined) throw new RunError({ report, rejects: [] });
    return recipe;
  });
}
