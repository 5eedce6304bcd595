// A file of rejects that someone has corrected and sent in again.
import type { Declaration } from "../../columns/declaration.ts";
import { REJECT_COLUMNS } from "../../columns/headers.ts";
import type { FormatContext } from "../../formats/context.ts";
import type { InputOptions } from "../../formats/options.ts";
import type { InputFile } from "../../formats/source.ts";
import { readAt } from "../../formats/text/blocks.ts";
import type { Recipe } from "../../recipe/recipe.ts";
import type { Column } from "../../table/column.ts";
import { rowAt } from "../../table/row-context.ts";
import { select } from "../../table/plan/print.ts";
import { derivedFormats } from "../../table/types/formats.ts";
import { asWritten } from "../../table/types/as-written.ts";
import { anyOf, literal, sql } from "../../table/sql/fragment.ts";
import { type Table, withColumns } from "../../table/table.ts";
import { SluiceError } from "../../values/errors.ts";
import { text } from "../../values/problems/text.ts";
import { flowOfTable, type Opened } from "../flow.ts";

export const REJECTS_SHEET = "Rows to mend";

/**
 * The start of a cell that a spreadsheet would run as a formula, after any quotes that guard it. It is used both to add
 * a guard and to remove one.
 */
export const GUARDED = String.raw`'*[-+=@\t\r]`;

const HEAD_BYTES = 256 * 1024;
const [LINE, REASON] = REJECT_COLUMNS;
const HEADER = new RegExp(String.raw`^(?:[^\n"]|"[^"]*")*?[,;\t]"?${LINE}"?[,;\t]"?${REASON}\b`);

async function hasRejectsSheet(path: string, { tick }: FormatContext): Promise<boolean> {
  const zip = await (await import("../../formats/zip/archive.ts")).openZip(path, tick);
  const entry = zip.entry("xl/workbook.xml");
  for await (const block of entry ? zip.blocks(entry) : []) return block.includes(`name="${REJECTS_SHEET}"`);
  return false;
}

async function isRejectsFile({ path }: InputFile, context: FormatContext): Promise<boolean> {
  const head = readAt(path, 0, HEAD_BYTES).toString("latin1");
  if (!head.startsWith("PK\x03\x04")) return head.includes(REASON) && HEADER.test(head);
  return hasRejectsSheet(path, context).catch((error: unknown) => {
    // Its reader will say what is wrong with it.
    if (error instanceof SluiceError) return false;
    throw error;
  });
}

/** A file of rejects always has the same layout, so only the input options that are about values apply to it. */
export async function optionsFor(
  files: readonly InputFile[],
  options: InputOptions,
  context: FormatContext,
): Promise<InputOptions> {
  const { types, decimal, dateFormat, source, totals, ...layout } = options;
  if (Object.values(layout).every((value) => value === undefined)) return options;
  for (const file of files) if (!(await isRejectsFile(file, context))) return options;
  return { types, decimal, dateFormat, source, totals };
}

/** Cells that had no column were written after the reason. A row that still has such cells has not been corrected. */
async function refuseLeftOvers(table: Table, spare: readonly Column[]): Promise<void> {
  if (spare.length === 0 || table.origin === undefined) return;
  const isFilled = anyOf(spare.map((column) => sql`${asWritten(table, column)} <> ''`));
  const [[first] = []] = await table.db.rows(select(table.plan, [sql`min(${table.origin.sql}) filter (${isFilled})`]));
  if (first === null) return;
  const message = text`${rowAt(table, first)} still has cells after ${REASON}. Move them to their columns, or delete the row.`;
  throw new SluiceError("not-mended", message);
}

function unguarded(column: Column): Column {
  if (column.storage !== "cell" || column.cells.kind !== "text") return column;
  const cell = sql`regexp_replace(${column}, ${literal(`^'(${GUARDED})`)}, '\\1')`;
  return {
    ...column,
    sql: cell,
    cells: { ...column.cells, formulas: true },
    words: undefined,
    formats: column.formats && derivedFormats(column.formats),
  };
}

/**
 * Whether the recipe takes the two columns for the file's own: it declares one or, with no `columns`, a step names one.
 */
function usesRejectColumns({ steps }: Recipe, declaration: Declaration | undefined): boolean {
  const named = declaration?.columns ?? steps.map(({ options }) => options);
  return new RegExp(String.raw`\b(${LINE}|${REASON})\b`).test(JSON.stringify(named));
}

/** The member without the two columns that were added to its rejects, if it has them side by side. */
export async function withoutRejectColumns(
  member: Opened,
  recipe: Recipe,
  { declaration, context }: { declaration?: Declaration; context: FormatContext },
): Promise<Opened> {
  const names = member.source.kind === "parquet" ? [] : (member.source.names ?? []);
  const at = names.indexOf(LINE);
  if (at < 1 || names[at + 1] !== REASON) return member;
  if (!recipe.output.rejects) {
    if (usesRejectColumns(recipe, declaration)) return member;
    const dropped = `the columns ${LINE} and ${REASON} were dropped, as the file was taken for corrected rejects`;
    const advice =
      "To keep them, declare them in columns or name one in a step. With output.rejects there is no warning.";
    if (!declaration) context.warn("reject-columns", `${dropped}. ${advice}`);
  }
  const given = await member.flow.table();
  const isLeftOver = ({ name }: Column, index: number): boolean => index > at + 1 && /^column_\d+$/.test(name);
  await refuseLeftOvers(given, given.columns.filter(isLeftOver));
  const own = given.columns.filter((column, index) => index !== at && index !== at + 1 && !isLeftOver(column, index));
  const table = withColumns({ ...given, columns: [], base: undefined }, own.map(unguarded));
  return { ...member, flow: flowOfTable(table, member.flow.lineOf), isCorrected: true };
}
