// The dates of a column. This is the SQL form of their parser (schema/dates.ts).
import type { InferredDates } from "../../schema/column-type.ts";
import { isCustomary, ISO, MICROSECOND_PLACES } from "../../schema/dates.ts";
import { ambiguityOf } from "../../schema/formats.ts";
import { datesIn, parseDate, parserFor } from "../../schema/parse.ts";
import { ambiguityError, warnOfFormat } from "../../schema/problems.ts";
import { type Column, familyOf } from "../column.ts";
import { isMarked, markedValue } from "../json/marks.ts";
import { type RowContext, warningIn } from "../row-context.ts";
import { firstFilled, literal, NOTHING, NULL_SQL, sql, type Sql } from "../sql/fragment.ts";
import { share, sharing } from "../sql/share.ts";
import { DATE, type SqlType, TIMESTAMP, TIMESTAMP_NS, typed, type Value } from "../sql/types.ts";
import { asWritten } from "./as-written.ts";
import { cellDate, isoValue, matchesWhole } from "./cells.ts";
import { strictly } from "./nulls.ts";
import { type Typed, warnerOf } from "./typed.ts";

function typeOf({ grain, hasZones }: Pick<InferredDates, "grain" | "hasZones">): SqlType {
  if (grain === "day") return DATE;
  return { ...(grain === "time" ? TIMESTAMP : TIMESTAMP_NS), isInstant: hasZones };
}

/** The type that holds every date of a format. */
export function typeOfFormat(format: string): SqlType {
  const { letters } = parserFor({ type: "date", format });
  return { ...(letters.includes("n") ? TIMESTAMP_NS : TIMESTAMP), isInstant: format !== ISO && /z/i.test(letters) };
}

/** Several zones go by each of these names. DuckDB takes BST for Bangladesh's, where British Summer Time is likelier. */
const SHARED_ZONE_NAMES = String.raw`\b(AST|BST|CST|IST|NST|SST)\b`;

function withZoneNamesSettled(context: RowContext, field: string, text: Sql): Sql {
  const message =
    "a time names its zone by letters that several zones share, such as CST or IST; BST is read as British Summer Time. Replace them with a name such as Europe/London before the date is read.";
  const settled = sql`regexp_replace(${text}, '\\bBST\\b', 'Etc/GMT-1')`;
  return sql`(case when not regexp_matches(${text}, ${literal(SHARED_ZONE_NAMES)}) then ${text} when ${warningIn(context, "guessed-format", message, { field })} then ${settled} end)`;
}

/** SQL for the date of a trimmed text in one format; null when it is none. It mentions the text more than once. */
export function parsedDate(context: RowContext, field: string, text: Sql, format: string, type: SqlType): Sql {
  const { pattern, letters } = parserFor({ type: "date", format });
  const source = letters.includes("Z") ? withZoneNamesSettled(context, field, text) : text;
  const value =
    format === ISO ? isoValue(text, type) : typed(sql`try_strptime(${source}, ${literal(format)})`, type).sql;
  // DuckDB takes day 366 of a common year for the next New Year's Day.
  const isInYear = letters.includes("j")
    ? sql` and not (contains(${text}, '366') and dayofyear(${value}) = 1)`
    : NOTHING;
  return sql`(case when ${matchesWhole(text, pattern)}${isInYear} then ${value} end)`;
}

/** The dates of a column in the first of these formats that each fits. They are null for any other value. */
export function datesInFormats(context: RowContext, column: Column, formats: readonly string[], type: SqlType): Value {
  const parse = (text: Sql): Sql =>
    firstFilled(formats.map((format) => parsedDate(context, column.name, text, format, type)));
  return { sql: share(sql`trim(${asWritten(context, column)})`, parse), type };
}

/** An example of the column's dates, if their day and month could be either way round. */
export function ambiguousDateIn(column: Typed): string | undefined {
  if (column.storage === "cell" && column.cells.kind === "date") return column.cells.ambiguous;
  return ambiguityOf(column.inferred.formats.date);
}

