// What a recipe says about types and formats, as overrides of what would be inferred: `input` options and
// `columns`. A declared column reads each cell by itself, so that no other cell can change its value.
import { writtenOut } from "../values/numeral.ts";
import type { SchemaColumn } from "../values/report.ts";
import { DATE_FORMATS, isCustomary, ISO, orderOf } from "./dates.ts";
import { type Format, type Formats, isReliedOn, mergeFormats } from "./formats.ts";
import type { DecimalMark } from "./numbers.ts";
import { datesIn, parserFor } from "./parse.ts";
import { type CellTraits, numberTraits } from "./traits.ts";

/** The `input` options that are about values. They hold in every step. */
export interface ValueOptions {
  readonly decimal?: DecimalMark;
  readonly dateFormat?: string;
  readonly types?: "infer" | "text";
}

/** An entry of `columns`. */
export interface DeclaredType {
  readonly type: SchemaColumn["type"];
  readonly decimal?: DecimalMark;
  readonly format?: string;
}

/** All that the recipe says about one column. */
export interface Overrides extends ValueOptions {
  readonly type?: DeclaredType["type"];
  /** The decimal mark is the column's own, so that other columns cannot contradict it. */
  readonly hasOwnDecimal?: boolean;
}

export function overridesOf({ decimal, dateFormat, types }: ValueOptions, column?: DeclaredType): Overrides {
  if (column === undefined) return { decimal, dateFormat, types };
  const hasOwnDecimal = column.decimal !== undefined;
  return {
    type: column.type,
    decimal: column.decimal ?? decimal,
    dateFormat: column.format ?? dateFormat,
    hasOwnDecimal,
  };
}

export function declaredFormats({ decimal, dateFormat }: ValueOptions): Formats {
  return {
    decimal: decimal && { value: decimal, source: "declared" },
    date: dateFormat === undefined ? undefined : { value: dateFormat, source: "declared" },
  };
}

/** The format in which a recipe writes some text. Any cell may rely on it, so it stands as its own `example`. */
export function computedFormat<Value extends string>(value: Value): Format<Value> {
  return { value, source: "declared", basis: "computed", example: value };
}

/** How Sluice itself writes a number or a date as text. */
export const COMPUTED_FORMATS: Formats = {
  decimal: computedFormat("."),
  date: { value: ISO, source: "declared", basis: "computed" },
};

/**
 * The formats of cells once printed numbers may stand among them. If some of the cells rely on a decimal comma, `1.125`
 * could be either and has no value. Otherwise it is probably a printed one.
 */
export function besidePoints(formats: Formats): Formats {
  const { decimal } = formats;
  if (decimal?.value !== ",") return formats;
  const point = computedFormat(".");
  return isReliedOn(decimal)
    ? mergeFormats(formats, { decimal: point })
    : { ...formats, decimal: { ...point, source: "guessed" } };
}

/** Where these are written, a comma separates thousands. */
const POINT_CURRENCIES = ["USD", "GBP", "JPY", "INR", "CAD", "AUD", "NZD", "HKD", "SGD", "CNY"];

export const hasPointCurrency = ({ currency = "" }: Pick<CellTraits, "currency">): boolean =>
  POINT_CURRENCIES.includes(currency);

/**
 * How a declared number finds its decimal mark. If none is declared, each cell must show its own. `1.234` shows none: under
 * `own` it has a point, as in JSON, and under `strict` it is rejected.
 */
export type MarkRule = DecimalMark | "own" | "strict";

/** Among integers, or in a file separated by semicolons, `1.234` is as likely to be a thousand. */
export function markRuleOf({ decimal, type }: Overrides, hasSemicolons: boolean): MarkRule {
  return decimal ?? (hasSemicolons || type === "integer" ? "strict" : "own");
}

export const AMBIGUOUS = "?";

/** The mark with which a declared column reads a cell; undefined if the cell is no number. */
export function markOfCell(cell: Omit<CellTraits, "kind">, rule: MarkRule): DecimalMark | typeof AMBIGUOUS | undefined {
  const { numbers = {}, ambiguousMark, currency } = cell;
  if (rule === "." || rule === ",") return numbers[rule] && rule;
  if (ambiguousMark === undefined) return numbers["."] ? "." : numbers[","] && ",";
  const hasPoint = currency === undefined ? rule === "own" && ambiguousMark === "." : hasPointCurrency(cell);
  return hasPoint ? "." : AMBIGUOUS;
}

/** The number in a cell of a declared column, with a point and no exponent; `AMBIGUOUS`; or null when there is none. */
export function numeralOfCell(trimmed: string, rule: MarkRule): string | null {
  const decimal = rule === "." || rule === "," ? rule : markOfCell(numberTraits(trimmed)[0], rule);
  if (decimal === undefined || decimal === AMBIGUOUS) return decimal ?? null;
  const number = parserFor({ type: "number", decimal, takesLeadingZeros: true }).parse(trimmed);
  return number ? writtenOut(number.numeral) : null;
}

/** The formats that no one could take for another day. `13/04/2026` is not among them, as tomorrow's `03/05` is not. */
const UNAMBIGUOUS_FORMATS = DATE_FORMATS.filter((format) => orderOf(format) === undefined || isCustomary(format));

/** The formats that a declared date takes, in the order in which they are tried. Typed files hold dates in ISO 8601. */
export const acceptedFormats = (format: string | undefined): readonly string[] =>
  format === undefined ? UNAMBIGUOUS_FORMATS : [format, ISO];

/** The date that a declared column would read in a text, in ISO 8601. */
export function dateOfCell(trimmed: string, format: string | undefined): string | undefined {
  const [, date] = datesIn(trimmed, format).find(([each]) => acceptedFormats(format).includes(each)) ?? [];
  return date && `${date.iso}${date.zone ?? ""}`;
}
