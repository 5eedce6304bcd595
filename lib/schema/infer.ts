// lib/schema decides what a column's cells mean. Readers and SQL gather statistics (stats.ts), a recipe gives overrides
// (declare.ts), and `inferSchema` makes the decision, from all the rows of a file. Cells are then read by the parser of
// their type (parse.ts).
import { type CellType, inferredCells, isPlainNumber, numberCells, textCells } from "./cell-type.ts";
import { type InferredType, inferType } from "./column-type.ts";
import { inferFileMark } from "./decimal-mark.ts";
import { declaredFormats, markRuleOf, type Overrides } from "./declare.ts";
import { type DeclaredCells, declaredDates, declaredNumbers } from "./declared-cells.ts";
import { amongOtherFiles, type Format, type Formats } from "./formats.ts";
import { DECIMAL_MARKS } from "./numbers.ts";
import {
  type ColumnStats,
  counterparts,
  countOf,
  type FileStats,
  isFilled,
  isSameDialect,
  mergeColumnStats,
} from "./stats.ts";

/** It is plain JSON, and holds all that a run takes from the statistics. */
export interface ColumnSchema {
  readonly name: string;
  readonly meaning: InferredType["meaning"];
  readonly hasFractions: boolean;
  /** Its cells would be held as numbers, were their decimal mark not ambiguous. */
  readonly isKeptAsText: boolean;
  readonly formats: Formats;
  readonly cells: CellType;
  /** Whether every cell is plainly words, or at least half of them. */
  readonly words?: "all" | "most";
  /** The scanner skipped some cells, so a step that depends on `formats` must inspect those first. */
  readonly isPartial?: boolean;
  /** For a column that is declared a number or a date. Its `cells` are text until they have been checked. */
  readonly declared?: DeclaredCells;
}

type FileMark = ReturnType<typeof inferFileMark>;

const markOf = ({ columns, delimiter }: FileStats): FileMark =>
  inferFileMark(
    columns.map(([, stats]) => stats),
    delimiter,
  );

function inferInFile(stats: ColumnStats, overrides: Overrides, { proof, ...fileMark }: FileMark): InferredType {
  const { decimal, date } = declaredFormats(overrides);
  const isContradicted = decimal !== undefined && decimal.value !== fileMark.value && !overrides.hasOwnDecimal;
  const known = decimal ? { ...decimal, contradiction: isContradicted ? proof : undefined } : fileMark;
  return inferType(stats, { decimal: known, date });
}

/** A format that a file's own cells leave open, given the one that it has in all the files of its dialect. */
function withPeers<Value extends string>(own?: Format<Value>, peers?: Format<Value>): Format<Value> | undefined {
  const isOpen = own?.example !== undefined && (own.isAmbiguous || own.basis !== undefined);
  const isProven = peers !== undefined && !peers.isAmbiguous && peers.source === "proven" && peers.basis === undefined;
  if (!isOpen || !isProven) return amongOtherFiles(own);
  const takesTheirs = own.isAmbiguous || own.basis === "delimiter";
  if (!takesTheirs && own.source === "proven" && own.value === peers.value) return own;
  return {
    value: takesTheirs ? peers.value : own.value,
    source: "guessed",
    basis: "other-files",
    example: own.example,
  };
}

/** A column's statistics in the files of its own dialect, and in all of them. */
interface Peers {
  readonly alike: ColumnStats;
  readonly all: ColumnStats;
  readonly mark: FileMark;
}

function peersOf(file: FileStats, dialects: readonly FileStats[]): Peers[] {
  const alike = dialects.find((each) => isSameDialect(each, file)) ?? file;
  const lookUp = (columns: FileStats["columns"]): ColumnStats[] => {
    const byName = new Map(columns);
    const matches = counterparts(
      file.columns.map(([name]) => name),
      [...byName.keys()],
    );
    return file.columns.map(([, own], index) => byName.get(matches[index] ?? "") ?? own);
  };
  const all = lookUp(dialects.map(({ columns }) => columns).reduce(mergeColumnStats, []));
  const mark = markOf(alike);
  return lookUp(alike.columns).map((stats, index) => ({ alike: stats, all: all[index] as ColumnStats, mark }));
}

