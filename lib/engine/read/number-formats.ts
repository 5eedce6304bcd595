// The number formats of a workbook's fields, which a written workbook gives them again.
import type { FormatContext } from "../../formats/context.ts";
import { type Column, familyOf } from "../../table/column.ts";
import { findColumn, type Table } from "../../table/table.ts";

/** A sheet's table, with the number format of each field that has one. */
export function withNumberFormats(table: Table, formats: ReadonlyMap<string, string> | undefined): Table {
  if (formats === undefined || formats.size === 0) return table;
  const formatted = new Map<Column, Column>(
    table.columns.map((column) => [column, { ...column, numberFormat: formats.get(column.name) }]),
  );
  const base = table.base && { ...table.base, fields: table.base.fields.map((field) => formatted.get(field) ?? field) };
  return { ...table, columns: [...formatted.values()], base };
}

/** Sheets that are stacked keep the formats that they all have. Two currencies in one field are pointed out. */
export async function withSharedFormats(
  stacked: Table,
  parts: readonly Table[],
  { warn }: FormatContext,
): Promise<Table> {
  if (!parts.some(({ columns }) => columns.some(({ numberFormat }) => numberFormat))) return stacked;
  const { currencyOfFormat } = await import("../../formats/workbook/number-format.ts");
  const shared = new Map<string, string>();
  for (const { name } of stacked.columns) {
    const filled = parts
      .flatMap((part) => findColumn(part, name) ?? [])
      .filter((column) => familyOf(column) !== "empty");
    const formats = [...new Set(filled.map(({ numberFormat }) => numberFormat))];
    if (formats.length === 1 && formats[0] !== undefined) shared.set(name, formats[0]);
    const currencies = [...new Set(formats.flatMap((format) => currencyOfFormat(format ?? "") ?? []))];
    if (currencies.length < 2) continue;
    const what = `${JSON.stringify(name)} is shown in ${currencies.join(" and ")} on different sheets`;
    warn("mixed-currencies", `${what}, and only its numbers were read. input.source tells the sheets apart.`);
  }
  return withNumberFormats(stacked, shared);
}
