// A row of a table in any format, as text, and what its cells look like.
import { datesIn } from "../../schema/parse.ts";
import type { InputOptions } from "../options.ts";

export interface TextRow {
  /** Where it starts, from 1. */
  readonly line: number;
  readonly lineCount: number;
  readonly cells: readonly string[];
  /** Its first line as it stands in the file, where it has one. */
  readonly text?: string;
  /** Why its quotes make no sense. */
  readonly fault?: string;
}

const AMOUNT = /^\(?[-+]?[$€£]? ?-?\d[\d.,:/ '\u00a0-]*[%€]?\)?$/;
const NO_VALUE = /^(#?n\/?a|nan|null|none|nil|tb[acd]|unknown|missing|pending|#\w+[!?])$/i;

export const isFilled = (cell: string | undefined): boolean => cell !== undefined && cell.trim() !== "";

export const filledIn = ({ cells }: TextRow): number => cells.filter(isFilled).length;

export const isYear = (cell: string): boolean => /^(19|20)\d\d$/.test(cell.trim());

/** A number, amount, time or date: seldom a field's name. */
export function isValue(given: string): boolean {
  const cell = given.trim();
  if (AMOUNT.test(cell)) return true;
  return cell.length < 40 && /\d{4}/.test(cell) && datesIn(cell).length > 0;
}

/** Whether a cell could name a field: it has a letter, and does not just say that a value is missing. */
export function isWord(cell = ""): boolean {
  return /\p{L}/u.test(cell) && !NO_VALUE.test(cell.trim()) && !isValue(cell);
}

/** Whether no cell is a number or a date. Years do not count, as they often head columns. */
export const hasNoValue = ({ cells }: TextRow): boolean => cells.every((cell) => !isValue(cell) || isYear(cell));

/** How many rows a column is judged by. */
export const JUDGED_ROWS = 20;

/** The columns in which the rows hold only values. */
export function valueColumns(rows: readonly TextRow[], width: number): number[] {
  const sample = rows.filter(({ cells }) => cells.length >= width).slice(0, JUDGED_ROWS);
  return [...Array(width).keys()].filter((column) => {
    const cells = sample.map((row) => row.cells[column] as string).filter(isFilled);
    return cells.length > 0 && cells.every(isValue);
  });
}

export function isComment({ text, cells }: TextRow, { comment }: InputOptions): boolean {
  return comment !== undefined && (text ?? cells.find(isFilled) ?? "").startsWith(comment);
}
