// A run over several files that gives the answer of one run over all their rows: survey each file, agree on the types,
// run the leading row-by-row steps on each file, and then the rest over the parts.
import { readLines, writeText } from "../formats/line-file.ts";
import type { Source } from "../formats/source.ts";
import type { Recipe } from "../recipe/recipe.ts";
import { type CellColumn, type Column, type NativeColumn, nullColumn } from "../table/column.ts";
import { spellingOf } from "../table/reading/spelling.ts";
import { FALSE, NULL_SQL } from "../table/sql/fragment.ts";
import { TEXT, typed } from "../table/sql/types.ts";
import { namesOf, type Table } from "../table/table.ts";
import type { Item } from "../values/item.ts";
import type { Report } from "../values/report.ts";
import { fromWire, MARK, toWire } from "../values/wire.ts";
import { type Flow, flowOfItems, flowOfSource, flowOfTable, type Opened } from "./flow.ts";
import { Pipeline } from "./pipeline.ts";
import { rowByRowCount } from "./plan.ts";
import type { Outcome, RunRequest, RunSetting } from "./request.ts";
import { encodingFor, readInput, reported } from "./run.ts";
import {
  conformedSource,
  conformedTable,
  mergeSurveys,
  type Survey,
  surveyOf,
  talliesOf,
  withAgreedReadings,
} from "./survey.ts";
import type { Workspace } from "./workspace.ts";
import { writeResult } from "./write.ts";

export { mergeSurveys, type Survey } from "./survey.ts";

/** A part is wire JSON below this line. */
interface PartHead {
  /** That of the process which wrote it. */
  readonly mark: string;
  /** What the columns were, which JSON alone would forget. */
  readonly columns: PartColumn[];
}

type PartColumn = Omit<CellColumn, "sql"> | Omit<NativeColumn, "sql"> | { storage: "json"; name: string };

export function surveyInput(recipe: Recipe, request: RunRequest): Promise<{ report: Report; survey?: Survey }> {
  return reported({ ...recipe, steps: [] }, request, async (work) => {
    const { members, flow } = await readInput(work, request.input);
    const surveys: Survey[] = [];
    for (const { source, flow: own } of members)
      surveys.push(surveyOf(source, source.kind === "parquet" ? namesOf(await own.table()) : []));
    const leading = recipe.steps.slice(0, rowByRowCount(recipe)).filter(({ step }) => step.kind === "table");
    const options = JSON.stringify(leading.map((step) => step.options));
    const tallies = leading.length > 0 ? await talliesOf(await flow.table(), options) : [];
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
    : { storage: "json", name };
}

async function writePart(work: Workspace, flow: Flow): Promise<string> {
  const table = flow.isTable ? await flow.table() : undefined;
  const [path, items] = [work.tempPath("part"), await flow.items()];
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

/** A file or sheet, with the types and the columns of the whole batch. */
async function openConformed(work: Workspace, source: Source, agreed: Survey): Promise<Opened> {
  const opened = await flowOfSource(work, conformedSource(source, agreed, work.recipe.input));
  if (source.kind === "documents") return opened;
  const table = conformedTable(await opened.flow.table(), agreed, work.recipe.input);
  return { ...opened, flow: { ...flowOfTable(table), lineOf: opened.flow.lineOf } };
}

export function runPart(
  recipe: Recipe,
  request: RunRequest,
  agreed: Survey,
): Promise<{ report: Report; partPath?: string; rejectsPath?: string }> {
  const steps = recipe.steps.slice(0, rowByRowCount(recipe));
  return reported({ ...recipe, steps }, request, async (work) => {
    const { flow: conformed } = await readInput(work, request.input, (source) => openConformed(work, source, agreed));
    const input = { ...conformed, table: async () => withAgreedReadings(await conformed.table(), agreed) };
    return { partPath: await new Pipeline(work).run(input, steps, (output) => writePart(work, output)) };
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
  return {
    ...table,
    columns: table.columns.map((found) =>
      byName.has(found.name) ? back(byName.get(found.name) as PartColumn, found) : found,
    ),
  };
}

/** The report covers only this last stage. */
export function runParts(
  recipe: Recipe,
  setting: RunSetting,
  agreed: Survey,
  partPaths: readonly string[],
): Promise<Outcome> {
  const steps = recipe.steps.slice(rowByRowCount(recipe));
  return reported({ ...recipe, steps }, setting, async (work) => {
    work.input = agreed.info;
    work.decimalMarks.push(...(agreed.marks ?? []));
    const items = flowOfItems(work, itemsOfParts(partPaths, work.tick));
    const input = { ...items, table: async () => restored(await items.table(), partPaths) };
    return {
      result: await new Pipeline(work).run(input, steps, (output) =>
        writeResult(work, output, encodingFor(work, agreed.format)),
      ),
    };
  });
}
