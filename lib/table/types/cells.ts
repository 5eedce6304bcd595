// Cells that their reader has checked, each of them, to be numbers or dates. A bare cast is safe on these.
import type { DateCells, NumberCells } from "../../schema/cell-type.ts";
import { ISO } from "../../schema/dates.ts";
import { MISSING_MARKERS } from "../../schema/missing.ts";
import { list, literal, raw, sql, type Sql } from "../sql/fragment.ts";
import { nullWhen, share } from "../sql/share.ts";
import { DATE, numberType, type SqlType, TIMESTAMP, TIMESTAMP_NS, typed, type Value } from "../sql/types.ts";

const MARKERS = list(["", ...MISSING_MARKERS].map(literal));

/** A condition: some part of the text matches the pattern. */
export const matches = (text: Sql, pattern: string): Sql => sql`regexp_matches(${text}, ${literal(pattern)})`;

/** A condition: the whole text matches the pattern. */
export const matchesWhole = (text: Sql, pattern: string): Sql => sql`regexp_full_match(${text}, ${literal(pattern)})`;

/** A condition: the text is blank or a missing-value marker. */
export function isMarker(text: Sql): Sql {
  return sql`(trim(${text}) in (${MARKERS}))`;
}

function unlessMarker(text: Sql, body: (text: Sql) => Sql = (same) => same): Sql {
  return share(text, (each) => sql`(case when not ${isMarker(each)} then ${body(each)} end)`);
}

/** The cell with a decimal point and nothing between thousands; null for a missing-value marker. */
export function cellNumeral(cell: Sql, cells: NumberCells): Sql {
  const numeralOf = (text: Sql): Sql => {
    let numeral = cells.padded ? sql`trim(${text})` : text;
    for (const separator of cells.thousands) numeral = sql`replace(${numeral}, ${literal(separator)}, '')`;
    return cells.decimal === "," ? sql`replace(${numeral}, ',', '.')` : numeral;
  };
  return cells.markers || cells.padded ? unlessMarker(cell, numeralOf) : numeralOf(cell);
}

export function cellNumber(cell: Sql, cells: NumberCells): Value {
  return typed(cellNumeral(cell, cells), numberType(cells.digits, cells.scale));
}

/** Text in ISO 8601 as a value of a type, in UTC if it names a zone; null when it is no day of the calendar. */
export function isoValue(text: Sql, type: SqlType): Sql {
  if (!type.isInstant) return sql`try_cast(${text} as ${raw(type.name)})`;
  // DuckDB takes a zone only after seconds, and with no space before it.
  const seconds = sql`regexp_replace(${text}, '^(.{13}:\\d\\d)([^:])', '\\1:00\\2')`;
  const usual = sql`replace(regexp_replace(${seconds}, '^(.{19}\\S*) ', '\\1'), 'UTC', 'Z')`;
  // The cast to nanoseconds applies a zone by itself; that to microseconds would drop it.
  if (type.name === TIMESTAMP_NS.name) return sql`try_cast(${usual} as timestamp_ns)`;
  return sql`try_cast(${usual} as timestamptz)::timestamp`;
}

export function cellDate(cell: Sql, { format, time, zoned, markers }: DateCells): Value {
  const type = time ? { ...TIMESTAMP, isInstant: zoned } : DATE;
  const filled = markers ? unlessMarker(cell, (text) => sql`trim(${text})`) : nullWhen(sql`trim(${cell})`, "");
  if (format === ISO) return { sql: isoValue(filled, type), type };
  return typed(sql`strptime(${filled}, ${literal(format)})`, type);
}
