// From evidence to types, and from cells to items.
import { isDeclared } from "../../columns/headers.ts";
import type { CellType, DateCells, NumberCells, TextCells } from "../../values/cell-type.ts";
import { ISO, isCustomary, readDate } from "../../values/cells/dates.ts";
import { isMissing, trimSpaces } from "../../values/cells/missing.ts";
import { type DecimalMark, MOST_SIGNIFICANT_DIGITS, NUMBER_LIKE, readNumber } from "../../values/cells/numbers.ts";
import { type Item, Spelled } from "../../values/item.ts";
import type { InputOptions } from "../options.ts";
import type { FormatContext } from "../context.ts";
import type { Evidence } from "./evidence.ts";

const MARKS = [".", ","] as const;
const fits = (evidence: Evidence, mark: DecimalMark): boolean =>
  evidence[mark].digits > 0 && evidence[mark].misfit === null;

/** The decimal mark of the columns that can be read in only one way, when they agree. */
function provenMark(columns: readonly Evidence[]): DecimalMark | undefined {
  const proves = (mark: DecimalMark, other: DecimalMark): boolean =>
    columns.some((column) => fits(column, mark) && !fits(column, other) && column[mark].scale > 0);
  const point = proves(".", ",");
  const comma = proves(",", ".");
  return point === comma ? undefined : point ? "." : ",";
}

function numbersOf(evidence: Evidence, decimal: DecimalMark): NumberCells {
  const { digits, scale, long, thousands } = evidence[decimal];
  return {
    kind: "number",
    decimal,
    thousands,
    digits,
    scale,
    long,
    markers: evidence.markers,
    padded: evidence.padded,
  };
}

function datesOf({ dates, twoWayDate, time, zoned, markers }: Evidence): DateCells | undefined {
  const [format] = dates ?? [];
  if (format === undefined) return undefined;
  return {
    kind: "date",
    format,
    time,
    ...(zoned && { zoned }),
    ...(twoWayDate && dates?.[1] && !isCustomary(format) && { ambiguous: twoWayDate }),
    ...(markers && { markers }),
  };
}

interface FileStyle {
  /** Given by the recipe, or proven by some column. */
  readonly mark: DecimalMark | undefined;
  /** Semicolons stand between cells where the comma is the decimal mark. */
  readonly isContinental: boolean;
}

function decideType(evidence: Evidence, options: InputOptions, { mark, isContinental }: FileStyle): CellType {
  const text: TextCells = {
    kind: "text",
    formulas: evidence.formulas,
    numbers: MARKS.some((each) => evidence[each].digits > 0),
    markers: evidence.markers || evidence.padded,
    decimal: mark ?? (isContinental ? "," : undefined),
  };
  if (options.types === "text") return { ...text, keepEmpty: true, isDeclared: true };
  if (evidence.dates === null) return evidence.padded || evidence.markers ? text : { kind: "empty" };
  const dates = datesOf(evidence);
  if (dates) return dates;
  // `555 123 456` and `192.168.100.200` are numbers only where something else says that numbers are grouped so.
  const isCredible = (each: DecimalMark): boolean =>
    !/[ .]/.test(evidence[each].thousands) ||
    evidence[each].scale > 0 ||
    mark === each ||
    (isContinental && each === ",");
  const [first, second] = MARKS.filter(
    (each) => fits(evidence, each) && (options.decimal ?? each) === each && isCredible(each),
  );
  if (first && second && evidence.twoWay !== null)
    return mark ? numbersOf(evidence, mark) : { ...text, ambiguous: evidence.twoWay };
  return first ? numbersOf(evidence, first) : text;
}

/** The columns of one file, or of one batch, are decided together: one may prove another's decimal mark. */
export function decideTypes(columns: readonly Evidence[], options: InputOptions, delimiter?: string): CellType[] {
  const style = { mark: options.decimal ?? provenMark(columns), isContinental: delimiter === ";" };
  return columns.map((evidence) => decideType(evidence, options, style));
}

export function warnAboutTypes(
  names: readonly string[],
  types: readonly CellType[],
  options: InputOptions,
  delimiter: string | undefined,
  { warn }: FormatContext,
): void {
  types.forEach((type, index) => {
    if (isDeclared(names[index], options)) return;
    const field = JSON.stringify(names[index]);
    if ((type.kind === "number" || type.kind === "date") && type.markers)
      warn("missing-marker", `in ${field}, markers such as N/A among the ${type.kind}s count as null`);
    if (type.kind === "text" && type.ambiguous !== undefined) {
      const doubt = `${JSON.stringify(type.ambiguous)} could have a decimal mark or a thousands separator`;
      warn("ambiguous-number", `${field} was kept as text: ${doubt}. Set input.decimal to "." or ",".`);
    }
    if (type.kind === "number" && type.decimal === "," && type.scale > 0 && delimiter !== ";" && !options.decimal) {
      warn(
        "decimal-comma",
        `${field} was read as numbers with a decimal comma. If they are lists, set input.decimal to ".".`,
      );
    }
  });
}

/** Whether a cell could stand in a column of this type. */
export function fitsType(cell: string, type: CellType): boolean {
  const text = trimSpaces(cell);
  if (type.kind === "number") return isMissing(text) || readNumber(text, type.decimal) !== undefined;
  return type.kind !== "date" || isMissing(text) || readDate(text, type.format) !== undefined;
}

/** A filled cell of a column of numbers. */
function numberCell(cell: string, { decimal, long, thousands }: NumberCells): Item {
  if (!long && thousands === "" && cell.length <= MOST_SIGNIFICANT_DIGITS) {
    const number = Number(cell);
    if (Number.isFinite(number) && String(number) === cell) return number;
  }
  const written = readNumber(trimSpaces(cell), decimal);
  if (written === undefined) return new Spelled("null", "", cell);
  const { sign, whole, fraction } = written;
  const numeral = `${sign}${whole}${`.${fraction}`.replace(/\.?(?<!0)0*$/, "")}`;
  return !long && numeral === cell && String(Number(cell)) === cell
    ? Number(cell)
    : new Spelled(long ? "digits" : "number", numeral, cell);
}

const IS_NUMBER_LIKE = new RegExp(`^${NUMBER_LIKE}$`);

export function cellItem(cell: string, type: CellType): Item {
  if (cell === "") return type.kind === "text" && type.keepEmpty ? cell : null;
  if (type.kind === "number") return numberCell(cell, type);
  if (type.kind === "text" && type.numbers && !type.isDeclared && IS_NUMBER_LIKE.test(cell))
    return new Spelled("cell", "", cell);
  if (type.kind !== "date") return cell;
  if (type.format === ISO) return type.markers && isMissing(trimSpaces(cell)) ? new Spelled("null", "", cell) : cell;
  const date = readDate(trimSpaces(cell), type.format);
  return date ? new Spelled("date", type.ambiguous === undefined ? date.iso : "", cell) : new Spelled("null", "", cell);
}
