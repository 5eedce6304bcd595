// How a column of cells is held. The cells stay text, as they were written. If all of them are plain numbers, or dates in
// one format, the column says so here, and they are converted with no further check.
import { type Item, Spelled } from "../values/item.ts";
import type { InferredType } from "./column-type.ts";
import { ISO } from "./dates.ts";
import { ambiguityOf } from "./formats.ts";
import { isMissing, trimSpaces } from "./missing.ts";
import { type DecimalMark, MOST_SIGNIFICANT_DIGITS, NUMBER_LIKE } from "./numbers.ts";
import { parseDate, parserFor } from "./parse.ts";
import { cellCount, type CellGroup, type ColumnStats, isFilled } from "./stats.ts";

export interface NumberCells {
  readonly kind: "number";
  readonly decimal: DecimalMark;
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
  /** A `strptime` format, or `iso`. */
  readonly format: string;
  /** Whether the cells hold a time of day too. */
  readonly time: boolean;
  /** A cell names its time zone. */
  readonly zoned?: boolean;
  /** Set when day and month could be either way round: a cell that shows it. `format` then only gives the layout. */
  readonly ambiguous?: string;
  /** A cell is one of `MISSING_MARKERS`. */
  readonly markers?: boolean;
}

/** Any other column. Amounts, and numbers beside a `tbd`, are among these. */
export interface TextCells {
  readonly kind: "text";
  /** Some cell is a plain number. */
  readonly numbers?: boolean;
  /** False only when no cell is one of `MISSING_MARKERS` or holds only spaces. */
  readonly markers?: boolean;
  /** False only when no cell may be a date. */
  readonly dates?: boolean;
  /** The recipe says that it is text, so it is never read as anything else. */
  readonly isDeclared?: boolean;
  /** False only when no cell starts with `=`, `+`, `-`, `@`, a tab or a carriage return. */
  readonly formulas: boolean;
  /** An empty cell is the empty text and not null, as under `types: text`. */
  readonly keepEmpty?: boolean;
}

export type CellType = NumberCells | DateCells | TextCells | { readonly kind: "empty" };

const hasMarkers = (stats: ColumnStats): boolean => stats.some(({ kind }) => kind === "marker");

export const isPlainNumber = ({ numbers }: CellGroup): boolean =>
  [numbers?.["."]?.form, numbers?.[","]?.form].includes("plain");

export function textCells(stats: ColumnStats): TextCells {
  return {
    kind: "text",
    numbers: stats.some(isPlainNumber),
    markers: stats.some((cell) => cell.kind === "marker" || (cell.kind === "blank" && cell.isPadded)),
    dates: stats.some((cell) => cell.kind === "skipped" || cell.formats),
    formulas: stats.some((cell) => cell.startsFormula),
  };
}

/** Undefined unless all the filled cells are plain numbers under this mark. */
export function numberCells(stats: ColumnStats, decimal: DecimalMark): NumberCells | undefined {
  const filled = stats.filter(isFilled);
  if (!filled.every(({ numbers }) => numbers?.[decimal]?.form === "plain")) return undefined;
  const widest = (part: 0 | 1, least: number): number =>
    Math.max(least, ...filled.map(({ widths }) => widths[decimal][part]));
  return {
    kind: "number",
    decimal,
    thousands: [...new Set(filled.map(({ numbers }) => numbers?.[decimal]?.thousands))].sort().join(""),
    digits: widest(0, 1),
    scale: widest(1, 0),
    long: filled.some(({ isLong }) => isLong),
    markers: hasMarkers(stats),
    padded: stats.some(({ isPadded }) => isPadded),
  };
}

/** Undefined unless all the filled cells are dates in this format. Nanoseconds need a wider type. */
export function dateCells(stats: ColumnStats, format: string): DateCells | undefined {
  const filled = stats.filter(isFilled);
  if (!filled.every(({ formats, precision }) => formats?.includes(format) && !precision)) return undefined;
  const time = filled.some(({ hasTime }) => hasTime);
  return { kind: "date", format, time, zoned: filled.some(({ hasZone }) => hasZone), markers: hasMarkers(stats) };
}

