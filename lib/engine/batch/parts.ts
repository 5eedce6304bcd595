// A run over several files that gives the answer of one run over all their rows: survey each file, agree on the types,
// run the leading row-by-row steps on each file, and then the rest over the parts.
import { isDeclared, REJECT_COLUMNS } from "../../columns/headers.ts";
import { readLines, writeText } from "../../formats/files/line-file.ts";
import type { FormatContext, Source } from "../../formats/source.ts";
import { mostRejects } from "../../recipe/max-rejects.ts";
import type { Recipe } from "../../recipe/recipe.ts";
import { type CellColumn, type Column, type NativeColumn, nullColumn } from "../../table/column.ts";
import { withDeclaredText } from "../../table/reading/declared.ts";
import { spellingOf } from "../../table/reading/spelling.ts";
import { FALSE, NULL_SQL } from "../../table/sql/fragment.ts";
import { TEXT, typed } from "../../table/sql/types.ts";
import { namesOf, type Table } from "../../table/table.ts";
import type { Item } from "../../values/item.ts";
import type { Report } from "../../values/report.ts";
import { fromWire, MARK, toWire } from "../../values/wire.ts";
import { finishedFlow, SetAside } from "../declared/flow.ts";
import { resolveColumns } from "../declared/resolve.ts";
import { type Flow, flowOfItems, flowOfTable } from "../flow.ts";
import { Pipeline } from "../pipeline.ts";
import { rowByRowCount } from "../plan.ts";
import type { NamedMember, Reading } from "../read/collection.ts";
import { rememberInput } from "../rejects/rows.ts";
import type { Outcome, RunRequest, RunSetting } from "../request.ts";
import { encodingFor, readInput, type Rejected, reported } from "../run.ts";
import {
  conformedSource,
  conformedTable,
  mergeSurveys,
  retypedSource,
  type Survey,
  surveyOf,
  surveyWithout,
  talliesOf,
  warnOfBorrowedMarks,
  withAgreedReadings,
} from "./survey.ts";
import type { Workspace } from "../workspace.ts";
import { writeResult } from "../write/result.ts";

export { mergeSurveys, type Survey } from "./survey.ts";

/** A part is wire JSON below this line. */
interface PartHead {
  /** That of the process which wrote it. */
  readonly mark: string;
  /** What the columns were, which JSON alone would forget. */
  readonly columns: PartColumn[];
}

type PartColumn =
  Omit<CellColumn, "sql"> | Omit<NativeColumn, "sql"> | { storage: "json"; name: string; isDeclaredText?: boolean };

/** A share of rejects is about all the files, so it is the batch that checks it. */
export function stageOf(recipe: Recipe, steps: Recipe["steps"]): Recipe {
  const most = mostRejects(recipe.maxRejects);
  return { ...recipe, steps, maxRejects: most === Infinity ? undefined : most };
}

/** Keys must not repeat among all the files, so they wait for the last stage. */
async function withoutKeys(work: Workspace): Promise<Reading["declaration"]> {
  const declaration = await resolveColumns(work, work.recipe);
  return declaration && { ...declaration, keys: [] };
}

export function surveyInput(recipe: Recipe, request: RunRequest): Promise<{ report: Report; survey?: Survey }> {
  return reported({ ...stageOf(recipe, []), output: {} }, request, async (work) => {
    const declaration = await withoutKeys(work);
    const { members, flow } = await readInput(work, request.input, { declaration });
    const surveys: Survey[] = [];
    const options = { declared: declaration?.columns };
    for (const { source, flow: own, isMended } of members) {
      const isLeftOut = (name: string): boolean =>
        isDeclared(name, options) || (isMended === true && REJECT_COLUMNS.some((added) => added === name));
      surveys.push(
        surveyWithout(surveyOf(source, source.kind === "parquet" ? namesOf(await own.table()) : []), isLeftOut),
      );
    }
    const leading = recipe.steps.slice(0, rowByRowCount(recipe)).filter(({ step }) => step.kind === "table");
    const named = JSON.stringify(leading.map((step) => step.options));
    const tallies = leading.length > 0 ? await talliesOf(await flow.table(), named) : [];
    const marks = work.decimalMarks.filter((mark) => mark !== undefined);
    return { survey: { ...surveys.reduce(mergeSurveys), tallies, info: work.input, marks } };
  });
}

function partColumn(column: Column): PartColumn {
  const { name, isDeclaredText } = column;
  if (column.storage === "cell") return { storage: "cell", name, cells: column.cells, isDeclaredText };
  const isScalar = column.storage === "native" && !/list|struct|map|null/.test(column.type.kind);
  return isScalar
    ? {
        storage: "native",
        name,
        type: column.type,
        computed: column.computed,
        currencies: column.currencies,
        isDeclaredText,
      }
    : { storage: "json", name, isDeclaredText };
}

async function writePart(work: Workspace, flow: Flow): Promise<string> {
  const table = flow.isTable ? await flow.table() : undefined;
  const path = work.tempPath("part");
  const items = await flow.items();
  writeText(path, (writer) => {
    const head: PartHead = { mark: MARK, columns: table?.bare === FALSE ? table.columns.map(partColumn) : [] };
    writer.write(`${JSON.stringify(head)}\n`);
    for (const item of items) {
      work.rows.out++;
      writer.write(`${toWire(item)}\n`);
    }
  });
  return path;
}

