// engine/batch runs a recipe over several files, and gives the result of one run over all their rows. It gathers each
// file's statistics, merges them to infer the types, and runs the leading row-by-row steps on each file, which leaves a
// part file. The other steps then run over the parts: once, as here, or in parallel if they are large (reduce.ts).
import { isDeclared, REJECT_COLUMNS } from "../../columns/headers.ts";
import type { FormatContext } from "../../formats/context.ts";
import type { Source } from "../../formats/source.ts";
import type { Recipe } from "../../recipe/recipe.ts";
import { warnOfMixedOrder } from "../../schema/problems.ts";
import { namesOf, type Table } from "../../table/table.ts";
import { listNames } from "../../values/errors.ts";
import type { Item } from "../../values/item.ts";
import { matchName } from "../../values/record.ts";
import type { Report } from "../../values/report.ts";
import { fromWire } from "../../values/wire.ts";
import { finishedFlow, RejectedRows, warnOfDeclaredCurrencies } from "../declared/flow.ts";
import { resolveColumns } from "../declared/resolve.ts";
import { type Flow, flowOfItems, flowOfTable } from "../flow.ts";
import { divisionOfSteps, refusalIn, refusalOfInput } from "../partitions/division.ts";
import { writeRows } from "../partitions/result.ts";
import { stageOf } from "../partitions/passes.ts";
import { Pipeline } from "../pipeline.ts";
import { rowByRowCount } from "../plan.ts";
import type { FileTask } from "../ranges/task.ts";
import type { NamedMember, ReadOptions } from "../read/collection.ts";
import { rememberInput } from "../rejects/rows.ts";
import type { Outcome, RunRequest, RunSetting } from "../request.ts";
import { readInput, type Rejected, reported } from "../run.ts";
import type { Workspace } from "../workspace.ts";
import {
  columnsOfPart,
  linesOfParts,
  mergeColumns,
  needsColumns,
  type Outline,
  restored,
  writePart,
} from "./part-file.ts";
import {
  conformedSource,
  conformedTable,
  mergeBatchStats,
  namedStatsOf,
  scannedStatsOf,
  type BatchStats,
  batchStatsOf,
  withBatchStats,
  withMixedDateOrder,
} from "./stats.ts";

/** The input files' format and decimal marks, which the last stage needs in order to write the result like them. */
export type FileStyle = Pick<BatchStats, "info" | "marks"> & Partial<Pick<BatchStats, "format">>;

export interface MadePart {
  readonly path: string;
  readonly outline: Outline;
  readonly marks: BatchStats["marks"];
}

/** Do a task on a file that one function takes whole. */
export function runTask<Made>(
  { recipe, isStage, make }: FileTask<Made>,
  request: RunRequest,
): Promise<Rejected & { report: Report; made?: Made }> {
  return reported(recipe, { ...request, isStage }, async (work) => ({
    made: await make(work, (given) => readInput(work, request.input, given)),
  }));
}

/** Unique keys must be checked across all the files, so that check is left to the last stage. */
async function withoutKeys(work: Workspace): Promise<ReadOptions["declaration"]> {
  const declaration = await resolveColumns(work, work.recipe);
  return declaration && { ...declaration, keys: [] };
}

const marksOf = (work: Workspace): BatchStats["marks"] => work.decimalMarks.filter((mark) => mark !== undefined);

export function statsTask(recipe: Recipe): FileTask<{ path?: undefined; survey: BatchStats }> {
  const leading = recipe.steps.slice(0, rowByRowCount(recipe)).filter(({ step }) => step.kind === "table");
  return {
    recipe: { ...stageOf(recipe, []), output: {} },
    // The statistics are of no use if the file's part cannot be made in ranges too.
    refusal: partTask(recipe, undefined).refusal,
    isStage: true,
    async make(work, read) {
      const declaration = await withoutKeys(work);
      const { members, flow } = await read({ declaration });
      const memberStats: BatchStats[] = [];
      const options = { declared: declaration?.columns };
      for (const { source, flow: own, isCorrected } of members) {
        const isLeftOut = (name: string): boolean =>
          isDeclared(name, options) || (isCorrected === true && REJECT_COLUMNS.some((added) => added === name));
        const names =
          source.kind === "parquet" ? namesOf(await own.table()) : source.kind === "cells" ? source.names : [];
        memberStats.push(batchStatsOf(source, names, isLeftOut));
      }
      const [only, second] = members as [NamedMember, NamedMember?];
      const isAsScanned = second === undefined && declaration === undefined && !only.isCorrected;
      const scanned = isAsScanned ? scannedStatsOf(only.source) : [];
      const namedStats = leading.length > 0 ? await namedStatsOf(leading, await flow.table(), scanned) : [];
      return { survey: { ...memberStats.reduce(mergeBatchStats), namedStats, info: work.input, marks: marksOf(work) } };
    },
  };
}

