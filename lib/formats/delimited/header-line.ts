// The header of a delimited file. A slip in it would misname every row, so where all the rows agree on their number of
// cells and the header does not, it is corrected to fit them, with a warning.
import type { Details } from "../../values/problems/problem.ts";
import { text, type Text } from "../../values/problems/text.ts";
import type { FormatContext } from "../context.ts";
import { findHeading, type Heading, warnOfTitles } from "../layout/heading.ts";
import { hasNoValue, isFilled, isWord, valueColumns } from "../layout/rows.ts";
import type { InputOptions } from "../options.ts";
import type { Sniffed } from "./dialect.ts";
import { type Dialect, isBlank, type Row, rowsOf } from "./records.ts";

/** Returns the corrected header and a description of the correction, or undefined if it does not apply. */
type Correction = (
  header: Row,
  rows: readonly Row[],
  dialect: Dialect,
) => [cells: string[], how: Text, details?: Details] | undefined;

const widthOf = (rows: readonly Row[]): number => rows[0]?.cells.length ?? 0;

const strayQuote: Correction = ({ fault, cells, line }) => {
  if (!fault) return undefined;
  const names = cells.map((cell) => /^"([^"]*)"$/.exec(cell)?.[1] ?? cell);
  return [names, text`in the header on ${{ line }}, ${fault}, so that quote was kept in its name`];
};

const spacesBetweenNames: Correction = (header, rows, dialect) => {
  if (header.cells.length > 1 || widthOf(rows) < 3) return undefined;
  const [spaced] = rowsOf([[header.text, "\n"]], { ...dialect, delimiter: " " });
  const how = text`the header on ${{ line: header.line }} has spaces where the rows have ${JSON.stringify(dialect.delimiter)}, so it was parted at those`;
  return spaced?.cells.every(isWord) ? [spaced.cells, how] : undefined;
};

const doubledSeparator: Correction = ({ cells, line }, rows) => {
  const isInside = cells.every((cell, column) => isFilled(cell) || (column > 0 && column < cells.length - 1));
  const names = cells.filter(isFilled);
  if (!isInside || cells.length !== widthOf(rows) + 1) return undefined;
  return [
    names,
    text`the header on ${{ line }} has an empty name for which no row has a cell, so that name was dropped`,
  ];
};

/** R writes a table so: each row starts with its own name. */
const rowNames: Correction = ({ cells, line }, rows) => {
  const isLastUsed = rows.every((row) => isFilled(row.cells.at(-1)));
  const areNames = new Set(rows.map((row) => row.cells[0])).size === rows.length;
  const isLikeR = rows.every(({ quotedCells }) => quotedCells > 0) || !valueColumns(rows, widthOf(rows)).includes(0);
  if (!isLastUsed || !areNames || !isLikeR || cells.length < 2) return undefined;
  const how = text`the header on ${{ line }} has one name fewer than every row has cells, so the first column was taken to have none`;
  return [
    ["", ...cells],
    text`${how}. If that is wrong, set input.skip to ${line} and input.header to the names.`,
    { option: "input.skip" },
  ];
};

const CORRECTIONS = [strayQuote, spacesBetweenNames, doubledSeparator, rowNames];

/** Whether the first line is names separated by spaces. If data comes next, that line is the header and not a title. */
function startsWithSpacedNames([first, ...rows]: readonly Row[], dialect: Dialect): boolean {
  if (first === undefined || rows[0] === undefined || hasNoValue(rows[0])) return false;
  return spacesBetweenNames(first, rows, dialect)?.[0].length === widthOf(rows);
}

export function delimitedHeading(sniffed: Sniffed, options: InputOptions, context: FormatContext): Heading {
  const warnings: Parameters<FormatContext["warn"]>[] = [];
  const filled = sniffed.rows.filter(({ cells }) => !isBlank(cells));
  const effective = startsWithSpacedNames(filled, sniffed.dialect) ? { skip: sniffed.skip, ...options } : options;
  const heading = findHeading(sniffed, effective, { ...context, warn: (...warning) => void warnings.push(warning) });
  const header = heading.isInFile && (options.headerRows ?? 1) === 1 ? filled[heading.titles] : undefined;
  if (sniffed.isBelowNotes && heading.titles === 0) warnOfTitles(filled[0]?.line ?? 0, context);

  const rows = filled.filter(({ line, fault }) => line > heading.skip && !fault);
  const doRowsAgree = rows.length > 1 && rows.every(({ cells }) => cells.length === widthOf(rows));
  const isMisfit = header && doRowsAgree && (header.fault || header.cells.length !== widthOf(rows));
  const corrections = isMisfit ? CORRECTIONS.map((correct) => correct(header, rows, sniffed.dialect)) : [];
  const corrected = corrections.find((each) => each?.[0].length === widthOf(rows));
  for (const [code, ...rest] of warnings) if (!corrected || code !== "header-doubt") context.warn(code, ...rest);
  if (corrected === undefined) return heading;
  context.warn("header-doubt", corrected[1], corrected[2]);
  return { ...heading, cells: corrected[0] };
}
