// Workbooks. The reader of each kind (xlsx/, ods/, binary/) only puts a sheet's cells in a grid. What they mean is
// decided once for all kinds, in table/. write/ writes xlsx.
import { statSync } from "node:fs";
import { overLimit } from "../../values/limits.ts";
import { formatLimits } from "../limits.ts";
import type { InputOptions } from "../options.ts";
import type { FormatContext } from "../context.ts";
import type { DocumentSource } from "../source.ts";
import { mostUnpacked } from "../text/gzip.ts";
import { badWorkbook, type Sheet, type WorkbookKind } from "./book.ts";
import { allTables, firstTable, namedSheet } from "./choose.ts";
import { readTable } from "./table/read.ts";

export interface SheetToRead {
  readonly name: string;
  /** Warnings and rejects go to `context`, which may add the sheet's name to them. */
  read(context: FormatContext): Promise<DocumentSource>;
}

async function openSheets(path: string, kind: WorkbookKind, context: FormatContext): Promise<Sheet[]> {
  const allowance = { most: mostUnpacked(statSync(path).size), used: 0 };
  if (kind === "xlsx") return (await import("./xlsx/open.ts")).openXlsx(path, allowance, context);
  if (kind === "ods") return (await import("./ods/open.ts")).openOds(path, allowance, context);
  return (await import("./binary/open.ts")).openBinary(path, kind, allowance, context);
}

async function chooseSheets(sheets: Sheet[], { sheet }: InputOptions, context: FormatContext): Promise<Sheet[]> {
  if (sheet === undefined) return [await firstTable(sheets, context)];
  return sheet === "*" ? allTables(sheets, context) : [namedSheet(sheets, sheet)];
}

/** The sheets that `input.sheet` asks for, in the workbook's order: one, or for `*` at least one. */
export async function openWorkbook(
  path: string,
  kind: WorkbookKind,
  options: InputOptions,
  context: FormatContext,
): Promise<SheetToRead[]> {
  const sheets = await openSheets(path, kind, context);
  if (sheets.length === 0) throw badWorkbook(kind, "it has no sheet");
  const chosen = await chooseSheets(sheets, options, context);
  if (chosen.length > formatLimits.stackedInputs)
    throw overLimit("the workbook has too many sheets to read as one", formatLimits.stackedInputs, "Split it.");
  return chosen.map((sheet) => ({
    name: sheet.name,
    read: async (own) => ({
      ...readTable(await sheet.grid(), options, own),
      info: { format: kind, sheet: sheet.name },
    }),
  }));
}
