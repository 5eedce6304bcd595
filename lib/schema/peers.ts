// The columns of several files that are read as one. Each file keeps the formats that its own cells prove, so `1.5` in one
// and `2,25` in the next are both numbers. What a file leaves open is guessed from the files of its dialect.
import { type CellType, inferredCells, isPlainNumber, textCells } from "./cell-type.ts";
import { type InferredType, inferType } from "./column-type.ts";
import type { ValueOptions } from "./declare.ts";
import { amongOtherFiles, type Format, type Formats } from "./formats.ts";
import { type CellGroup, type ColumnStats, counterparts, type FileStats, isFilled, mergeColumnStats } from "./stats.ts";

/** A column's statistics in the files of one dialect, and in all the files. */
export interface Peers {
  readonly alike: ColumnStats;
  readonly all: ColumnStats;
}

/** For each column of a file. `alike` is the entry of `dialects` that has it. */
export function peersOf(file: FileStats, alike: FileStats, dialects: readonly FileStats[]): Peers[] {
  const names = file.columns.map(([name]) => name);
  const statsIn = (columns: FileStats["columns"]): ColumnStats[] => {
    const byName = new Map(columns);
    const matches = counterparts(names, [...byName.keys()]);
    return file.columns.map(([, own], index) => byName.get(matches[index] ?? "") ?? own);
  };
  const all = statsIn(dialects.map(({ columns }) => columns).reduce(mergeColumnStats, []));
  return statsIn(alike.columns).map((stats, index) => ({ alike: stats, all: all[index] as ColumnStats }));
}

function formatAmong<Value extends string>(own?: Format<Value>, theirs?: Format<Value>): Format<Value> | undefined {
  const isOpen = own?.example !== undefined && (own.isAmbiguous || own.basis !== undefined);
  const doTheyProve = theirs?.source === "proven" && theirs.basis === undefined;
  if (!isOpen || !doTheyProve) return amongOtherFiles(own);
  if (own.source === "proven" && own.value === theirs.value) return own;
  const value = own.isAmbiguous || own.basis === "delimiter" ? theirs.value : own.value;
  return { value, source: "guessed", basis: "other-files", example: own.example };
}

/** `own` and `theirs` are the formats that a column has in its file alone, and in all the files of that dialect. */
export function formatsAmong(own: Formats, theirs: Formats, all: ColumnStats, delimiter: string | undefined): Formats {
  const formats = {
    ...own,
    decimal: formatAmong(own.decimal, theirs.decimal),
    date: formatAmong(own.date, theirs.date),
  };
  const showsMark = (cell: CellGroup): boolean => !cell.ambiguousMark && !cell.isDigits;
  const filled = all.filter(isFilled);
  if (!formats.decimal?.isAmbiguous || !filled.every(isPlainNumber) || !filled.some(showsMark)) return formats;
  // Files of another dialect show that the column holds numbers, though not how this file writes them.
  const value = delimiter === ";" ? "," : ".";
  return { ...formats, decimal: { value, source: "guessed", basis: "delimiter", example: formats.decimal.example } };
}

/** Files whose cells are held alike can be stacked as they are. So a column takes the type of `all` where that changes no value. */
export function cellsAmong(stats: ColumnStats, own: InferredType, options: ValueOptions, all: ColumnStats): CellType {
  const hasText = all.some((cell) => isFilled(cell) && !isPlainNumber(cell) && !cell.formats);
  if (hasText) return textCells(all);
  const cells = inferredCells(stats, own, options);
  const together = inferType(all, own.formats);
  const shared = inferredCells(all, together, options);
  const readsAlike = (key: "decimal" | "date"): boolean => {
    const [mine, theirs] = [own.formats[key], together.formats[key]];
    return mine?.example === undefined || (mine.value === theirs?.value && !mine.isAmbiguous === !theirs.isAmbiguous);
  };
  const isSameKind = shared.kind === cells.kind || own.meaning === "missing";
  return isSameKind && readsAlike("decimal") && readsAlike("date") ? shared : cells;
}
