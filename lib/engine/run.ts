import { type Encoding, formatLike } from "../formats/media.ts";
import type { Source } from "../formats/source.ts";
import { spool, unspool } from "../formats/spool.ts";
import { needsNoInput, type Recipe } from "../recipe/recipe.ts";
import { SluiceError } from "../values/errors.ts";
import type { Item } from "../values/item.ts";
import { countOf } from "../values/shape.ts";
import { type Report, REPORT_VERSION } from "../values/report.ts";
import { checkExpressions } from "./check.ts";
import { FetchFault } from "./collections.ts";
import { type Flow, flowOfItems } from "./flow.ts";
import { Pipeline } from "./pipeline.ts";
import { type Collection, type MemberOpener, openCollection } from "./read/collection.ts";
import type { Outcome, RunRequest, RunSetting } from "./request.ts";
import { outOfDisk } from "./sql-errors.ts";
import { Workspace } from "./workspace.ts";
import { writeResult } from "./write.ts";

/** Do some work in a new workspace, and report on it. Only a fault that may pass is thrown. */
export async function reported<Product extends object>(
  recipe: Recipe,
  setting: RunSetting,
  body: (work: Workspace) => Promise<Product>,
): Promise<Partial<Product> & { report: Report; rejectsPath?: string }> {
  const started = performance.now();
  const work = new Workspace(recipe, setting);
  let product: Partial<Product> = {};
  let failure: SluiceError | undefined;
  try {
    await checkExpressions(recipe, () => work.session());
    product = await body(work);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOSPC") failure = outOfDisk(error);
    else if (error instanceof SluiceError) failure = error;
    else throw error instanceof FetchFault ? error.cause : error;
  } finally {
    await work.close();
  }
  const report: Report = {
    version: REPORT_VERSION,
    status: failure ? "failed" : work.rows.rejected > 0 ? "partial" : "ok",
    ...(failure && { error: { code: failure.code, message: failure.message } }),
    rows: work.rows,
    ...(work.input && { input: work.input }),
    warnings: [...work.warnings.values()],
    ...(work.seed !== undefined && { seed: work.seed }),
    durationMs: Math.round(performance.now() - started),
  };
  return { ...product, report, rejectsPath: work.rejectsPath };
}

/** Open the run's input and note what it is. */
export async function readInput(work: Workspace, input: RunRequest["input"], open?: MemberOpener): Promise<Collection> {
  const files = [input ?? []].flat();
  if (files.length === 0)
    throw new SluiceError("no-input", "this recipe needs an input, as its first step is not a generator");
  work.begin("reading the input");
  const collection = await openCollection(work, files, work.recipe.input, work, open);
  work.input = collection.info;
  Object.assign(work.rows, { in: collection.rows + work.rows.rejected, skipped: collection.skipped });
  return collection;
}

/** How to write the result: as the caller says, else the recipe, else like the input. */
export function encodingFor({ recipe, setting }: Workspace, inputFormat: string | undefined): Encoding {
  return setting.to ?? { format: recipe.output.format ?? formatLike(inputFormat), gzip: recipe.output.gzip ?? false };
}

/** An API's reply often wraps its rows, as in `{"data": […]}`, so that their fields seem to be missing. */
function withPathHint(error: unknown, source: Source | undefined): unknown {
  if (!(error instanceof SluiceError) || error.code !== "unknown-field") return error;
  if (source?.kind !== "documents" || source.rows !== 1 || source.info.path !== undefined) return error;
  const [name] = [...source.layout().shape.fields].find(([, field]) => field.element?.records) ?? [];
  if (name === undefined) return error;
  const path = /^[a-z_]\w*$/i.test(name) ? `$.${name}` : `$[${JSON.stringify(name)}]`;
  const hint = `The file is one item; to read the rows inside it, set input.path to ${path}`;
  return new SluiceError(error.code, `${error.message.replace(/\.?$/, ".")} ${hint}`, { cause: error });
}

async function runSteps<Result>(
  work: Workspace,
  file: RunRequest["input"],
  finish: (output: Flow) => Promise<Result>,
): Promise<Result> {
  const isGenerated = needsNoInput(work.recipe);
  if (isGenerated && file) work.warn("input-unused", "the first step makes its own items, so the input was not read");
  const { flow, members } = isGenerated ? { flow: flowOfItems(work, []), members: [] } : await readInput(work, file);
  return new Pipeline(work).run(flow, work.recipe.steps, finish).catch((error: unknown) => {
    throw withPathHint(error, members[0]?.source);
  });
}

/** Run a recipe from a file to a file. A fault of the recipe or the data gives a `failed` report. */
export function runRecipe(recipe: Recipe, request: RunRequest): Promise<Outcome> {
  return reported(recipe, request, async (work) => ({
    result: await runSteps(work, request.input, (output) =>
      writeResult(work, output, encodingFor(work, work.input?.format)),
    ),
  }));
}

/** Like `runRecipe`, but `consume` gets the result's items, which it may read more than once. */
export function runRecipeInto(
  recipe: Recipe,
  request: RunRequest,
  consume: (items: Iterable<Item>) => void,
): Promise<Outcome> {
  return reported(recipe, request, (work) =>
    runSteps(work, request.input, async (output) => {
      const { path, shape } = spool(await output.items(), work.tempPath("wire"));
      work.rows.out = countOf(shape);
      consume({ [Symbol.iterator]: () => unspool(path) });
      return {};
    }),
  );
}
