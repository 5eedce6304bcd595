// Rejects as a file that a person can correct and send in again: the input's own columns, then `_line` and `_reason`.
import { REJECT_COLUMNS } from "../../columns/headers.ts";
import type { FormatContext } from "../../formats/context.ts";
import { readLines, writeText } from "../../formats/files/line-file.ts";
import type { Written } from "../../formats/media.ts";
import type { OutputOptions } from "../../formats/options.ts";
import type { RowToWrite } from "../../formats/workbook/write/sheet.ts";
import { POINT_OR_THOUSANDS } from "../../schema/numbers.ts";
import { SluiceError } from "../../values/errors.ts";
import { type Item, numeralOf, Spelled } from "../../values/item.ts";
import { parseJson } from "../../values/json-parse.ts";
import { GUARDED, REJECTS_SHEET } from "./corrected.ts";
import type { CorrectionColumn, CorrectionHead, CorrectionRow } from "./rows.ts";

type Format = NonNullable<OutputOptions["rejects"]>;
type Context = Pick<FormatContext, "tempPath" | "tick" | "warn">;

interface Layout {
  /** Each key, under the first header that it had. */
  readonly headers: ReadonlyMap<string, string>;
  /** The most cells that a row has with no column. */
  readonly leftOver: number;
  readonly hasSemicolons: boolean;
}

function* rowsIn(path: string): Generator<[CorrectionHead, CorrectionRow]> {
  let head: CorrectionHead = { columns: [] };
  for (const text of readLines(path)) {
    const line = parseJson(text) as unknown as CorrectionHead | CorrectionRow;
    if ("columns" in line) head = line;
    else yield [head, line];
  }
}

function layoutOf(path: string, { tick }: Context): Layout {
  const headers = new Map<string, string>();
  let leftOver = 0;
  let hasSemicolons = false;
  for (const [head, { cells }] of rowsIn(path)) {
    tick();
    for (const { key, header } of head.columns) if (!headers.has(key)) headers.set(key, header);
    leftOver = Math.max(leftOver, cells.length - head.columns.length);
    hasSemicolons ||= head.hasSemicolons === true;
  }
  return { headers, leftOver, hasSemicolons };
}

/** Write a number so that it has the same value when the corrected file is read. */
function cellFor(format: Format, cell: Item, { decimal }: CorrectionColumn, head: CorrectionHead): Item {
  if (format === "csv") return decimal === "," && numeralOf(cell) ? String(cell).replace(".", ",") : cell;
  const hadPoint =
    decimal === "either" && !head.hasSemicolons && typeof cell === "string" && POINT_OR_THOUSANDS.test(cell);
  return hadPoint ? new Spelled("number", String(Number(cell)), cell) : cell;
}

function* tableRows(path: string, format: Format, { headers }: Layout, { tick }: Context): Generator<RowToWrite> {
  const indexes = new Map([...headers.keys()].map((key, index) => [key, index]));
  for (const [head, { cells, marked = [], file, source, line, reason }] of rowsIn(path)) {
    tick();
    const indexOf = (index: number): number => indexes.get(head.columns[index]?.key as string) as number;
    const own = Array<Item>(headers.size).fill(null);
    head.columns.forEach(
      (column, index) => (own[indexOf(index)] = cellFor(format, cells[index] ?? null, column, head)),
    );
    const why = [file, source, reason].filter((part) => part !== undefined).join(": ");
    yield { cells: [...own, line ?? null, why, ...cells.slice(head.columns.length)], marked: marked.map(indexOf) };
  }
}

const NEEDS_GUARD = new RegExp(`^${GUARDED}`);
/** A spreadsheet runs nothing in a signed number or a lone sign. */
const HARMLESS = /^[-+][\d.,]*$/;

function csvCell(cell: Item, delimiter: string, isHeader = false): string {
  const given = cell === null ? "" : String(cell);
  const text = NEEDS_GUARD.test(given) && !HARMLESS.test(given) ? `'${given}` : given;
  const needsQuotes = text.includes(delimiter) || (isHeader ? /[",;\t\r\n|]/ : /["\r\n]/).test(text);
  return needsQuotes ? `"${text.replaceAll('"', '""')}"` : text;
}

/** It starts with a byte-order mark, without which Excel would misread it and save it so. */
function writeCsv(rowsPath: string, layout: Layout, context: Context): Written {
  const path = context.tempPath("csv");
  const delimiter = layout.hasSemicolons ? ";" : ",";
  const names = [...layout.headers.values(), ...REJECT_COLUMNS];
  writeText(path, (writer) => {
    writer.write(`\uFEFF${names.map((name) => csvCell(name, delimiter, true)).join(delimiter)}\n`);
    for (const { cells } of tableRows(rowsPath, "csv", layout, context))
      writer.write(`${cells.map((cell) => csvCell(cell, delimiter)).join(delimiter)}\n`);
  });
  return { format: "csv", gzip: false, path };
}

async function writeSheet(rowsPath: string, layout: Layout, context: Context): Promise<Written> {
  const path = context.tempPath("xlsx");
  const names = [...layout.headers.values(), ...REJECT_COLUMNS, ...Array<string>(layout.leftOver).fill("")];
  const rows = tableRows(rowsPath, "xlsx", layout, context);
  const { writeWorkbook } = await import("../../formats/workbook/write/workbook.ts");
  await writeWorkbook(path, [{ name: REJECTS_SHEET, columns: names.map((name) => ({ name })), rows }], context);
  return { format: "xlsx", gzip: false, path };
}

/** `rowsPath` holds the lines of rows.ts. What a workbook cannot hold is written as CSV. */
export async function writeRejectsTable(rowsPath: string, format: Format, context: Context): Promise<Written> {
  const layout = layoutOf(rowsPath, context);
  if (format === "csv") return writeCsv(rowsPath, layout, context);
  try {
    return await writeSheet(rowsPath, layout, context);
  } catch (error) {
    if (!(error instanceof SluiceError) || error.code !== "over-limit") throw error;
    context.warn("rejects-as-csv", `the rejects were written as CSV: ${error.message}`);
    return writeCsv(rowsPath, layout, context);
  }
}
