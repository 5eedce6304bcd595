// A collection from its files: the run's input, or one that a step names.
import { type Member, openInputs } from "../../formats/inputs.ts";
import type { InputOptions } from "../../formats/options.ts";
import type { FormatContext, InputFile, Source } from "../../formats/source.ts";
import type { DecimalMark } from "../../values/cells/numbers.ts";
import type { InputInfo } from "../../values/report.ts";
import { type Flow, flowOfSource, flowOfTable, type Opened } from "../flow.ts";
import { untypedOf } from "../survey.ts";
import type { Workspace } from "../workspace.ts";
import { agreeOnTypes } from "./agree.ts";
import { type Part, stackedInput } from "./stack.ts";

export interface Collection {
  readonly flow: Flow;
  readonly info: InputInfo;
  readonly rows: number;
  readonly skipped: number;
  /** Each file or sheet by itself. */
  readonly members: readonly Opened[];
}

/** Opens a member in the place of the usual way, as a batch does to give it the types of all its files. */
export type MemberOpener = (source: Source) => Promise<Opened>;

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
): Promise<Member[]> {
  const doubts: string[] = [];
  const warn: FormatContext["warn"] = (code, message) =>
    code === "ambiguous-number" ? void doubts.push(message) : context.warn(code, message);
  const members = await openInputs(files, options, { ...context, warn });
  const given = members.map(({ source }) => source);
  const [sources, isMarkInDoubt] = members.length > 1 ? agreeOnTypes(given, options) : [given, true];
  if (isMarkInDoubt) for (const doubt of doubts) context.warn("ambiguous-number", doubt);
  return members.map(({ name }, index) => ({ name, source: sources[index] as Source }));
}

async function stackedFlow(
  members: readonly Opened[],
  names: readonly string[],
  options: InputOptions,
  context: FormatContext,
): Promise<Flow> {
  const parts: Part[] = [];
  for (const [index, { flow, source, rows }] of members.entries()) {
    const hasColumns = source.kind !== "documents" || source.names !== undefined;
    parts.push({ name: names[index] as string, rows, table: await flow.table(), hasColumns });
  }
  const table = await stackedInput(parts, options.source, context);
  return { ...flowOfTable(table), lineOf: table.origin?.lineOf };
}

export async function openCollection(
  work: Workspace,
  files: readonly InputFile[],
  options: InputOptions,
  context: FormatContext = work,
  open: MemberOpener = (source) => flowOfSource(work, source),
): Promise<Collection> {
  const adopted = files.map((file) => work.adopt(file));
  const found = await agreedMembers(adopted, options, context);
  const members: Opened[] = [];
  for (const { source } of found) {
    work.decimalMarks.push(options.decimal ?? markOf(source));
    members.push(await open(source));
  }
  const first = members[0] as Opened;
  const names = found.map(({ name }) => name);
  const isPlain = members.length === 1 && options.source === undefined;
  return {
    flow: isPlain ? first.flow : await stackedFlow(members, names, options, context),
    info: members.length === 1 ? first.source.info : { ...first.source.info, sources: names },
    rows: members.reduce((sum, { rows }) => sum + rows, 0),
    skipped: members.reduce((sum, { skipped }) => sum + skipped, 0),
    members,
  };
}
