// What people put above their data: titles, notes and the header. The same rules hold in every format.
import { type HeaderMatcher, matcherOf } from "../../columns/headers.ts";
import type { InputOptions } from "../options.ts";
import {
  filledIn,
  hasNoValue,
  isComment,
  isFilled,
  isValue,
  isWord,
  isYear,
  type TextRow,
  valueColumns,
} from "./rows.ts";
import type { FormatContext } from "../context.ts";
import { text } from "../../values/problems/text.ts";
import { fix } from "../../values/problems/problem.ts";

export interface HeadRow extends TextRow {
  /** In a sheet, the last column of each of its merged cells. */
  readonly mergeEnds?: readonly number[];
}

/** The first rows of a file or sheet that come after `skip` lines, and how many cells most of them have. */
interface Sample {
  readonly rows: readonly HeadRow[];
  readonly skip: number;
  readonly width: number;
}

export interface Heading {
  /** The header's cells as they are; made up when the file has none. */
  readonly cells: readonly string[];
  /** Whether the cells come from the file. */
  readonly isInFile: boolean;
  /** How many lines come before the data. */
  readonly skip: number;
  /** How many rows of titles and notes are among those lines. */
  readonly titles: number;
}

const MOST_TITLE_ROWS = 30;
const MOST_CONTROL_ROWS = 2;
const UNIT_SIGN = /^\s*[[(]?[$€£¥%°#][)\]]?\s*$/;
const ADDRESS = /^\s*([^\s@]+@[^\s@]+\.\w+|https?:\/\/\S+)\s*$/;

/** Whether a row has words above columns of values. */
function namesValues(row: TextRow, below: readonly TextRow[]): boolean {
  return hasNoValue(row) && valueColumns(below, row.cells.length).some((column) => isWord(row.cells[column]));
}

/** `Stock list, March` is a sentence that has the delimiter in it, when the row below is not spaced like it. */
function isSentence(row: TextRow, next: TextRow): boolean {
  const isSpaced = ({ cells }: TextRow): boolean =>
    cells.length > 1 && cells.slice(1).every((cell) => /^ \S/.test(cell));
  return isSpaced(row) && !next.cells.some((cell) => cell.startsWith(" "));
}

/** How many cells a full row has filled. */
function usualFill(rows: readonly TextRow[], width: number): number {
  return Math.min(width, Math.max(...rows.slice(0, 2 * MOST_TITLE_ROWS).map(filledIn)));
}

/** Whether the row at `index` is the header, when no row above it has more than `fullest` cells filled. */
function isHeaderBelowTitles(rows: readonly TextRow[], index: number, fullest: number, usual: number): boolean {
  const row = rows[index] as TextRow;
  const before = rows[index - 1] as TextRow;
  const isFuller = filledIn(row) > fullest && filledIn(row) > usual / 2 && row.cells.length >= usual;
  if (!isFuller) return false;
  const isApart = row.line > before.line + before.lineCount;
  const isAboveValues = namesValues(row, rows.slice(index + 1));
  // A header may leave its first cell empty, so what starts further right is a title only on good evidence.
  if (!isFilled(rows[0]?.cells[0])) return fullest <= usual / 2 && hasNoValue(row) && (isAboveValues || isApart);
  const isNarrow = rows.slice(0, index).every((title) => title.cells.length < usual && filledIn(title) === 1);
  const isBelowPlainTitles = fullest === 1 && (isApart || isNarrow) && !isValue(row.cells[0] ?? "");
  if (!hasNoValue(row) && !isBelowPlainTitles) return false;
  if (isNarrow || (isApart && fullest <= usual / 2)) return true;
  return isAboveValues && (isApart || fullest <= Math.max(usual / 2, 1) || before.cells.length < usual);
}

function headerIndex(rows: readonly TextRow[], width: number): number {
  const usual = usualFill(rows, width);
  let fullest = 0;
  for (const [index, row] of rows.slice(0, MOST_TITLE_ROWS).entries()) {
    if (index > 0 && isHeaderBelowTitles(rows, index, fullest, usual)) return index;
    const next = rows[index + 1];
    fullest = Math.max(fullest, next && isSentence(row, next) ? 1 : filledIn(row));
    if (fullest >= usual) break;
  }
  return 0;
}

/** Where a header of `count` rows starts: together they name every column, and no further names follow. */
function tallHeaderIndex(rows: readonly TextRow[], width: number, count: number): number {
  const usual = usualFill(rows, width);
  const start = rows.slice(0, MOST_TITLE_ROWS).findIndex((first, index) => {
    const block = rows.slice(index, index + count);
    const [next, ...rest] = rows.slice(index + count);
    const isTitle = filledIn(first) === 1 && isFilled(first.cells[0]);
    const isFollowedByNames = next !== undefined && namesValues(next, rest);
    return !isTitle && joinedNames(block).filter(isFilled).length >= usual && !isFollowedByNames;
  });
  return start < 0 || !rows.slice(start + 1, start + count).every(hasNoValue) ? 0 : start;
}

/** A name above several columns is written once, over the first of them. */
function spreadRight({ cells, mergeEnds }: HeadRow, below: readonly TextRow[], width: number): string[] {
  const spread: string[] = [];
  let group = "";
  for (let column = 0; column < width; column++) {
    const hasNameBelow = below.some((row) => isFilled(row.cells[column]));
    const own = cells[column]?.trim() ?? "";
    if (own !== "" || !hasNameBelow) group = hasNameBelow ? own : "";
    spread.push(own || group);
    if (mergeEnds?.includes(column)) group = "";
  }
  return spread;
}

function joinedNames(block: readonly TextRow[]): string[] {
  const width = Math.max(...block.map(({ cells }) => cells.length));
  const levels = block.map((row, level) => spreadRight(row, block.slice(level + 1), width));
  return Array.from({ length: width }, (_, column) => {
    const parts = levels.map((cells) => cells[column] as string).filter(isFilled);
    // A cell that is merged downwards stands in each of its rows.
    return parts.filter((part, level) => part !== parts[level - 1]).join(" ");
  });
}

/**
 * The index of the header row, found by the names that the recipe declares. One chance match in a data row is not
 * enough.
 */
function namedIndex(rows: readonly TextRow[], headerRows: number, usual: number, declared: HeaderMatcher): number {
  const counts = rows.map(({ cells }, index) =>
    declared.countIn(headerRows > 1 ? joinedNames(rows.slice(index, index + headerRows)) : cells),
  );
  const most = Math.max(0, ...counts);
  const isEnough = most > 1 || most === declared.columns.length;
  return isEnough && most > (counts[usual] ?? 0) ? counts.indexOf(most) : usual;
}

function looksLikeData({ cells }: TextRow, below: readonly TextRow[]): boolean {
  const isDatum = (cell: string): boolean => isValue(cell) && !isYear(cell);
  if (below.length === 0) return cells.some((cell) => isDatum(cell) || ADDRESS.test(cell));
  const columns = valueColumns(below, cells.length);
  // A row of data may leave some of those columns empty, as one of debit and credit always is.
  if (columns.length > 0) return cells.some(isDatum) && !columns.some((column) => isWord(cells[column]));
  // In a table of words alone, a name is seldom among its own column's values, nor an address as they are.
  const others = cells.length === 1 ? below : below.filter((row) => row.cells.join() !== cells.join());
  const isLike = (name: string, cell = ""): boolean => cell === name || (ADDRESS.test(name) && ADDRESS.test(cell));
  return cells.some((name, column) => isFilled(name) && others.some((row) => isLike(name, row.cells[column])));
}

function looksLikeMoreNames(header: TextRow, [second, ...rest]: readonly TextRow[]): boolean {
  const isRepeat = ({ cells }: TextRow): boolean => cells.join() === header.cells.join();
  if (second === undefined || second.cells.length < 2 || isRepeat(second) || !hasNoValue(second)) return false;
  const sequels = rest.filter((row) => !isRepeat(row));
  const columns = sequels.length > 1 ? valueColumns(sequels, second.cells.length) : [];
  const isName = (column: number): boolean =>
    isWord(second.cells[column]) || UNIT_SIGN.test(second.cells[column] ?? "");
  // A row of units has nothing under the names of labels and dates.
  const isUnits = !isFilled(second.cells[0]) && columns.some(isName);
  return columns.length > 0 && (isUnits || columns.every(isName));
}

/** The header of a table that comes straight after a control block, which has names and values of its own. */
function headerBelowBlock(below: readonly TextRow[]): TextRow | undefined {
  return below.slice(0, MOST_CONTROL_ROWS + 1).find((row, index) => {
    const hasValuesAbove = valueColumns(below.slice(0, index), row.cells.length).length > 1;
    const rest = below.slice(index + 1);
    const isAsWide = row.cells.length === rest[0]?.cells.length;
    return hasValuesAbove && isAsWide && row.cells.every(isWord) && namesValues(row, rest);
  });
}

function warnOfAmbiguousHeader(header: TextRow, below: readonly TextRow[], { warn }: FormatContext): void {
  if (looksLikeData(header, below)) {
    warn(
      "header-doubt",
      `line ${header.line} was taken as the header, but it looks like data. If the file has no header, set input.header to false or to the names.`,
      {
        line: header.line,
        fixes: [fix("Read it as data", "input.header", false), fix("Keep it as the header", "input.header", true)],
      },
    );
  }
  const later = headerBelowBlock(below);
  const isOtherHeader = later !== undefined && later.cells.join() !== header.cells.join();
  if (isOtherHeader && later.line === (below[below.indexOf(later) - 1] as TextRow).line + 1) {
    warn(
      "header-doubt",
      text`${{ line: later.line }} was read as data, but it looks like names. If it is the header, set input.skip to ${String(later.line - 1)}.`,
      { fixes: [fix("Take it as the header", "input.skip", later.line - 1)] },
    );
  }
  const line = below[0]?.line ?? 0;
  if (looksLikeMoreNames(header, below)) {
    warn(
      "header-doubt",
      text`${{ line }} was read as data, but it looks like names. If it is a second header row, set input.headerRows to 2; if it is the header, set input.skip to ${line - 1}.`,
      {
        fixes: [
          fix("Read two header rows", "input.headerRows", 2),
          fix("Take it as the header", "input.skip", line - 1),
        ],
      },
    );
  }
}

export function warnOfTitles(headerLine: number, { warn }: FormatContext): void {
  warn(
    "title-skipped",
    text`the header was found on ${{ line: headerLine }}, and the text above it was passed over. Set input.skip to choose.`,
    { fixes: [fix("Skip the lines above the header", "input.skip", headerLine - 1)] },
  );
}

export function findHeading(sample: Sample, options: InputOptions, context: FormatContext): Heading {
  const { skip, width } = sample;
  const { header = true, headerRows = 1 } = options;
  const rows = sample.rows.filter((row) => filledIn(row) > 0 && !isComment(row, options));
  if (header !== true) {
    const cells = header || Array.from({ length: rows.length > 0 ? width : 0 }, (_, index) => `column_${index + 1}`);
    return { cells, isInFile: false, skip, titles: 0 };
  }
  const mayHaveTitles = options.skip === undefined && width > 1;
  const findStart = headerRows > 1 ? tallHeaderIndex : headerIndex;
  const usual = mayHaveTitles ? findStart(rows, width, headerRows) : 0;
  const declared = options.declared && matcherOf(options.declared);
  const titles = declared && options.skip === undefined ? namedIndex(rows, headerRows, usual, declared) : usual;
  const block = rows.slice(titles, titles + headerRows);
  const first = block[0];
  const last = block.at(-1);
  if (first === undefined || last === undefined) return { cells: [], isInFile: false, skip, titles };
  if (titles > 0) warnOfTitles(first.line, context);
  const cells = headerRows > 1 ? joinedNames(block) : first.cells;
  declared?.refuseRepeats(cells);
  const isNamed = (declared?.countIn(cells) ?? 0) > 0;
  const isStated = isNamed || (options.header ?? options.headerRows) !== undefined;
  if (first.fault) {
    const message = text`in the header on ${{ line: first.line }}, ${first.fault}, so its quotes were kept in the names`;
    context.warn("header-doubt", message);
  } else if (!isStated) warnOfAmbiguousHeader(first, rows.slice(titles + 1), context);
  return { cells, isInFile: true, skip: last.line + last.lineCount - 1, titles };
}
