// lib/engine runs a recipe: it reads the input, applies the steps and writes the result. This file has the entry
// points, and makes the report.
import { spool, unspool } from "../formats/files/spool.ts";
import { type OutputFormat, formatLike } from "../formats/media.ts";
import type { Source } from "../formats/source.ts";
import { withStepKeys } from "../recipe/fixes.ts";
import { tooManyRejects } from "../recipe/max-rejects.ts";
import { needsNoInput, type Recipe } from "../recipe/recipe.ts";
import type { Table } from "../table/table.ts";
import { isSystemFault, listNames, SluiceError, unexpected } from "../values/errors.ts";
import type { Item } from "../values/item.ts";
import { fix, printProblem } from "../values/problems/problem.ts";
import { type Report, reportOf } from "../values/report.ts";
import { countOf } from "../schema/shape.ts";
import { checkExpressions } from "./check.ts";
import { outOfDisk } from "./database/sql-errors.ts";
import { resolveColumns } from "./declared/resolve.ts";
import { type Flow, flowOfItems } from "./flow.ts";
import { Pipeline } from "./pipeline.ts";
import { flowOfFiles, openFiles, type OpenFiles, type ReadOptions } from "./read/collection.ts";
import { FetchFault } from "./read/fetch.ts";
import { getHeadStart } from "./read/head-start.ts";
import { reportedSchema } from "./read/report-schema.ts";
import { rememberInput, writeCorrectionRows } from "./rejects/rows.ts";
import { writeRejectsTable } from "./rejects/table.ts";
import type { Outcome, RunRequest, RunSetting } from "./request.ts";
import { Workspace } from "./workspace.ts";
import { presented, writeResult } from "./write/result.ts";

/** What a run leaves of the rows that it rejected. `correctionPath` holds the lines of rejects/rows.ts. */
export type Rejected = Pick<Outcome, "rejectsPath" | "rejectsTable"> & { readonly correctionPath?: string };

/** A `maxRejects` percentage is of the rows read, or of the rows made if the recipe reads no input. */
function checkShare({ recipe, rows }: Workspace): void {
  const total = needsNoInput(recipe) ? rows.out + rows.rejected : rows.in;
  const failure = tooManyRejects(recipe.maxRejects, rows.rejected, total);
  if (failure) throw failure;
}

/** A run that has failed still hands over its rejects, so a fault here must not take the place of that failure. */
async function rejectedIn(work: Workspace, hasFailed: boolean): Promise<Rejected> {
  const rejectsPath = work.endRejects();
  const format = work.recipe.output.rejects;
  if (rejectsPath === undefined || format === undefined) return { rejectsPath };
  try {
    const correctionPath = await writeCorrectionRows(work, rejectsPath);
    const rejectsTable = work.setting.isStage ? undefined : await writeRejectsTable(correctionPath, format, work);
    return { rejectsPath, correctionPath, rejectsTable };
  } catch (error) {
    if (!hasFailed || !(error instanceof SluiceError)) throw error;
    return { rejectsPath };
  }
}

function failureOf(error: unknown, { input }: Partial<RunRequest>): SluiceError {
  if ((error as NodeJS.ErrnoException).code === "ENOSPC") return outOfDisk(error);
  if (error instanceof SluiceError) return error;
  // A run with no input file fetches its ranges or pieces from storage as it goes, and a failure of that may pass.
  if (isSystemFault(error) || input === undefined) throw error instanceof FetchFault ? error.cause : error;
  const names = [input].flat().map(({ name }) => name);
  return unexpected(error, `running the recipe on ${listNames(names, 5)}`);
}

