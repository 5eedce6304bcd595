// A collection from its files: the run's input, or one that a step names.
import type { Declaration } from "../../columns/declaration.ts";
import { isDeclared } from "../../columns/headers.ts";
import { type Member, openInputs } from "../../formats/inputs.ts";
import type { InputOptions } from "../../formats/options.ts";
import type { FormatContext } from "../../formats/context.ts";
import type { InputFile, Source } from "../../formats/source.ts";
import type { DecimalMark } from "../../values/cells/numbers.ts";
import type { InputInfo } from "../../values/report.ts";
import { conformedMember, expectingDeclared, finishedFlow, SetAside, withCellsAsText } from "../declared/flow.ts";
import { type Flow, flowOfSource, flowOfTable, type Opened } from "../flow.ts";
import { optionsFor, passingOverReasons } from "../rejects/mended.ts";
import { type Survey, untypedOf } from "../batch/survey.ts";
import type { Workspace } from "../workspace.ts";
import { agreeOnTypes } from "./agree.ts";
import { type Part, stackedInput } from "./stack.ts";

export interface NamedMember extends Opened {
  readonly name: string;
}

/** Files that have been read, and whose columns have not been checked yet. */
export interface OpenFiles {
  readonly info: InputInfo;
  readonly rows: number;
  readonly skipped: number;
  /** Each file or sheet by itself. */
  readonly members: readonly NamedMember[];
}

export interface Reading {
  readonly options: InputOptions;
  readonly declaration?: Declaration;
  readonly context: FormatContext;
  /** A batch gives each file the types and the shape of all its files as it is opened, and their columns once it is checked. */
  readonly batch?: Survey;
  readonly retype?: (source: Source) => Source;
  readonly widen?: (member: NamedMember) => Promise<NamedMember>;
}

/** The decimal mark that a file's numbers show, or else that its semicolons suggest. */
function markOf(source: Source): DecimalMark | undefined {
  if (source.info.decimal === ",") return ",";
  const evidence = untypedOf(source)?.evidence ?? [];
  const shows = (mark: DecimalMark): boolean =>
    evidence.some((column) => column[mark].scale > 0 && column.twoWay === null);
  return shows(".") ? "." : shows(",") || source.info.delimiter === ";" ? "," : undefined;
}

/** A doubt about one file's decimal mark is reported only if the other files do not settle it. */
async function agreedMembers(
  files: readonly InputFile[],
  options: InputOptions,
  context: FormatContext,
  batch: Survey | undefined,
): Promise<Member[]> {
  const doubts: string[] = [];
  const warn: FormatContext["warn"] = (code, message) =>
    code === "ambiguous-number" ? void doubts.push(message) : context.warn(code, message);
  const opened = await openInputs(files, options, { ...context, warn });
  const { members, isMarkInDoubt } =
    batch || opened.length > 1
      ? agreeOnTypes(opened, options, context, batch)
      : { members: opened, isMarkInDoubt: true };
  if (isMarkInDoubt) for (const doubt of doubts) context.warn("ambiguous-number", doubt);
  return members;
}

async function stackedFlow(
  members: readonly NamedMember[],
  options: InputOptions,
  context: FormatContext,
): Promise<Flow> {
  const parts: Part[] = [];
  for (const { name, flow, source, rows } of members) {
    const hasColumns = source.kind !== "documents" || source.names !== undefined;
    parts.push({ name, rows, table: await flow.table(), hasColumns });
  }
  const table = await stackedInput(parts, options.source, context);
  return { ...flowOfTable(table), lineOf: table.origin?.lineOf };
}

export async function openFiles(work: Workspace, files: readonly InputFile[], reading: Reading): Promise<OpenFiles> {
  const { declaration, retype = (source) => source } = reading;
  const context = declaration ? expectingDeclared(reading.context, declaration) : reading.context;
  const adopted = files.map((file) => work.adopt(file));
  const declared = declaration?.columns.map(({ name, aliases }) => ({ name, aliases }));
  const options = { ...(await optionsFor(adopted, reading.options, context)), declared };
  const members: NamedMember[] = [];
  for (const { name, source } of await agreedMembers(adopted, options, context, reading.batch)) {
    work.decimalMarks.push(options.decimal ?? markOf(source));
    const typed = withCellsAsText(retype(source), (header) => isDeclared(header, options));
    members.push({ ...(await passingOverReasons(await flowOfSource(work, typed), work.recipe, reading)), name });
  }
  const { info } = (members[0] as Opened).source;
  return {
    info: members.length === 1 ? info : { ...info, sources: members.map(({ name }) => name) },
    rows: members.reduce((sum, { rows }) => sum + rows, 0),
    skipped: members.reduce((sum, { skipped }) => sum + skipped, 0),
    members,
  };
}

/** The files as one collection, under its declared columns if it has them. `inputRow` counts the rows set aside too. */
export async function flowOfFiles({ members }: OpenFiles, reading: Reading): Promise<Flow> {
  const { options, declaration, context, widen = async (member) => member } = reading;
  const aside = new SetAside(context);
  const checked: NamedMember[] = [];
  let first = 0;
  for (const member of members) {
    const shownName = members.length > 1 ? member.name : undefined;
    const own =
      declaration && (await conformedMember(member, declaration, aside.ofMember(member, first, shownName), shownName));
    checked.push(await widen({ ...member, ...own }));
    first += member.rows;
  }
  const isPlain = members.length === 1 && options.source === undefined;
  const stacked = isPlain ? (checked[0] as Opened).flow : await stackedFlow(checked, options, context);
  const flow = declaration ? await finishedFlow(stacked, declaration, aside.ofAll(stacked.lineOf)) : stacked;
  return { ...flow, inputRow: aside.rowFinder() };
}
