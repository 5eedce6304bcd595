// What a recipe says its input's columns are. This folder finds them in a table (headers.ts), reads each cell by its
// declaration alone (read-*.ts), and rejects the rows that do not fit (conform.ts, unique.ts).
import * as z from "zod";
import { faultOfInputFormat } from "../schema/dates.ts";
import { dateOfCell } from "../schema/declare.ts";
import { namedMap, text } from "../steps/option-types.ts";
import { messageOf } from "../values/errors.ts";
import { compareNumerals, numeralOfOption } from "../values/numeral.ts";
import { COLUMN_TYPES } from "../values/report.ts";

const type = z.enum(COLUMN_TYPES);

/** One text may stand for a list. */
const texts = z.union([text, z.array(text).min(1)]).transform((given) => [given].flat());

const fullForm = z.strictObject({
  type: type.describe("As for the cast step. `any` takes a JSON value as it comes."),
  aliases: texts.optional().describe("Other headers that mean this column."),
  mayBeAbsent: z.boolean().optional().describe("A file may lack the column, which is then all null."),
  required: z.boolean().optional().describe("The cell must be filled."),
  unique: z.boolean().optional().describe("Of rows with the same value, only the first stays."),
  missing: texts.optional().describe("Further cells that mean no value."),
  oneOf: z.array(text).min(1).optional().describe("The values that are allowed."),
  min: text.optional().describe("The least number or date."),
  max: text.optional().describe("The greatest number or date."),
  pattern: z.string().optional().describe("A regular expression for the whole of a text."),
  minLength: z.int().nonnegative().optional().describe("The fewest characters of a text."),
  maxLength: z.int().nonnegative().optional().describe("The most characters of a text."),
  decimal: z.enum([".", ","]).optional().describe("The decimal mark; input.decimal when left out."),
  format: z.string().optional().describe("How dates are spelled, such as %d/%m/%Y; input.dateFormat when left out."),
  trueValues: texts.optional().describe("The words for true, in place of yes, y, t and 1."),
  falseValues: texts.optional().describe("The words for false, in place of no, n, f and 0."),
  description: z.string().optional().describe("What the column holds."),
});

export type ColumnOptions = z.output<typeof fullForm>;
export type ColumnType = ColumnOptions["type"];

const NUMBERS: readonly ColumnType[] = ["integer", "number"];

/** The options that only some types have. */
const TYPES_WITH: { readonly [Option in keyof ColumnOptions]?: readonly ColumnType[] } = {
  oneOf: ["text", ...NUMBERS, "date"],
  min: [...NUMBERS, "date"],
  max: [...NUMBERS, "date"],
  pattern: ["text"],
  minLength: ["text"],
  maxLength: ["text"],
  decimal: NUMBERS,
  format: ["date"],
  trueValues: ["boolean"],
  falseValues: ["boolean"],
  missing: ["text", ...NUMBERS, "date", "boolean"],
};

type Problem = readonly [option: string, message: string, isPredicate?: boolean];

function patternFault(pattern: string): string | undefined {
  const unescaped = pattern.replace(/\\[^1-9]/g, "");
  if (/\(\?<?[=!]|\\[1-9]/.test(unescaped)) return "cannot look ahead, look behind or refer back";
  // JavaScript writes flags and named groups in other ways than RE2, which runs the pattern.
  try {
    new RegExp(pattern.replace(/^\(\?[a-z]+\)/, "").replaceAll("(?P<", "(?<"));
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

function* valueProblems({ type, format, min, max, oneOf = [] }: ColumnOptions): Generator<Problem> {
  const isDate = type === "date";
  if (!isDate && !NUMBERS.includes(type)) return;
  const valueOf = (given: string): string | undefined => (isDate ? dateOfCell(given, format) : numeralOfOption(given));
  const given = [["min", min], ["max", max], ...oneOf.map((value) => ["oneOf", value] as const)] as const;
  for (const [option, value] of given) {
    const wanted = isDate ? "a date such as 2026-12-31" : "a plain number";
    if (value !== undefined && valueOf(value) === undefined)
      yield [option, `expected ${wanted}, found ${JSON.stringify(value)}`];
  }
  const least = min && valueOf(min);
  const most = max && valueOf(max);
  if (!least || !most) return;
  const isCrossed = isDate ? least.slice(0, 10) > most.slice(0, 10) : compareNumerals(least, most) > 0;
  if (isCrossed) yield ["min", "is above max, so no value could pass", true];
}

function* problemsOf(options: ColumnOptions): Generator<Problem> {
  const { format, pattern, missing = [] } = options;
  for (const [option, types] of Object.entries(TYPES_WITH)) {
    if (option in options && !types.includes(options.type)) yield [option, `is only for ${types.join(", ")}`, true];
  }
  const badPattern = pattern && patternFault(pattern);
  if (badPattern) yield ["pattern", badPattern];
  if (missing.some((marker) => /["\\\p{Cc}]/u.test(marker)))
    yield ["missing", "cannot hold a quote, a backslash or a control character"];
  if (options.required && options.mayBeAbsent)
    yield ["required", "is at odds with mayBeAbsent: every row would fail", true];
  const badFormat = format === undefined ? undefined : faultOfInputFormat(format);
  if (badFormat) yield ["format", `${JSON.stringify(format)} ${badFormat}`];
  else yield* valueProblems(options);
}

export const columnOptions = fullForm.superRefine((options, context) => {
  for (const [option, message, isPredicate] of problemsOf(options))
    context.addIssue({ code: "custom", path: [option], message, isPredicate });
});

export interface DeclaredColumn extends ColumnOptions {
  readonly name: string;
  /** It comes from a Table Schema file, so no recipe key can change it. */
  readonly isFromSchemaFile?: boolean;
}

/** Why these columns cannot be told apart by a header, if they cannot. */
export function clashAmong(columns: readonly DeclaredColumn[]): string | undefined {
  if (columns.length === 0) return "must name at least one column";
  const owners = new Map<string, DeclaredColumn>();
  for (const column of columns) {
    for (const header of [column.name, ...(column.aliases ?? [])]) {
      const owner = owners.get(header) ?? column;
      const both = `${JSON.stringify(owner.name)} and ${JSON.stringify(column.name)}`;
      if (owner !== column) return `the header ${JSON.stringify(header)} would mean both ${both}`;
      owners.set(header, column);
    }
  }
  return undefined;
}

const columnMap = namedMap(z.union([type, columnOptions])).transform((entries, context) => {
  const columns = entries.map(([name, given]): DeclaredColumn =>
    typeof given === "string" ? { name, type: given } : { ...given, name },
  );
  const clash = clashAmong(columns);
  if (clash) context.issues.push({ code: "custom", message: clash, input: entries, isPredicate: columns.length === 0 });
  return columns;
});

const otherColumns = z.enum(["keep", "drop", "fail"]);

/** The keys that a recipe, and the long form of a second collection, have for this. */
export const columnsOptions = {
  columns: z
    .union([z.string().min(1), columnMap])
    .optional()
    .describe("Each column's type and rules, under its name; or the name of a Table Schema file."),
  otherColumns: otherColumns.optional().describe("What becomes of a column that is not declared; `keep` by default."),
};

export interface Declaration {
  readonly columns: readonly DeclaredColumn[];
  readonly others: z.output<typeof otherColumns>;
  /** The names of each set of columns whose values, together, may not repeat. */
  readonly keys: readonly (readonly string[])[];
}