/** Do some work in a new workspace, and report on it. Only a transient fault is thrown. */
export async function reported<Product extends object>(
  recipe: Recipe,
  setting: RunSetting,
  body: (work: Workspace) => Promise<Product>,
): Promise<Partial<Product> & Rejected & { report: Report }> {
  const started = performance.now();
  const work = new Workspace(recipe, setting);
  let product: Partial<Product> = {};
  let failure: SluiceError | undefined;
  let rejected: Rejected;
  try {
    await getHeadStart(work, setting);
    await checkExpressions(recipe, () => work.session());
    product = await body(work);
    checkShare(work);
    rejected = await rejectedIn(work, false);
  } catch (error) {
    failure = failureOf(error, setting);
    rejected = await rejectedIn(work, true);
  } finally {
    await work.close();
  }
  const facts = {
    error: failure && printProblem(withStepKeys(failure.data, recipe)),
    rows: work.rows,
    input: work.input,
    schema: work.schema,
    collections: work.usedFiles.size > 0 ? [...work.usedFiles] : undefined,
    warnings: [...work.warnings.values()].map(printProblem),
    thresholds: work.thresholds.length > 0 ? work.thresholds : undefined,
    seed: work.seed,
    durationMs: Math.round(performance.now() - started),
  };
  const report = reportOf(facts, { onWarning: setting.isStage ? undefined : recipe.onWarning });
  if (report.error) product = {};
  return { ...product, report, ...rejected };
}

function withInputOrigin(table: Table): Table {
  return table.origin ? { ...table, origin: { ...table.origin, isInput: true } } : table;
}

/** Open the run's input and note what it is. */
export async function openInput(
  work: Workspace,
  input: RunRequest["input"],
  given: Partial<ReadOptions> = {},
): Promise<[OpenFiles, ReadOptions]> {
  const files = [input ?? []].flat();
  if (files.length === 0)
    throw new SluiceError("no-input", "this recipe needs an input, as its first step is not a generator");
  work.begin("reading the input");
  const declaration = given.declaration ?? (await resolveColumns(work, work.recipe));
  const readOptions = { options: work.recipe.input, context: work, ...given, declaration };
  const opened = await openFiles(work, files, readOptions);
  work.input = opened.info;
  work.schema = await reportedSchema(opened.members, opened.options, work.setting.partition !== undefined);
  Object.assign(work.rows, { in: opened.rows + work.rows.rejected, skipped: opened.skipped });
  rememberInput(work, { members: opened.members, declaration, unread: work.rows.rejected });
  return [opened, readOptions];
}

export type ReadInput = OpenFiles & { readonly flow: Flow };

/** The opened input, less the rows that do not fit its columns. */
export async function checkedInput(work: Workspace, opened: OpenFiles, readOptions: ReadOptions): Promise<ReadInput> {
  const flow = await flowOfFiles(opened, readOptions);
  checkShare(work);
  return { ...opened, flow: { ...flow, table: async () => withInputOrigin(await flow.table()) } };
}

export async function readInput(
  work: Workspace,
  input: RunRequest["input"],
  given?: Partial<ReadOptions>,
): Promise<ReadInput> {
  return checkedInput(work, ...(await openInput(work, input, given)));
}

/** How to write the result: as the caller says, else the recipe, else like the input. */
export function outputFormatFor({ recipe, setting }: Workspace, inputFormat: string | undefined): OutputFormat {
  return setting.to ?? { format: recipe.output.format ?? formatLike(inputFormat), gzip: recipe.output.gzip ?? false };
}

/** An API's reply often wraps its rows, as in `{"data": […]}`, so that their fields seem to be missing. */
function withPathHint(error: unknown, source: Source | undefined): unknown {
  if (!(error instanceof SluiceError) || error.code !== "unknown-field") return error;
  if (source?.kind !== "documents" || source.rows !== 1 || source.info.path !== undefined) return error;
  const [name] = [...source.layout().shape.fields].find(([, field]) => field.element?.records) ?? [];
  if (name === undefined) return error;
  const path = /^[a-z_]\w*$/i.test(name) ? `$.${name}` : `$[${JSON.stringify(name)}]`;
  const advice = `The file is one item; to read the rows inside it, set input.path to ${path}`;
  return error.with({ advice, fixes: [fix(`Read the rows in ${path}`, "input.path", path)] });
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
      writeResult(work, output, outputFormatFor(work, work.input?.format)),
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
      const shown = await presented(work, output, "json");
      const { path, shape } = spool(await shown.flow.items(), work.tempPath("wire"));
      work.rows.out = countOf(shape);
      consume({ [Symbol.iterator]: () => unspool(path) });
      return {};
    }),
  );
}
