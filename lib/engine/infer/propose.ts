// Proposes a declaration for one column of some sample files. infer.ts then tests it on those files.
import type { ColumnOptions } from "../../columns/declaration.ts";
import { type InferredType, inferType } from "../../schema/column-type.ts";
import { isDoubtful } from "../../schema/formats.ts";
import { MOST_SIGNIFICANT_DIGITS } from "../../schema/numbers.ts";
import { type ColumnStats, isFilled, mergeStats } from "../../schema/stats.ts";
import { type Column, type Family, familyOf, shapeOf } from "../../table/column.ts";
import { describeHint } from "../../table/order.ts";
import { select } from "../../table/plan/print.ts";
import { inspectedFormats, sharedFormats } from "../../table/types/formats.ts";
import { gatherStats } from "../../table/types/gather.ts";
import { asWritten } from "../../table/types/as-written.ts";
import { sql } from "../../table/sql/fragment.ts";
import type { Table } from "../../table/table.ts";
import { printText, text } from "../../values/problems/text.ts";

/** A column in one file. */
export interface Sample {
  readonly table: Table;
  readonly column: Column;
  readonly hasSemicolons: boolean;
}

export interface Proposal {
  readonly options: ColumnOptions;
  /** Explains a choice that the values did not settle. */
  readonly note?: string;
}

const quoted = (cell: string | undefined): string => JSON.stringify(cell);

async function areTruths(samples: readonly Sample[]): Promise<boolean> {
  for (const { table, column } of samples) {
    const word = sql`lower(trim(${asWritten(table, column)}))`;
    const [[fits] = []] = await table.db.rows(select(table.plan, [sql`bool_and(${word} in ('true', 'false', ''))`]));
    if (fits === "false") return false;
  }
  return true;
}

function ofNumbers({ numbers, formats }: InferredType, stats: ColumnStats, samples: readonly Sample[]): Proposal {
  const isWhole = numbers.scale === 0 && samples.every(({ column }) => shapeOf(column).scale === 0);
  if (isWhole && numbers.digits > MOST_SIGNIFICANT_DIGITS)
    return { options: { type: "text" }, note: `whole numbers of ${numbers.digits} digits were taken for ids` };
  const { decimal } = formats;
  const hasSemicolons = samples.some((sample) => sample.hasSemicolons);
  const ambiguous = stats.filter(({ ambiguousMark }) => ambiguousMark);
  const isPointClear =
    !hasSemicolons && !isDoubtful(decimal) && ambiguous.every(({ ambiguousMark }) => ambiguousMark === ".");
  const needsMark = numbers.decimal === "," ? !isWhole || ambiguous.length > 0 : ambiguous.length > 0 && !isPointClear;
  const options: ColumnOptions = {
    type: isWhole ? "integer" : "number",
    ...(needsMark && { decimal: numbers.decimal }),
  };
  if (isDoubtful(decimal)) {
    const note = `CHECK the decimal: ${quoted(decimal.example)} could have a decimal mark or a thousands separator`;
    return { options: { ...options, type: "number" }, note };
  }
  const grouped = ambiguous.find(({ ambiguousMark }) => ambiguousMark !== numbers.decimal);
  if (grouped) return { options, note: `in ${quoted(grouped.first.text)}, the mark was taken to part thousands` };
  const units = numbers.currencies.join(", ");
  return { options, note: units === "" ? undefined : `amounts in ${units}, of which only the number counts` };
}

function ofDates({ dates, formats: { date } }: InferredType): Proposal {
  const options: ColumnOptions = { type: "date", ...(dates.inFormat && { format: dates.format }) };
  if (!isDoubtful(date)) return { options };
  const ambiguous = date.basis === "short-year" ? "could have its year first" : "could be day or month first";
  return { options, note: `CHECK the format: ${quoted(date.example)} ${ambiguous}` };
}

function ofText({ meaning, mismatch, hint }: InferredType, stats: ColumnStats): Proposal {
  const options = { type: "text" } as const;
  const zeros = stats.find(({ numbers }) => numbers?.["."]?.form === "zeros");
  const isAllDigits = stats.filter(isFilled).every(({ numbers }) => numbers !== undefined);
  if (zeros && isAllDigits) return { options, note: `codes, as ${quoted(zeros.first.text)} starts with a zero` };
  if (meaning === "missing") return { options, note: "no cell is filled, so nothing shows its type" };
  if (mismatch === undefined) return { options, note: hint && printText(describeHint(hint)) };
  const advice = `Make it ${meaning} to set such rows aside, or list the cell under missing`;
  return {
    options,
    note: printText(text`mostly ${meaning}s, but ${mismatch.row} holds ${quoted(mismatch.text)}. ${advice}`),
  };
}

/** Parquet stores its numbers and dates as such, so their values need not be inspected. */
function ofStored(families: ReadonlySet<Family>, samples: readonly Sample[]): Proposal | undefined {
  if (families.has("list") || families.has("record") || families.has("other")) return { options: { type: "any" } };
  const [only] = families;
  if (families.size > 1 || samples.some(({ column }) => column.storage !== "native")) return undefined;
  const isWhole = samples.every(({ column }) => shapeOf(column).scale === 0);
  if (only === "number") return { options: { type: isWhole ? "integer" : "number" } };
  return only === "date" ? { options: { type: "date" } } : undefined;
}

export async function propose(all: readonly Sample[]): Promise<Proposal> {
  const samples = all.filter(({ column }) => familyOf(column) !== "empty");
  const families = new Set(samples.map(({ column }) => familyOf(column)));
  const stored = ofStored(families, samples);
  if (stored) return stored;
  let stats: ColumnStats = [];
  for (const { table, column } of samples) stats = mergeStats(stats, ...(await gatherStats(table, [column])));
  const formats = sharedFormats(samples.map(({ column }) => column));
  const inferred = inferType(stats, formats ? await inspectedFormats(formats) : {});
  if (inferred.meaning === "number" && !inferred.mismatch) return ofNumbers(inferred, stats, samples);
  if (inferred.meaning === "date" && !inferred.mismatch) return ofDates(inferred);
  if (inferred.meaning === "text" && (await areTruths(samples))) return { options: { type: "boolean" } };
  const hasBooleans = samples.some(({ column }) => shapeOf(column).booleans > 0);
  return hasBooleans ? { options: { type: "any" }, note: "values of several types" } : ofText(inferred, stats);
}
