// The type of a column of an untyped format, decided by all of its rows. Its cells stay text until a step needs more.

export interface NumberCells {
  readonly kind: "number";
  readonly decimal: "." | ",";
  /** The characters that stand between thousands; empty when none does. */
  readonly thousands: string;
  /** The most digits before the decimal mark, and after it. */
  readonly digits: number;
  readonly scale: number;
  /** A cell has over 15 significant digits, so JSON gets the whole column as strings. */
  readonly long: boolean;
  /** A cell is one of `MISSING_MARKERS`. */
  readonly markers: boolean;
  /** A cell has spaces around it, or holds only spaces (which is null). */
  readonly padded: boolean;
}

export interface DateCells {
  readonly kind: "date";
  /** A `strptime` format that DuckDB reads every filled cell with, once trimmed; `iso` when a cast does. */
  readonly format: string;
  /** Whether the cells hold a time of day too. */
  readonly time: boolean;
  /** A cell names its time zone. */
  readonly zoned?: boolean;
  /** Set when day and month could be either way round: a cell that shows it. `format` is then only a guess. */
  readonly ambiguous?: string;
  /** A cell is one of `MISSING_MARKERS`. */
  readonly markers?: boolean;
}

/** Any other column. What it means is settled only when a step needs to know (table/reading/read.ts). */
export interface TextCells {
  readonly kind: "text";
  /** Some cell is a plain number. */
  readonly numbers?: boolean;
  /** False only when no cell is one of `MISSING_MARKERS` or holds only spaces. */
  readonly markers?: boolean;
  /** The decimal mark that the rest of the file speaks for. */
  readonly decimal?: "." | ",";
  /** The recipe says that it is text, so it is never read as anything else. */
  readonly isDeclared?: boolean;
  /** Set when the cells are numbers that can be read in two ways (`1,234`): a cell that shows it. */
  readonly ambiguous?: string;
  /** False only when no cell starts with `=`, `+`, `-`, `@`, a tab or a carriage return. */
  readonly formulas: boolean;
  /** An empty cell is the empty text and not null, as under `types: text`. */
  readonly keepEmpty?: boolean;
}

/** No cell is filled. */
export interface EmptyCells {
  readonly kind: "empty";
}

export type CellType = NumberCells | DateCells | TextCells | EmptyCells;
