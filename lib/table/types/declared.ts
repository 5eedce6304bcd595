// Text that a recipe has declared stays text when its table is made anew, as it is by an item step or by stacking.
import { type Column, familyOf } from "../column.ts";
import { annotated, type Table } from "../table.ts";

export function declaredTextsOf({ columns }: Table): string[] {
  return columns.filter((column) => column.isDeclaredText).map(({ name }) => name);
}

/** The table in which the fields with these names are never read as anything but text, if text is all that they hold. */
export function withDeclaredText(table: Table, names: readonly string[]): Table {
  const wanted = new Set(names);
  const isUnmarked = (column: Column): boolean =>
    wanted.has(column.name) && !column.isDeclaredText && familyOf(column) === "text";
  return annotated(table, (column) => (isUnmarked(column) ? { ...column, isDeclaredText: true } : column));
}
