// engine/infer proposes the `columns` that some sample files pass. It tests each proposal with the code that a run
// uses.
import type { CheckContext } from "../../columns/checks.ts";
import type { DeclaredColumn } from "../../columns/declaration.ts";
import { headerKey, HeaderMatcher } from "../../columns/headers.ts";
import { type Source, untypedOf } from "../../formats/source.ts";
import type { Recipe } from "../../recipe/recipe.ts";
import type { ValueOptions } from "../../schema/declare.ts";
import type { Table } from "../../table/table.ts";
import { listNames } from "../../values/errors.ts";
import type { Report } from "../../values/report.ts";
import { conformedMember } from "../declared/flow.ts";
import { type NamedMember, openFiles } from "../read/collection.ts";
import type { RunRequest } from "../request.ts";
import { reported } from "../run.ts";
import type { Workspace } from "../workspace.ts";
import { type NotedColumn, printColumns, printRecipe } from "./print.ts";
import { propose, type Sample } from "./propose.ts";

export interface Inferred {
  /** A whole recipe, in YAML. */
  readonly recipe: string;
  /** Its `columns` key alone. */
  readonly columns: string;
}

/** One column of the feed, and what each file has for it. */
interface Field {
  readonly name: string;
  readonly samples: Map<NamedMember, Sample>;
}

/** These warnings are about types, which the notes on each column already cover. */
const SUPERSEDED = [
  "ambiguous-number",
  "ambiguous-date",
  "guessed-format",
  "missing-marker",
  "decimal-comma",
  "numbers-as-text",
];

function addFields(fields: Field[], member: NamedMember, table: Table): void {
  const earlier = new Map(fields.map((field) => [field.name, field]));
  const headers = new Set(table.columns.map(({ name }) => name));
  const byKey = new Map(fields.filter(({ name }) => !headers.has(name)).map((field) => [headerKey(field.name), field]));
  for (const column of table.columns) {
    const key = headerKey(column.name);
    const alike = key === "" || byKey.get(key)?.samples.has(member) ? undefined : byKey.get(key);
    const known = earlier.get(column.name) ?? alike;
    const field = known ?? { name: column.name, samples: new Map() };
    field.samples.set(member, { table, column, hasSemicolons: member.source.info.delimiter === ";" });
    if (known === undefined) fields.push(field);
  }
}

async function proposalFor(
  field: Field,
  members: readonly NamedMember[],
  matcher: HeaderMatcher,
): Promise<NotedColumn> {
  const { name, samples } = field;
  const { options, note } = await propose([...samples.values()]);
  const headers = new Set(Array.from(samples.values(), ({ column }) => column.name));
  const aliases = [...headers].filter((header) => matcher.columnOf(header)?.name !== name);
  const lacking = members.filter((member) => !samples.has(member)).map((member) => member.name);
  const absence = `not in ${listNames(lacking, 3)}. If another header stands for it there, make that an alias`;
  return {
    column: {
      name,
      ...options,
      ...(aliases.length > 0 && { aliases }),
      ...(lacking.length > 0 && { mayBeAbsent: true }),
    },
    notes: [...(note ? [note] : []), ...(lacking.length > 0 ? [absence] : [])],
  };
}

/** For each column that some row fails, the first such row's reason. */
async function failuresOf(
  members: readonly NamedMember[],
  columns: readonly DeclaredColumn[],
  options: ValueOptions,
): Promise<Map<string, string>> {
  const matcher = new HeaderMatcher(columns);
  const failures = new Map<string, string>();
  const reject: CheckContext["reject"] = ({ fields, reason }) => {
    for (const { name } of fields.flatMap((header) => matcher.columnOf(header) ?? []))
      if (!failures.has(name)) failures.set(name, reason);
  };
  for (const member of members)
    await conformedMember(member, { columns, keys: [], others: "drop" }, options, { warn: () => undefined, reject });
  return failures;
}

function declaredAsText({ column, notes }: NotedColumn, reason: string | undefined): NotedColumn {
  if (reason === undefined) return { column, notes };
  const { name, aliases, mayBeAbsent } = column;
  const note = `text, since as ${column.type} a row would be set aside: ${reason.slice(0, 200)}`;
  return {
    column: { name, type: "text", aliases, mayBeAbsent },
    notes: [note, ...(mayBeAbsent ? notes.slice(-1) : [])],
  };
}

/** The source with each column as its bare cells, whatever its reader took them for. */
function asText(source: Source): Source {
  const untyped = untypedOf(source);
  const cells = { kind: "text", formulas: true, isDeclared: true } as const;
  return untyped
    ? { ...untyped.retyped(untyped.schema.map((column) => ({ ...column, cells }))), info: source.info }
    : source;
}

async function inferIn(work: Workspace, input: RunRequest["input"]): Promise<Inferred> {
  const files = await openFiles(work, [input ?? []].flat(), {
    options: work.recipe.input,
    context: work,
    retype: asText,
  });
  work.input = files.info;
  const fields: Field[] = [];
  for (const member of files.members) addFields(fields, member, await member.flow.table());
  const matcher = new HeaderMatcher(fields);
  const proposals: NotedColumn[] = [];
  for (const field of fields) proposals.push(await proposalFor(field, files.members, matcher));
  const proposed = proposals.map(({ column }) => column);
  const failures = await failuresOf(files.members, proposed, work.recipe.input);
  const columns = printColumns(proposals.map((each) => declaredAsText(each, failures.get(each.column.name))));
  const { rejected } = work.rows;
  Object.assign(work.rows, { in: files.rows + rejected, skipped: files.skipped });
  const remarks = [
    ...[...work.warnings.values()].filter(({ code }) => !SUPERSEDED.includes(code)).map(({ message }) => message),
    ...(rejected > 0 ? [`${rejected} of the rows could not be read, and had no say`] : []),
  ];
  return { columns, recipe: printRecipe(columns, work.recipe.input, remarks) };
}

/** Only the recipe's `input` is used. A file that cannot be read gives a `failed` report and no recipe. */
export function inferColumns(
  { input }: Pick<Recipe, "input">,
  request: RunRequest,
): Promise<Partial<Inferred> & { report: Report }> {
  return reported({ input, output: {}, steps: [], warnings: [] }, request, (work) => inferIn(work, request.input));
}
