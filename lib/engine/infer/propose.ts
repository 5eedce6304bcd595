// What a column of some sample files had best be declared as. It is only a proposal until the files have passed it.
import type { ColumnOptions } from "../../columns/declaration.ts";
import { type Column, type Family, familyOf, shapeOf } from "../../table/column.ts";
import { select } from "../../table/plan/print.ts";
import { spellingOf } from "../../table/reading/spelling.ts";
import { survey } from "../../table/reading/survey.ts";
import { sql } from "../../table/sql/fragment.ts";
import type { Table } from "../../table/table.ts";
import { MOST_SIGNIFICANT_DIGITS } from "../../values/cells/numbers.ts";
import { type Reading, readingOf } from "../../values/cells/reading.ts";
import { mergeTallies, type Tally } from "../../values/cells/tally.ts";

/** A column in one file. */
export interface Sample {
  readonly table: Table;
  readonly column: Column;
  readonly hasSemicolons: boolean;
}

export interface Proposal {
  readonly options: ColumnOptions;
  /** What had to be chosen. */
  readonly note?: string;
}

const quoted = (text: string | undefined): string => JSON.stringify(text);

async function areTruths(samples: readonly Sample[]): Promise<boolean> {
  for (const { table, column } of samples) {
    const word = sql`lower(trim(${spellingOf(table, column)}))`;
    const [[fits] = []] = await table.db.rows(select(table.plan, [sql`bool_and(${word} in ('true', 'false', ''))`]));
    if (fits === "false") return false;
  }
  return true;
}

function ofNumbers({ numbers }: Reading, tally: Tally, samples: readonly Sample[]): Proposal {
  const shapes = samples.map(({ column }) => shapeOf(column));
  const isWhole = numbers.scale === 0 && shapes.every(({ scale }) => scale === 0);
  if (isWhole && numbers.digits > MOST_SIGNIFICANT_DIGITS)
    return { options: { type: "text" }, note: `whole numbers of ${numbers.digits} digits were taken for ids` };
  const hasSemicolons = samples.some((sample) => sample.hasSemicolons);
  const isTwoWay = tally.some(({ twoWay }) => twoWay === "," || (twoWay === "." && hasSemicolons));
  const needsMark = isTwoWay || (numbers.decimal === "," && (!isWhole || tally.some(({ twoWay }) => twoWay)));
  const options: ColumnOptions = {
    type: isWhole ? "integer" : "number",
    ...(needsMark && { decimal: numbers.decimal }),
  };
  const doubt =
    numbers.doubt ?? (numbers.isAssumed && isTwoWay ? tally.find(({ twoWay }) => twoWay)?.first.text : undefined);
  if (doubt !== undefined)
    return {
      options: { ...options, type: "number" },
      note: `CHECK the decimal: ${quoted(doubt)} could have a decimal mark or a thousands separator`,
    };
  const twoWay = tally.find((kind) => kind.twoWay !== undefined && kind.twoWay !== numbers.decimal);
  if (twoWay) return { options, note: `in ${quoted(twoWay.first.text)}, the mark was taken to part thousands` };
  const units = numbers.currencies.join(", ");
  return { options, note: units === "" ? undefined : `amounts in ${units}, of which only the number counts` };
}

function ofDates({ dates }: Reading): Proposal {
  const options: ColumnOptions = { type: "date", ...(dates.inFormat && { format: dates.format }) };
  return { options, note: dates.doubt && `CHECK the format: ${quoted(dates.doubt)} could be day or month first` };
}

function ofText(reading: Reading, tally: Tally): Proposal {
  const options = { type: "text" } as const;
  const zeros = tally.find(({ numbers }) => numbers?.["."]?.form === "zeros");
  const isAllDigits = tally.every(
    ({ kind, numbers }) => numbers !== undefined || kind === "blank" || kind === "marker",
  );
  if (zeros && isAllDigits) return { options, note: `codes, as ${quoted(zeros.first.text)} starts with a zero` };
  if (reading.meaning === "missing") return { options, note: "no cell is filled, so nothing shows its type" };
  if (reading.stray === undefined) return { options, note: reading.caution?.replace(/\. (A cast|If it is).*/, "") };
  const { where, text } = reading.stray;
  const advice = `Make it ${reading.meaning} to set such rows aside, or list the cell under missing`;
  return { options, note: `mostly ${reading.meaning}s, but ${where} holds ${quoted(text)}. ${advice}` };
}

/** Parquet's own numbers and dates need no look. */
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
  let tally: Tally = [];
  for (const { table, column } of samples) tally = mergeTallies(tally, await survey(table, column));
  const decimal = samples.some(({ hasSemicolons }) => hasSemicolons) ? "," : undefined;
  const reading = readingOf(tally, all[0]?.table.db.spelling ?? {}, { decimal });
  if (reading.meaning === "number" && !reading.stray) return ofNumbers(reading, tally, samples);
  if (reading.meaning === "date" && !reading.stray) return ofDates(reading);
  if (reading.meaning === "text" && (await areTruths(samples))) return { options: { type: "boolean" } };
  const hasBooleans = samples.some(({ column }) => shapeOf(column).booleans > 0);
  return hasBooleans ? { options: { type: "any" }, note: "values of several types" } : ofText(reading, tally);
}