/**
 * Warn if a file lacks columns that other files have. Fields of JSON and XML records are often absent, so those are
 * exempt.
 */
async function warnOfColumns(
  { source, flow }: NamedMember,
  merged: BatchStats,
  warn: FormatContext["warn"],
): Promise<void> {
  if (source.kind === "documents" && source.names === undefined) return;
  const own = source.kind === "parquet" ? namesOf(await flow.table()) : (source.names ?? []);
  const all = new Set([...merged.columns, ...merged.shape.fields].map(([name]) => name));
  const missing = [...all].filter((name) => matchName(name, own) === undefined);
  if (own.length === 0 || missing.length === 0) return;
  warn("columns-differ", `there is no ${listNames(missing, 10)} here as in other files, so these rows have none`);
}

/** Read options that give one file the types and columns of the whole batch. Declared columns need no such change. */
function batchReadOptions(
  work: Workspace,
  merged: BatchStats,
  declaration: ReadOptions["declaration"],
): Partial<ReadOptions> {
  const options = work.recipe.input;
  const declared = declaration?.columns.length ?? 0;
  const widen = async (member: NamedMember): Promise<NamedMember> => {
    await warnOfColumns(member, merged, work.warn);
    // Stacking tables gives this warning in a single run, but a batch's files are never stacked.
    for (const name of withMixedDateOrder(merged)) warnOfMixedOrder(work.warn, [name]);
    if (member.source.kind === "documents" && !declaration) return member;
    const own = await member.flow.table();
    const others = conformedTable({ ...own, columns: own.columns.slice(declared) }, merged, options);
    const table = declaration ? { ...own, columns: [...own.columns.slice(0, declared), ...others.columns] } : others;
    return { ...member, flow: flowOfTable(table, member.flow.lineOf) };
  };
  const retype = (source: Source): Source => (declaration ? source : conformedSource(source, merged));
  return { batch: merged.stats, retype, widen };
}

/** `merged` has the statistics of all the files. It is undefined when every column is declared. */
export function partTask(recipe: Recipe, merged: BatchStats | undefined): FileTask<MadePart> {
  const steps = recipe.steps.slice(0, rowByRowCount(recipe));
  return {
    recipe: stageOf(recipe, steps),
    refusal: refusalOfInput(recipe) ?? refusalIn(divisionOfSteps(steps)),
    isStage: true,
    async make(work, read) {
      const declaration = await withoutKeys(work);
      const { flow } = await read({ declaration, ...(merged && batchReadOptions(work, merged, declaration)) });
      const marks = marksOf(work);
      const input = merged ? { ...flow, table: async () => withBatchStats(await flow.table(), merged) } : flow;
      const later = recipe.steps.slice(steps.length);
      return { marks, ...(await new Pipeline(work).run(input, steps, (output) => writePart(work, output, later))) };
    },
  };
}

/** The recipe from its first step that does not go row by row. */
export const restOf = (recipe: Recipe): Recipe => stageOf(recipe, recipe.steps.slice(rowByRowCount(recipe)));

export function* itemsOfParts(paths: readonly string[], tick: () => void): Generator<Item> {
  for (const line of linesOfParts(paths, tick)) yield fromWire(line);
}

/** Run the rest of the recipe on the rows of some parts, less those that repeat a declared key. */
export async function runRest(
  work: Workspace,
  style: FileStyle,
  columns: Outline["columns"],
  rows: Flow,
): ReturnType<typeof writeRows> {
  work.input = style.info;
  work.decimalMarks.push(...(style.marks ?? []));
  // After an item step, declared text, formats and currencies are looked up in the table that came before it.
  const needsTable = work.recipe.columns !== undefined || needsColumns(columns);
  let input = needsTable ? flowOfTable(await rows.table()) : rows;
  const declaration = await resolveColumns(work, work.recipe);
  if (declaration) warnOfDeclaredCurrencies(await input.table(), work.warn);
  rememberInput(work, { members: [], declaration, unread: 0 });
  if (declaration?.keys.length) {
    const context: FormatContext = { ...work, reject: (reject) => work.reject({ ...reject, row: undefined }) };
    input = await finishedFlow(input, declaration, new RejectedRows(context).ofAll(undefined));
  }
  return writeRows(work, input, style.format ?? style.info?.format);
}

/** The rest of the recipe, once over all the parts. The report covers only this last stage. */
export function runParts(
  recipe: Recipe,
  setting: RunSetting,
  style: FileStyle,
  paths: readonly string[],
): Promise<Outcome & Rejected> {
  return reported(restOf(recipe), { ...setting, isStage: true }, async (work) => {
    const items = flowOfItems(work, itemsOfParts(paths, work.tick));
    const columns = paths.map(columnsOfPart).reduce(mergeColumns);
    const table = async (): Promise<Table> => restored(await items.table(), columns);
    return { result: await runRest(work, style, columns, { ...items, table }) };
  });
}
