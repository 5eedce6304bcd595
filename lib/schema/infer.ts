// lib/schema decides what a column's cells mean. Readers and SQL gather statistics (stats.ts), a recipe gives overrides
// (declare.ts), and `inferSchema` makes the decision, from all the rows of a file. Cells are then read by the parser of
// their type (parse.ts).
import { type CellType, inferredCells, numberCells, textCells } from "./cell-type.ts";
import { type InferredType, inferType } from "./column-type.ts";
import { declaredFormats, markRuleOf, type Overrides } from "./declare.ts";
import { type DeclaredCells, declaredDates, declaredNumbers } from "./declared-cells.ts";
import { type FileMark, inferFileMark } from "./file-mark.ts";
import type { Formats } from "./formats.ts";
import { DECIMAL_MARKS } from "./numbers.ts";
import { cellsAmong, formatsAmong, type Peers, peersOf } from "./peers.ts";
import { cellCount, type ColumnStats, type FileStats, isSameDialect } from "./stats.ts";
import { shareOfWords } from "./words.ts";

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

function inferInFile(stats: ColumnStats, overrides: Overrides, { proof, ...fileMark }: FileMark): InferredType {
  const { decimal, date } = declaredFormats(overrides);
  const isContradicted = decimal !== undefined && decimal.value !== fileMark.value && !overrides.hasOwnDecimal;
  const known = decimal ? { ...decimal, contradiction: isContradicted ? proof : undefined } : fileMark;
  return inferType(stats, { decimal: known, date });
}

const wordsIn = (stats: ColumnStats): ColumnSchema["words"] =>
  shareOfWords(cellCount(stats.filter(({ isWords }) => isWords)), cellCount(stats));

function declaredColumn(
  stats: ColumnStats,
  overrides: Overrides,
  type: InferredType,
  delimiter: string | undefined,
): DeclaredCells | undefined {
  if (overrides.type === "date") return declaredDates(stats, overrides.dateFormat, type.formats);
  if (overrides.type !== "number" && overrides.type !== "integer") return undefined;
  return declaredNumbers(stats, markRuleOf(overrides, delimiter === ";"), type.formats);
}

function cellsOf(stats: ColumnStats, overrides: Overrides, type: InferredType, peers: Peers | undefined): CellType {
  if (overrides.type !== undefined) return { ...textCells(stats), isDeclared: true };
  if (overrides.types === "text") return { ...textCells(stats), isDeclared: true, keepEmpty: true };
  return peers ? cellsAmong(stats, type, overrides, peers.all) : inferredCells(stats, type, overrides);
}

/**
 * The schema of a file, given the overrides for each of its columns. If the file is read as one with others, `dialects`
 * are the statistics of them all.
 */
export function inferSchema(
  file: FileStats,
  allOverrides: readonly Overrides[],
  dialects?: readonly FileStats[],
): ColumnSchema[] {
  const { columns, delimiter } = file;
  const fileMark = inferFileMark(file);
  const alike = dialects?.find((each) => isSameDialect(each, file)) ?? file;
  const dialectMark = dialects ? inferFileMark(alike) : fileMark;
  const allPeers = dialects && peersOf(file, alike, dialects);

  return columns.map(([name, stats], index) => {
    const overrides = allOverrides[index] ?? {};
    // A declared column is read by its declaration, whatever other files hold.
    const peers = overrides.type === undefined ? allPeers?.[index] : undefined;
    let type = inferInFile(stats, overrides, fileMark);
    if (peers) {
      const theirs = inferInFile(peers.alike, overrides, dialectMark);
      type = inferType(stats, formatsAmong(type.formats, theirs.formats, peers.all, delimiter));
    }
    const declared = declaredColumn(stats, overrides, type, delimiter);
    const cells = cellsOf(stats, overrides, type, peers);
    const isAmbiguous = cells.kind === "text" && !cells.isDeclared && type.formats.decimal?.isAmbiguous === true;
    return {
      name,
      meaning: type.meaning,
      hasFractions: type.numbers.scale > 0,
      isKeptAsText: isAmbiguous && DECIMAL_MARKS.every((mark) => numberCells(peers?.all ?? stats, mark)),
      formats: declared?.formats ?? type.formats,
      cells,
      words: wordsIn(peers?.all ?? stats),
      isPartial: stats.some(({ kind }) => kind === "skipped"),
      declared,
    };
  });
}
