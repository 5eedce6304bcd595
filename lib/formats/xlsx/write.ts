import type { Item } from "../../values/item.ts";
import type { FormatContext } from "../source.ts";
import type { RowToWrite } from "../workbook/write/sheet.ts";
import { writeWorkbook as writeSheets } from "../workbook/write/workbook.ts";

function* rowsOf(rows: Iterable<readonly Item[]>): Generator<RowToWrite> {
  for (const cells of rows) yield { cells };
}

/** A workbook of one sheet. */
export function writeWorkbook(
  path: string,
  names: readonly string[],
  rows: Iterable<readonly Item[]>,
  context: FormatContext,
): Promise<void> {
  return writeSheets(path, [{ name: "Result", columns: names.map((name) => ({ name })), rows: rowsOf(rows) }], context);
}