/** Whether cells that are held as text are numbers with no unit, some of them in scientific notation. */
export function areScientific(stats: ColumnStats): boolean {
  const filled = stats.filter(isFilled);
  return (
    filled.some(({ isScientific }) => isScientific) && filled.every((cell) => cell.isScientific ?? isPlainNumber(cell))
  );
}

/** Whether these are days or times in ISO 8601 with no zone, which a date type holds with nothing lost. */
export function areLocalIsoDates(cells: CellType | undefined): boolean {
  return cells?.kind === "date" && cells.format === ISO && !cells.zoned;
}

/** The cells of a column that no recipe declares. */
export function inferredCells(
  stats: ColumnStats,
  { meaning, numbers, dates, formats }: InferredType,
  known: { decimal?: DecimalMark; dateFormat?: string },
): CellType {
  const text = textCells(stats);
  if (meaning === "missing") return text.markers ? text : { kind: "empty" };
  if (meaning === "date") {
    const format = dates.format ?? ISO;
    const cells = [known.dateFormat ?? format, ISO].includes(format) ? dateCells(stats, format) : undefined;
    return cells ? { ...cells, ambiguous: ambiguityOf(formats.date) } : text;
  }
  const areAllNumbers = numbers.count === cellCount(stats.filter(isFilled)) && !formats.decimal?.isAmbiguous;
  const cells = areAllNumbers ? numberCells(stats, numbers.decimal) : undefined;
  if (cells === undefined) return text;
  const showsMark = cells.scale > 0 || /[ .,]/.test(cells.thousands);
  return showsMark ? cells : { ...cells, decimal: known.decimal ?? "." };
}

/** Whether a cell could stand in a column of this type. */
export function fitsType(cell: string, type: CellType): boolean {
  const text = trimSpaces(cell);
  if (isMissing(text)) return true;
  if (type.kind === "number") return parserFor({ type: "number", decimal: type.decimal }).parse(text)?.isPlain === true;
  return type.kind !== "date" || parseDate(text, type.format) !== undefined;
}

function numberCell(cell: string, { decimal, long, thousands }: NumberCells): Item {
  if (!long && thousands === "" && cell.length <= MOST_SIGNIFICANT_DIGITS) {
    const number = Number(cell);
    if (Number.isFinite(number) && String(number) === cell) return number;
  }
  const parsed = parserFor({ type: "number", decimal }).parse(trimSpaces(cell))?.numeral;
  if (parsed === undefined) return new Spelled("null", "", cell);
  const numeral = parsed.includes(".") ? parsed.replace(/\.?(?<!0)0*$/, "") : parsed;
  const isAsJavaScript = !long && numeral === cell && String(Number(cell)) === cell;
  return isAsJavaScript ? Number(cell) : new Spelled(long ? "digits" : "number", numeral, cell);
}

export const IS_NUMBER_LIKE = new RegExp(`^${NUMBER_LIKE}$`);

export function cellItem(cell: string, type: CellType): Item {
  if (cell === "") return type.kind === "text" && type.keepEmpty ? cell : null;
  if (type.kind === "number") return numberCell(cell, type);
  if (type.kind === "text" && type.numbers && !type.isDeclared && IS_NUMBER_LIKE.test(cell))
    return new Spelled("cell", "", cell);
  if (type.kind !== "date") return cell;
  if (type.format === ISO) return type.markers && isMissing(trimSpaces(cell)) ? new Spelled("null", "", cell) : cell;
  const date = parseDate(trimSpaces(cell), type.format);
  if (date === undefined) return new Spelled("null", "", cell);
  return new Spelled("date", type.ambiguous === undefined ? `${date.iso}${date.zone ?? ""}` : "", cell);
}
