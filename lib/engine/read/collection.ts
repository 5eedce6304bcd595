// engine/read makes a collection from its files, for the run's input or for a second collection that a step names.
import type { Declaration } from "../../columns/declaration.ts";
import type { FormatContext } from "../../formats/context.ts";
import { type Member, openInputs } from "../../formats/inputs.ts";
import type { InputOptions } from "../../formats/options.ts";
import { type InputFile, type Source, untypedOf } from "../../formats/source.ts";
import { faultOfInputFormat } from "../../schema/dates.ts";
import { markShownBy } from "../../schema/file-mark.ts";
import { inferSchema } from "../../schema/infer.ts";
import type { DecimalMark } from "../../schema/numbers.ts";
import { warnOfSchema } from "../../schema/problems.ts";
import { type FileStats, mergeFileStats } from "../../schema/stats.ts";
import { SluiceError, within } from "../../values/errors.ts";
import type { InputInfo } from "../../values/report.ts";
import { conformedMember, expectingDeclared, finishedFlow, RejectedRows } from "../declared/flow.ts";
import { type Flow, flowOfSource, flowOfTable, type Opened } from "../flow.ts";
import { optionsFor, withoutRejectColumns } from "../rejects/corrected.ts";
import type { Workspace } from "../workspace.ts";
import { type StackedFile, stackedInput } from "./stack.ts";

export interface NamedMember extends Opened {
  readonly name: string;
}

/** Files that have been read, and whose columns have not been checked yet. */
export interface OpenFiles {
  readonly info: InputInfo;
  /** The options with which the files were read. */
  readonly options: InputOptions;
  readonly rows: number;
  readonly skipped: number;
  /** Each file or sheet by itself. */
  readonly members: readonly NamedMember[];
}

export interface ReadOptions {
  readonly options: InputOptions;
  readonly declaration?: Declaration;
  readonly context: FormatContext;
  /**
   * These three are for a file of a batch. `batch` and `retype` give it the types and the shape of all the files as it
   * is opened, and `widen` adds their columns once it has been checked.
   */
  readonly batch?: readonly FileStats[];
  readonly retype?: (source: Source) => Source;
  readonly widen?: (member: NamedMember) => Promise<NamedMember>;
}

/** The decimal mark that a file shows, for a result that is written like it. */
function markOf(source: Source): DecimalMark | undefined {
  if (source.info.decimal === ",") return ",";
  const stats = untypedOf(source)?.stats;
  return stats && markShownBy(stats);
}

/** Infer one file's types again, with the statistics of all the files. Its formats get `name`, for use in warnings. */
function typedAmong(source: Source, dialects: readonly FileStats[], name: string | undefined): Source {
  const untyped = untypedOf(source);
  if (untyped === undefined) return source;
  const schema = inferSchema(untyped.stats, untyped.overrides, dialects).map((column) => {
    const { decimal, date } = column.formats;
    const named = { decimal: decimal && { ...decimal, file: name }, date: date && { ...date, file: name } };
    return { ...column, formats: { ...column.formats, ...named } };
  });
  return { ...untyped.retyped(schema), info: source.info };
}

/** The files, each with its final schema. */
async function typedMembers(
  files: readonly InputFile[],
  options: InputOptions,
  context: FormatContext,
  batch: ReadOptions["batch"],
): Promise<Member[]> {
  const members = await openInputs(files, options, context);
  const isSeveral = members.length > 1;
  const dialects =
    batch ?? (isSeveral ? mergeFileStats(members.flatMap(({ source }) => untypedOf(source)?.stats ?? [])) : undefined);
  return members.map((member) => {
    const name = isSeveral ? member.name : undefined;
    const source = dialects ? typedAmong(member.source, dialects, name) : member.source;
    const { schema = [], stats } = untypedOf(source) ?? {};
    warnOfSchema(within(name).warn(context.warn), schema, stats?.delimiter, dialects !== undefined);
    return { ...member, source };
  });
}

async function stackedFlow(
  members: readonly NamedMember[],
  options: InputOptions,
  context: FormatContext,
): Promise<Flow> {
  const parts: StackedFile[] = [];
  for (const { name, flow, source, rows } of members) {
    const hasColumns = source.kind !== "documents" || source.names !== undefined;
    parts.push({ name, rows, table: await flow.table(), hasColumns });
  }
  const table = await stackedInput(parts, options.source, context);
  return flowOfTable(table, table.origin?.lineOf);
}

export async function openFiles(
  work: Workspace,
  files: readonly InputFile[],
  readOptions: ReadOptions,
): Promise<OpenFiles> {
  const { declaration, retype = (source) => source } = readOptions;
  const { dateFormat } = readOptions.options;
  const fault = dateFormat === undefined ? undefined : faultOfInputFormat(dateFormat);
  if (fault) throw new SluiceError("bad-date-format", `input.dateFormat ${JSON.stringify(dateFormat)} ${fault}`);
  const context = declaration ? expectingDeclared(readOptions.context, declaration) : readOptions.context;
  const adopted = files.map((file) => work.adopt(file));
  const declared = declaration?.columns;
  const options = { ...(await optionsFor(adopted, readOptions.options, context)), declared };
  const members: NamedMember[] = [];
  for (const { name, source } of await typedMembers(adopted, options, context, readOptions.batch)) {
    work.decimalMarks.push(options.decimal ?? markOf(source));
    const opened = await flowOfSource(work, retype(source), options);
    members.push({ ...(await withoutRejectColumns(opened, work.recipe, readOptions)), name });
  }
  const { info } = (members[0] as Opened).source;
  return {
    info: members.length === 1 ? info : { ...info, sources: members.map(({ name }) => name) },
    options,
    rows: members.reduce((sum, { rows }) => sum + rows, 0),
    skipped: members.reduce((sum, { skipped }) => sum + skipped, 0),
    members,
  };
}

/** The files as one collection, under its declared columns if it has them. `inputRow` counts the rows rejected too. */
export async function flowOfFiles({ members }: OpenFiles, readOptions: ReadOptions): Promise<Flow> {
  const { options, declaration, context, widen = async (member) => member } = readOptions;
  const rejected = new RejectedRows(context);
  const checked: NamedMember[] = [];
  let first = 0;
  for (const member of members) {
    const shownName = members.length > 1 ? member.name : undefined;
    const own =
      declaration &&
      (await conformedMember(member, declaration, options, rejected.ofMember(member, first, shownName), shownName));
    checked.push(await widen({ ...member, ...own }));
    first += member.rows;
  }
  const isPlain = members.length === 1 && options.source === undefined;
  const stacked = isPlain ? (checked[0] as Opened).flow : await stackedFlow(checked, options, context);
  const flow = declaration ? await finishedFlow(stacked, declaration, rejected.ofAll(stacked.lineOf)) : stacked;
  return { ...flow, inputRow: rejected.rowFinder() };
}
