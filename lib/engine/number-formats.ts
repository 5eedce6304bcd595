import type { Column } from "../table/column.ts";
import type { Table } from "../table/table.ts";

/** A sheet's table, with the number format of each field that has one. */
export function withNumberFormats(table: Table, formats: ReadonlyMap<string, string> | undefined): Table {
  if (formats === undefined || formats.size === 0) return table;
  const formatted = new Map<Column, Column>(
    table.columns.map((column) => [column, { ...column, numberFormat: formats.get(column.name) }]),
  );
  const base = table.base && { ...table.base, fields: table.base.fields.map((field) => formatted.get(field) ?? field) };
  return { ...table, columns: [...formatted.values()], base };
}
