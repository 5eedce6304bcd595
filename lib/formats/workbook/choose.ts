// Which of a workbook's sheets are read. A sheet with data is never passed over in silence.
import { didYouMean, listNames, SluiceError } from "../../values/errors.ts";
import { matchName } from "../../values/record.ts";
import { type Fix, fix } from "../../values/problems/problem.ts";
import type { FormatContext } from "../context.ts";
import type { Sheet } from "./book.ts";

const namesOf = (sheets: readonly Sheet[]): string[] => sheets.map(({ name }) => name);

export function namedSheet(sheets: readonly Sheet[], wanted: string | number): Sheet {
  const names = namesOf(sheets);
  const name = matchName(String(wanted), names);
  const sheet =
    (typeof wanted === "number" ? sheets.at(wanted) : undefined) ?? sheets.find((each) => each.name === name);
  if (sheet) return sheet;
  const hint = didYouMean(String(wanted), names) || ".";
  throw new SluiceError(
    "unknown-sheet",
    `input.sheet: no sheet ${JSON.stringify(wanted)}${hint} The sheets are ${listNames(names)}`,
  );
}

/** `tables` is never empty. It has the visible sheets with more than one value, or else the nearest thing to one. */
async function classifySheets(sheets: readonly Sheet[]): Promise<{ tables: Sheet[]; filled: Sheet[] }> {
  if (sheets.length === 1) return { tables: [...sheets], filled: [...sheets] };
  const counts = new Map<Sheet, number>();
  for (const sheet of sheets) counts.set(sheet, await sheet.countValues());
  const filled = sheets.filter((sheet) => counts.get(sheet) !== 0);
  const visible = filled.filter(({ isHidden }) => !isHidden);
  // A sheet with one value is a cover or a note.
  const tables = visible.filter((sheet) => counts.get(sheet) !== 1);
  return { tables: tables.length > 0 ? tables : [visible[0] ?? filled[0] ?? (sheets[0] as Sheet)], filled };
}

const sheetFixes = (names: readonly string[]): Fix[] =>
  names.slice(0, 10).map((name) => fix(`Read the sheet ${JSON.stringify(name)}`, "input.sheet", name));

export async function firstTable(sheets: readonly Sheet[], { warn }: FormatContext): Promise<Sheet> {
  const { tables, filled } = await classifySheets(sheets);
  const chosen = tables[0] as Sheet;
  const others = namesOf(filled.filter((sheet) => sheet !== chosen));
  if (others.length > 0) {
    const what = `only the sheet ${JSON.stringify(chosen.name)} was read, and not ${listNames(others)}`;
    const fixes = [...sheetFixes([chosen.name, ...others]), fix("Read every sheet", "input.sheet", "*")];
    warn("other-sheets", `${what}. Set input.sheet to choose, or to "*" for all.`, { fixes });
  }
  return chosen;
}

export async function allTables(sheets: readonly Sheet[], { warn }: FormatContext): Promise<Sheet[]> {
  const { tables, filled } = await classifySheets(sheets);
  const others = namesOf(filled.filter((sheet) => !tables.includes(sheet)));
  if (others.length > 0) {
    const what = `sheets that are hidden or have only one value were not read: ${listNames(others)}`;
    warn("other-sheets", `${what}. Set input.sheet to a name to read one.`, { fixes: sheetFixes(others) });
  }
  return tables;
}
