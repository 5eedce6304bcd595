// What a run says about formats, and the recipe keys that settle them.
import { SluiceError } from "../values/errors.ts";
import { type Details, fix, type Fix, type Warn } from "../values/problems/problem.ts";
import { orderOf, withYearFirst } from "./dates.ts";
import { type Basis, type Format, type Formats, isDoubtful } from "./formats.ts";
import type { ColumnSchema } from "./infer.ts";
import { DECIMAL_MARKS } from "./numbers.ts";

export type FormatKey = "decimal" | "date";

const MARK_NAMES: Record<string, string> = { ".": "a decimal point", ",": "a decimal comma" };

const INPUT_OPTIONS = { decimal: "input.decimal", date: "input.dateFormat" };

/** The formats that a column with this one might have. */
function choicesFor(key: FormatKey, { value, basis }: Pick<Format, "value" | "basis">): string[] {
  if (key === "decimal") return [...DECIMAL_MARKS];
  const swapped = value.replace(/%(-?)([dm])/g, (_, dash: string, letter) => `%${dash}${letter === "d" ? "m" : "d"}`);
  return [value, ...(basis === "short-year" ? [withYearFirst(value)] : orderOf(value) ? [swapped] : [])];
}

function fixesFor(key: FormatKey, choices: readonly string[], option = INPUT_OPTIONS[key]): Fix[] {
  return choices.map((choice) => fix(`Read it ${readAs(key, choice)}`, option, choice));
}

export const markFixes = (): Fix[] => fixesFor("decimal", DECIMAL_MARKS);

const readAs = (key: FormatKey, value: string): string =>
  key === "decimal" ? `with ${MARK_NAMES[value]}` : `as ${value}`;

const advice = (choices: readonly string[], option: string): string =>
  `Set ${option} to ${choices.map((each) => JSON.stringify(each)).join(" or ")}.`;

/** Says that a cell has two values, and how to choose. */
export function ambiguity(key: FormatKey, field: string, example: string, format = "%d/%m/%Y"): [string, Details] {
  const choices = choicesFor(key, { value: format });
  const doubt =
    key === "decimal" ? "could have a decimal mark or a thousands separator" : "could be day or month first";
  return [
    `${JSON.stringify(example)} ${doubt}. ${advice(choices, INPUT_OPTIONS[key])}`,
    { field, fixes: fixesFor(key, choices) },
  ];
}

const CONFLICT = "Values with different formats were put into this field. Cast each before that.";
const IF_COMPUTED: Record<FormatKey, string> = {
  decimal: "Compute the number without making it text.",
  date: "Give a cast step its format.",
};

export function ambiguityError(
  key: FormatKey,
  field: string,
  example: string,
  format: Partial<Format> | undefined,
): SluiceError {
  const code = key === "decimal" ? "ambiguous-number" : "ambiguous-date";
  // No option of the input settles these.
  const cause = format?.isConflict
    ? CONFLICT
    : format?.basis === "computed"
      ? `The recipe made this text. ${IF_COMPUTED[key]}`
      : undefined;
  const [message, details] = cause
    ? [`${JSON.stringify(example)} can be read in two ways. ${cause}`, { field }]
    : ambiguity(key, field, example, format?.value);
  return new SluiceError(code, `in the field ${JSON.stringify(field)}, ${message}`, details);
}

const REASONS: Record<Basis, string> = {
  convention: "as is usual, though other cells speak against that",
  default: "though no cell of the file proves that",
  computed: "though the recipe made that text and may have meant the other",
  delimiter: "only because that is usual with the file's delimiter",
  "outline-numbers": "only because of cells such as 1.1, which may number a list",
  "other-columns": "though other cells of the file speak against that",
  currency: "as the other columns are, though that is unusual for such an amount",
  "other-files": "which only the cells of another file could prove or disprove",
  "short-year": "though its first number could be the year",
};

/** Call this where a value is taken from a cell. `option` is the recipe key that settles it, if not that of `input`. */
export function warnOfFormat(
  warn: Warn,
  field: string,
  formats: Formats,
  key: FormatKey,
  option = INPUT_OPTIONS[key],
): void {
  const format = formats[key];
  if (!isDoubtful(format)) return;
  const { value, example, contradiction, basis = "default", file } = format;
  const read = `in ${JSON.stringify(field)}${file ? ` of ${file}` : ""}, ${JSON.stringify(example)} was read ${readAs(key, value)}`;
  const choices = choicesFor(key, format);
  if (basis === "computed" && contradiction === undefined)
    return warn("guessed-format", `${read}, ${REASONS[basis]}. ${IF_COMPUTED[key]}`, { field });
  if (contradiction === undefined)
    return warn("guessed-format", `${read}, ${REASONS[basis]}. ${advice(choices, option)}`, {
      field,
      fixes: fixesFor(key, choices, option),
    });
  const others = choices.filter((choice) => choice !== value);
  const message = `${read}, as the recipe says, but the file also has ${JSON.stringify(contradiction)}, which does not fit that. Check ${option}.`;
  warn("format-contradicted", message, { field, fixes: fixesFor(key, others, option) });
}

export function warnOfMarkers(warn: Warn, field: string, kind: string): void {
  warn("missing-marker", `in ${JSON.stringify(field)}, markers such as N/A among the ${kind}s count as null`, {
    field,
  });
}

export function warnOfCurrencies(warn: Warn, field: string, currencies: readonly string[] = []): void {
  const held = `${JSON.stringify(field)} holds several currencies (${currencies.join(", ")})`;
  if (currencies.length > 1)
    warn("two-currencies", `${held}, which its numbers do not show`, { field, count: currencies.length });
}

export function warnOfMixedOrder(warn: Warn, fields: readonly string[]): void {
  const names = [...new Set(fields)].map((name) => JSON.stringify(name)).join(" and ");
  const what = `dates with the day first and dates with the month first, from ${names}, are now in one field`;
  const advice = "Steps read each rightly, but only a cast to date or output.dateFormat gives them one format.";
  warn("mixed-date-order", `${what}. ${advice}`, { field: fields[0] });
}

/** What a file's schema is worth saying whether or not a step reads the column. */
export function warnOfSchema(
  warn: Warn,
  schema: readonly ColumnSchema[],
  delimiter: string | undefined,
  hasPeers: boolean,
): void {
  for (const { name: field, cells, formats, isKeptAsText } of schema) {
    if ((cells.kind === "number" || cells.kind === "date") && cells.markers) warnOfMarkers(warn, field, cells.kind);
    if (cells.kind === "date" && cells.ambiguous !== undefined && hasPeers) {
      const [message, details] = ambiguity("date", field, cells.ambiguous, cells.format);
      warn("ambiguous-date", `in ${JSON.stringify(field)}, no file like this one shows the order: ${message}`, details);
    }
    const { example = "", source } = formats.decimal ?? {};
    if (isKeptAsText) {
      const [message, details] = ambiguity("decimal", field, example);
      warn("ambiguous-number", `${JSON.stringify(field)} was kept as text: ${message}`, details);
    }
    const hasDecimalComma =
      cells.kind === "number" && cells.decimal === "," && cells.scale > 0 && cells.thousands === "";
    const mayBeLists = delimiter === "," || (schema.length === 1 && delimiter !== ";");
    if (hasDecimalComma && mayBeLists && source !== "declared") {
      const message = `${JSON.stringify(field)} was read as numbers with a decimal comma. If they are lists, set input.decimal to ".".`;
      warn("decimal-comma", message, { field, fixes: fixesFor("decimal", [",", "."]) });
    }
  }
}
