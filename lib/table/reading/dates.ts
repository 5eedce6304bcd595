// The dates of a column. The grammar is that of values/cells/dates.ts.
import { DATE_FORMATS, datePattern, ISO, isCustomary, MICROSECOND_PLACES, readDate } from "../../values/cells/dates.ts";
import type { DateReading } from "../../values/cells/reading.ts";
import { familyOf } from "../column.ts";
import { isMarked, markedValue } from "../json/marks.ts";
import type { Place } from "../place.ts";
import { firstFilled, literal, NULL_SQL, type Sql, sql } from "../sql/fragment.ts";
import { share, sharing } from "../sql/share.ts";
import { DATE, type SqlType, TIMESTAMP, TIMESTAMP_NS, typed, type Value } from "../sql/types.ts";
import { cellDate, isoValue } from "./cells.ts";
import { strictly } from "./nulls.ts";
import type { Read } from "./read.ts";
import { ambiguousDate, spellingOf } from "./spelling.ts";

function typeOf({ grain, zoned }: Pick<DateReading, "grain" | "zoned">): SqlType {
  if (grain === "day") return DATE;
  return { ...(grain === "time" ? TIMESTAMP : TIMESTAMP_NS), isInstant: zoned };
}

function inFormat(text: Sql, format: string, type: SqlType): Sql {
  const value = format === ISO ? isoValue(text, type) : typed(sql`try_strptime(${text}, ${literal(format)})`, type).sql;
  return sql`(case when regexp_full_match(${text}, ${literal(datePattern(format))}) then ${value} end)`;
}

/** A text that shows that a column's day and month could be either way round. */
export function doubtOf(column: Read): string | undefined {
  if (column.storage === "cell" && column.cells.kind === "date") return column.cells.ambiguous;
  return column.reading.dates.doubt;
}

/** The format of a column's dates, unless they are ISO 8601 or DuckDB's own. */
export function formatOf(column: Read): string | undefined {
  const format =
    column.storage === "cell" && column.cells.kind === "date" ? column.cells.format : column.reading.dates.format;
  return format === ISO ? undefined : format;
}

function surveyedDates(place: Place, column: Read, type: SqlType): Sql {
  const { dates } = column.reading;
  const formats = [...(dates.inFormat && dates.format ? [dates.format] : []), ...(dates.inIso ? [ISO] : [])];
  const ofText = (text: Sql): Sql => firstFilled(formats.map((format) => inFormat(text, format, type)));
  const written = formats.length > 0 ? [share(sql`trim(${spellingOf(place, column)})`, ofText)] : [];
  const hasStored = column.storage === "json" && column.shape.dates > 0;
  const stored = sql`(case when ${isMarked(column, "date")} then ${isoValue(markedValue(column), type)} end)`;
  const options = [...(hasStored ? [stored] : []), ...written];
  return options.length > 0 ? firstFilled(options) : typed(NULL_SQL, type).sql;
}

/** The dates of a column, and null for any other value. Throws when day and month could be either way round. */
export function datesAmong(place: Place, column: Read): Value {
  if (column.storage === "native" && column.type.kind === "date") return column;
  const doubt = doubtOf(column);
  if (doubt !== undefined) throw ambiguousDate(column.name, doubt);
  if (column.storage === "cell" && column.cells.kind === "date") return cellDate(column.sql, column.cells);
  const { cut } = column.reading.dates;
  if (cut !== undefined) {
    const what = `in ${JSON.stringify(column.name)}, times such as ${JSON.stringify(cut)} have more digits than can be kept`;
    place.db.warn("time-cut", `${what}, so the last were left out`);
  }
  const type = typeOf(column.reading.dates);
  return { sql: sharing(column, (each) => surveyedDates(place, each, type)), type };
}

const ADVICE =
  "A cast step sets such rows aside. If it is a date, say how it is spelled with input.dateFormat or the cast's format.";

/** Dates. Any other value that is not missing fails the run, which names it. */
export function dateView(place: Place, column: Read): Value {
  const isChecked = familyOf(column) === "empty" || (familyOf(column) === "date" && column.storage !== "json");
  if (isChecked) return datesAmong(place, column);
  return strictly(place, column, (each) => datesAmong(place, each), "a date", ADVICE);
}

/** A recipe's own text as a date: in ISO 8601, in one of `formats`, or in any spelling that reads one way. */
export function dateLiteral(text: string, formats: readonly (string | undefined)[]): Value | undefined {
  const fits = (format: string | undefined): boolean => format !== undefined && readDate(text, format) !== undefined;
  const usual = DATE_FORMATS.filter(fits);
  const isOneWay = new Set(usual.map((format) => readDate(text, format)?.iso)).size === 1;
  const format = [ISO, ...formats].find(fits) ?? (isOneWay ? usual[0] : usual.find(isCustomary));
  const date = format === undefined ? undefined : readDate(text, format);
  if (date === undefined) return undefined;
  const grain = !date.time ? "day" : date.places > MICROSECOND_PLACES ? "nanosecond" : "time";
  const type = typeOf({ grain, zoned: date.zoned });
  return { sql: isoValue(literal(format === ISO ? text : date.iso), type), type };
}
