import { dirname, join } from "node:path";
import { inTempFolder } from "../lib/engine/in-memory.ts";
import { splitIntoFor } from "../lib/engine/write/move-result.ts";
import type { Outcome } from "../lib/engine/request.ts";
import { runRecipe, runRecipeInto } from "../lib/engine/run.ts";
import { type OutputFormat, outputFormatOfName, type SplitInto } from "../lib/formats/media.ts";
import { INPUT_FORMATS, OUTPUT_FORMATS } from "../lib/formats/options.ts";
import { needsNoInput, type Recipe } from "../lib/recipe/recipe.ts";
import { didYouMean, listNames, SluiceError } from "../lib/values/errors.ts";
import { failedReport } from "../lib/values/report.ts";
import { usageError } from "./exit.ts";
import { checkDestination, collectionsBeside, deliverResult, fetchFiles, previousOf } from "./files.ts";
import { progressBar } from "./progress.ts";
import { loadRecipe, type RecipeFlags } from "./recipe-source.ts";
import { endWith, rejectsFormatOf } from "./tell.ts";
import { writeTextTable } from "./text-table.ts";
import { watch, watchAndClear } from "./watched.ts";

interface RunFlags extends RecipeFlags {
  readonly output?: string;
  readonly to?: string;
  readonly from?: string;
  readonly report?: string;
  readonly rejects?: string;
  readonly seed?: number;
  readonly timeout?: number;
}

const RUN = "run";

function unknownFormat(flag: string, name: string, formats: readonly string[]): SluiceError {
  return usageError(
    `${flag}: no format ${JSON.stringify(name)}${didYouMean(name, formats) || "."} The formats are ${listNames(formats)}`,
  );
}

/** `--to`, else the output's extension, else nothing, which leaves it to the recipe. */
function encodingOf({ to, output }: RunFlags): OutputFormat | undefined {
  const byName = output?.includes(".") && splitIntoFor(output) === "file" ? outputFormatOfName(output) : undefined;
  if (to === undefined || to === "table") return byName;
  const encoding = outputFormatOfName(to);
  if (encoding === undefined) throw unknownFormat("--to", to, [...OUTPUT_FORMATS, "table"]);
  return { ...encoding, gzip: encoding.gzip || /\.gz$/i.test(output ?? "") };
}

function withFlags(recipe: Recipe, { from, seed = recipe.seed, output, rejects }: RunFlags): Recipe {
  const format = INPUT_FORMATS.find((name) => name === from);
  if (from !== undefined && format === undefined) throw unknownFormat("--from", from, INPUT_FORMATS);
  const gzip = /\.gz$/i.test(output ?? "") || recipe.output.gzip;
  return {
    ...recipe,
    seed,
    input: { ...recipe.input, format: format ?? recipe.input.format },
    output: {
      ...recipe.output,
      gzip,
      rejects: rejects === undefined ? undefined : (rejectsFormatOf(rejects) ?? recipe.output.rejects),
    },
  };
}

function splitIntoOf(recipe: Recipe, { output, to }: RunFlags): SplitInto {
  const splitInto = output === undefined ? "file" : splitIntoFor(output);
  if (splitInto === "files" && (recipe.output.split === undefined || to === "table"))
    throw usageError(`cannot write ${output}: it is a folder, and only output.split writes several files`);
  return splitInto;
}

const deadlineOf = ({ timeout }: RunFlags): number | undefined =>
  timeout === undefined ? undefined : Date.now() + 1000 * timeout;

/** A module of the user's own steps is code too: it has a deadline, and what it logs must stay out of the result. */
function recipeOf(path: string | undefined, flags: RunFlags): Promise<Recipe> {
  if (flags.config === undefined) return loadRecipe(path, flags);
  if ((flags.output ?? "-") === "-") globalThis.console = new console.Console(process.stderr);
  return watch.guard.run(RUN, () => loadRecipe(path, flags), deadlineOf(flags));
}

async function execute(
  recipePath: string | undefined,
  addresses: readonly string[],
  flags: RunFlags,
  folder: string,
): Promise<Outcome> {
  const to = encodingOf(flags);
  const recipe = withFlags(await recipeOf(recipePath, flags), flags);
  const splitInto = splitIntoOf(recipe, flags);
  const readsPipe = addresses.length === 0 && !needsNoInput(recipe);
  if (readsPipe && process.stdin.isTTY) throw usageError("give an input file, or pipe one in");
  const files = await fetchFiles(readsPipe ? ["-"] : addresses, folder);
  const input = files.length > 0 ? files : undefined;
  const beside = collectionsBeside(dirname(recipePath ?? "."), folder);
  const fetchPrevious = previousOf(addresses, folder);
  const bar = progressBar(process.stderr);
  const deadline = deadlineOf(flags);
  const request = { folder, input, to, splitInto, ...beside, fetchPrevious, deadline, onProgress: bar.show };
  const run = async (): Promise<Outcome> => {
    if (flags.to !== "table") return await runRecipe(recipe, request);
    const path = join(folder, "table.txt");
    const outcome = await runRecipeInto(recipe, request, (items) => writeTextTable(items, path));
    return outcome.report.error ? outcome : { ...outcome, result: { format: "lines", gzip: false, path } };
  };
  return watch.guard.run(RUN, run, deadline).finally(bar.clear);
}

/** A run that was killed at a limit is not begun again here: the guard throws, and that becomes its report. */
async function outcomeOf(folder: string, work: () => Promise<Outcome>): Promise<Outcome> {
  try {
    watchAndClear(folder);
    return await watch.guard.run(RUN, work);
  } catch (error) {
    if (!(error instanceof SluiceError)) throw error;
    const stop = watch.guard.stopOf(RUN);
    // The killed process may have left its progress bar.
    if (stop && process.stderr.isTTY) process.stderr.write("\r\x1b[K");
    return { report: failedReport(error, stop?.durationMs) };
  }
}

export async function runCommand(first: string | undefined, rest: readonly string[], flags: RunFlags): Promise<void> {
  const recipePath = flags.step ? undefined : first;
  const addresses = flags.step && first !== undefined ? [first, ...rest] : rest;
  if (flags.step && rest.length > 0 && /\.ya?ml$/i.test(first ?? ""))
    throw usageError("with -s, give only the input and no recipe");
  if (flags.output) checkDestination(flags.output, true);
  for (const destination of [flags.report, flags.rejects]) if (destination) checkDestination(destination);
  await inTempFolder(async (folder) => {
    const outcome = await outcomeOf(folder, () => execute(recipePath, addresses, flags, folder));
    if (outcome.result) await deliverResult(outcome.result, flags.output ?? "-");
    await endWith(outcome, flags, folder);
  });
}