/** How a file comes to have the types and the columns of the whole batch. Declared columns are the same already. */
function agreeing(work: Workspace, agreed: Survey, declaration: Reading["declaration"]): Partial<Reading> {
  const options = work.recipe.input;
  const declared = declaration?.columns.length ?? 0;
  const widen = async (member: NamedMember): Promise<NamedMember> => {
    if (member.source.kind === "documents" && !declaration) return member;
    const own = await member.flow.table();
    const others = conformedTable({ ...own, columns: own.columns.slice(declared) }, agreed, options);
    const table = declaration ? { ...own, columns: [...own.columns.slice(0, declared), ...others.columns] } : others;
    return { ...member, flow: { ...flowOfTable(table), lineOf: member.flow.lineOf } };
  };
  const retype = (source: Source): Source => {
    const retyped = (declaration ? retypedSource : conformedSource)(source, agreed, options);
    warnOfBorrowedMarks(source, retyped, agreed, work.warn);
    return retyped;
  };
  return { retype, widen };
}

/** What the last stage must know of how the files were written. */
export type FileStyle = Pick<Survey, "info" | "marks">;

/** There is no survey to be `agreed` on when every column is declared. */
export function runPart(
  recipe: Recipe,
  request: RunRequest,
  agreed: Survey | undefined,
): Promise<Rejected & { report: Report; partPath?: string; marks?: Survey["marks"] }> {
  const steps = recipe.steps.slice(0, rowByRowCount(recipe));
  return reported(stageOf(recipe, steps), { ...request, isStage: true }, async (work) => {
    const declaration = await withoutKeys(work);
    const { flow } = await readInput(work, request.input, {
      declaration,
      ...(agreed && agreeing(work, agreed, declaration)),
    });
    const marks = work.decimalMarks.filter((mark) => mark !== undefined);
    const input = agreed ? { ...flow, table: async () => withAgreedReadings(await flow.table(), agreed) } : flow;
    return { marks, partPath: await new Pipeline(work).run(input, steps, (output) => writePart(work, output)) };
  });
}

function columnsOfPart(path: string): PartColumn[] {
  const [first = ""] = readLines(path);
  return (JSON.parse(first) as PartHead).columns;
}

function* itemsOfParts(paths: readonly string[], tick: () => void): Generator<Item> {
  for (const path of paths) {
    let head: PartHead | undefined;
    for (const line of readLines(path)) {
      tick();
      if (head) yield fromWire(line.replaceAll(head.mark, MARK));
      head ??= JSON.parse(line) as PartHead;
    }
  }
}

/** What every part says of a column, as its text; a part's own decimals may be narrower than another's. */
function signature(column: PartColumn): string {
  return JSON.stringify(
    column.storage === "native" && column.computed ? { ...column, type: column.type.name } : column,
  );
}

/** The table with each column that all the parts agree on back in its own storage. */
function restored(table: Table, paths: readonly string[]): Table {
  const columns = paths[0] === undefined ? [] : columnsOfPart(paths[0]);
  const shared = new Set(columns.map(signature));
  for (const path of paths.slice(1)) {
    const own = new Set(columnsOfPart(path).map(signature));
    for (const each of shared) if (!own.has(each)) shared.delete(each);
  }
  const back = (kept: PartColumn, found: Column | undefined): Column => {
    const isExact = kept.storage === "native" && kept.computed && kept.type.digits !== undefined;
    if (kept.storage === "json" || isExact || !shared.has(signature(kept))) return found ?? nullColumn(kept.name);
    const text = found ? spellingOf(table, found) : NULL_SQL;
    return { ...kept, sql: typed(text, kept.storage === "cell" ? TEXT : kept.type).sql };
  };
  if (table.open)
    return columns.length === 0
      ? table
      : { ...table, columns: columns.map((kept) => back(kept, undefined)), base: undefined, open: false };
  const byName = new Map(columns.map((kept) => [kept.name, kept]));
  const own = table.columns.map((found) =>
    byName.has(found.name) ? back(byName.get(found.name) as PartColumn, found) : found,
  );
  const texts = columns.filter(({ isDeclaredText }) => isDeclaredText).map(({ name }) => name);
  return withDeclaredText({ ...table, columns: own }, texts);
}

/** The rows of the parts, less those that repeat a declared key. */
async function withKeysChecked(work: Workspace, parts: Flow): Promise<Flow> {
  const declaration = await resolveColumns(work, work.recipe);
  rememberInput(work, { members: [], declaration, unread: 0 });
  if (declaration === undefined || declaration.keys.length === 0) return parts;
  const context: FormatContext = { ...work, reject: (reject) => work.reject({ ...reject, row: undefined }) };
  return finishedFlow(parts, declaration, new SetAside(context).ofAll(undefined));
}

/** The report covers only this last stage. */
export function runParts(
  recipe: Recipe,
  setting: RunSetting,
  agreed: FileStyle & Partial<Pick<Survey, "format">>,
  partPaths: readonly string[],
): Promise<Outcome & Rejected> {
  const steps = recipe.steps.slice(rowByRowCount(recipe));
  return reported(stageOf(recipe, steps), { ...setting, isStage: true }, async (work) => {
    work.input = agreed.info;
    work.decimalMarks.push(...(agreed.marks ?? []));
    const items = flowOfItems(work, itemsOfParts(partPaths, work.tick));
    const table = async (): Promise<Table> => restored(await items.table(), partPaths);
    // Declared text must stay text past an item step, which looks for it in a table.
    const input = await withKeysChecked(work, recipe.columns ? flowOfTable(await table()) : { ...items, table });
    return {
      result: await new Pipeline(work).run(input, steps, (output) =>
        writeResult(work, output, encodingFor(work, agreed.format ?? agreed.info?.format)),
      ),
    };
  });
}