/** The formats of one of several files. Each keeps what its own cells prove, so `1.5` in one and `2,25` in the next are numbers. */
function formatsAmong(own: InferredType, overrides: Overrides, peers: Peers, delimiter: string | undefined): Formats {
  const theirs = inferInFile(peers.alike, overrides, peers.mark).formats;
  const decimal = withPeers(own.formats.decimal, theirs.decimal);
  const date = withPeers(own.formats.date, theirs.date);
  const areNumbers =
    peers.all.filter(isFilled).every(isPlainNumber) &&
    peers.all.some((cell) => cell.numbers && !cell.ambiguousMark && !cell.isDigits);
  if (!decimal?.isAmbiguous || !areNumbers) return { ...own.formats, decimal, date };
  // Files of another dialect show that the column holds numbers, though not how this file writes them.
  return {
    ...own.formats,
    date,
    decimal: { value: delimiter === ";" ? "," : ".", source: "guessed", basis: "delimiter", example: decimal.example },
  };
}

/** The cells of one of several files are held like the others' wherever its own formats read those too. */
function cellsAmong(stats: ColumnStats, own: InferredType, overrides: Overrides, all: ColumnStats): CellType {
  const isText = all.some((cell) => isFilled(cell) && !isPlainNumber(cell) && !cell.formats);
  if (isText) return textCells(all);
  const cells = inferredCells(stats, own, overrides);
  const together = inferType(all, own.formats);
  const shared = inferredCells(all, together, overrides);
  const isSame = (key: "decimal" | "date"): boolean => {
    const [mine, theirs] = [own.formats[key], together.formats[key]];
    return mine?.example === undefined || (mine.value === theirs?.value && !mine.isAmbiguous === !theirs.isAmbiguous);
  };
  return (shared.kind === cells.kind || own.meaning === "missing") && isSame("decimal") && isSame("date")
    ? shared
    : cells;
}

function wordsIn(stats: ColumnStats): ColumnSchema["words"] {
  const words = countOf(stats.filter(({ isWords }) => isWords));
  return words === 0 ? undefined : words === countOf(stats) ? "all" : 2 * words >= countOf(stats) ? "most" : undefined;
}

function declaredCells(
  stats: ColumnStats,
  overrides: Overrides,
  formats: Formats,
  file: FileStats,
): DeclaredCells | undefined {
  const { type, dateFormat } = overrides;
  if (type === "date") return declaredDates(stats, dateFormat, formats);
  if (type !== "number" && type !== "integer") return undefined;
  return declaredNumbers(stats, markRuleOf(overrides, file.delimiter === ";"), formats);
}

/** The schema of a file, given the overrides for each of its columns. If it is read as one with others, `dialects` are the statistics of them all. */
export function inferSchema(
  file: FileStats,
  overridesOfColumns: readonly Overrides[],
  dialects?: readonly FileStats[],
): ColumnSchema[] {
  const fileMark = markOf(file);
  const peers = dialects && peersOf(file, dialects);
  return file.columns.map(([name, stats], index) => {
    const overrides = overridesOfColumns[index] ?? {};
    const isDeclared = overrides.type !== undefined;
    const others = isDeclared ? undefined : peers?.[index];
    const alone = inferInFile(stats, overrides, fileMark);
    const type = others ? inferType(stats, formatsAmong(alone, overrides, others, file.delimiter)) : alone;
    const declared = declaredCells(stats, overrides, type.formats, file);
    const isText = isDeclared || overrides.types === "text";
    const cells = isText
      ? { ...textCells(stats), isDeclared: true, keepEmpty: !isDeclared }
      : others
        ? cellsAmong(stats, type, overrides, others.all)
        : inferredCells(stats, type, overrides);
    return {
      name,
      meaning: type.meaning,
      hasFractions: type.numbers.scale > 0,
      isKeptAsText:
        !isText &&
        !!type.formats.decimal?.isAmbiguous &&
        DECIMAL_MARKS.every((mark) => numberCells(others?.all ?? stats, mark)),
      formats: declared?.formats ?? type.formats,
      cells,
      words: wordsIn(others?.all ?? stats),
      isPartial: stats.some(({ kind }) => kind === "skipped"),
      declared,
    };
  });
}