/** Whether a column's text has numbers or dates whose format is ambiguous. */
export function isAmbiguous(column: Typed): boolean {
  const hasAmbiguousMark = familyOf(column) !== "number" && ambiguityOf(column.inferred.formats.decimal) !== undefined;
  return hasAmbiguousMark || ambiguousDateIn(column) !== undefined;
}

/** The format of a column's dates, unless they are ISO 8601 or DuckDB's own. */
export function formatOf(column: Typed): string | undefined {
  const format =
    column.storage === "cell" && column.cells.kind === "date" ? column.cells.format : column.inferred.dates.format;
  return format === ISO ? undefined : format;
}

function inferredDates(context: RowContext, column: Typed, type: SqlType): Sql {
  const { dates } = column.inferred;
  const formats = [...(dates.inFormat && dates.format ? [dates.format] : []), ...(dates.inIso ? [ISO] : [])];
  const written = formats.length > 0 ? [datesInFormats(context, column, formats, type).sql] : [];
  const hasStored = column.storage === "json" && column.shape.dates > 0;
  const stored = sql`(case when ${isMarked(column, "date")} then ${isoValue(markedValue(column), type)} end)`;
  const options = [...(hasStored ? [stored] : []), ...written];
  return options.length > 0 ? firstFilled(options) : typed(NULL_SQL, type).sql;
}

/** The dates of a column, and null for any other value. Throws when day and month could be either way round. */
export function datesAmong(context: RowContext, column: Typed): Value {
  if (column.storage === "native" && column.type.kind === "date") return column;
  const ambiguous = ambiguousDateIn(column);
  if (ambiguous !== undefined)
    throw ambiguityError("date", column.name, ambiguous, { ...column.inferred.formats.date, value: formatOf(column) });
  warnOfFormat(warnerOf(context), column.name, column.inferred.formats, "date");
  if (column.storage === "cell" && column.cells.kind === "date") return cellDate(column.sql, column.cells);
  const { cut } = column.inferred.dates;
  if (cut !== undefined) {
    const what = `in ${JSON.stringify(column.name)}, times such as ${JSON.stringify(cut)} have more digits than can be kept`;
    context.db.warn("time-cut", `${what}, so the last were left out`, { field: column.name });
  }
  const type = typeOf(column.inferred.dates);
  return { sql: sharing(column, (each) => inferredDates(context, each, type)), type };
}

const ADVICE =
  "A cast step sets such rows aside. If it is a date, say how it is spelled with input.dateFormat or the cast's format.";

/** Dates. Any other value that is not missing fails the run, which names it. */
export function dateView(context: RowContext, column: Typed): Value {
  const isChecked = familyOf(column) === "empty" || (familyOf(column) === "date" && column.storage !== "json");
  if (isChecked) return datesAmong(context, column);
  return strictly(context, column, (each) => datesAmong(context, each), "a date", ADVICE);
}

/** A recipe's own text as a date: in ISO 8601, in one of `formats`, or in any unambiguous format. */
export function dateLiteral(text: string, formats: readonly (string | undefined)[]): Value | undefined {
  const dates = datesIn(text);
  const isUnambiguous = new Set(dates.map(([, { iso }]) => iso)).size === 1;
  const usual = isUnambiguous ? dates[0] : dates.find(([format]) => isCustomary(format));
  const date = [ISO, ...formats].map((format) => format && parseDate(text, format)).find(Boolean) || usual?.[1];
  if (date === undefined) return undefined;
  const grain = !date.hasTime ? "day" : date.places > MICROSECOND_PLACES ? "nanosecond" : "time";
  const type = typeOf({ grain, hasZones: date.zone !== undefined });
  return { sql: isoValue(literal(`${date.iso}${date.zone ?? ""}`), type), type };
}
