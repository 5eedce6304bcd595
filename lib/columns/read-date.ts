// A column that is declared `date`.
import { type Column, jsonColumn } from "../table/column.ts";
import { marked } from "../table/json/marks.ts";
import { printScalar } from "../table/json/print.ts";
import { cellDate, isoValue } from "../table/reading/cells.ts";
import { FALSE, literal, type Sql, sql } from "../table/sql/fragment.ts";
import { DATE, TIMESTAMP, typed } from "../table/sql/types.ts";
import { datePattern, ISO, MICROSECOND_PLACES } from "../values/cells/dates.ts";
import { emptyShape } from "../values/shape.ts";
import { dateOfCell } from "./cells.ts";
import type { Check } from "./checks.ts";
import {
  boundChecks,
  cellCheck,
  cellColumn,
  fittingCells,
  isAnyMarker,
  ownMarkersIn,
  type ReadColumn,
  spelledNull,
  type Subject,
} from "./reader.ts";

const INSTANT = { ...TIMESTAMP, isInstant: true };
const DAY_CHARACTERS = "2026-12-31".length;

/** A bound with no time of day stands for its whole day. */
function dateChecks(subject: Subject, moment: Sql): Check[] {
  return boundChecks(subject, (given) => {
    const iso = dateOfCell(given, subject.declared.format) as string;
    const bound = isoValue(literal(iso), INSTANT);
    const value = iso.length > DAY_CHARACTERS ? moment : sql`(${moment})::date`;
    return sql`((${value} > ${bound})::integer - (${value} < ${bound})::integer)`;
  });
}

/** SQL for the date of a text in one format, in ISO 8601; null when it is none. */
function isoIn(text: Sql, format: string): Sql {
  const type = /%-?[HI]/.test(format) ? TIMESTAMP : DATE;
  const day = sql`try_cast(left(${text}, ${DAY_CHARACTERS}) as date)`;
  const value = format === ISO ? day : typed(sql`try_strptime(${text}, ${literal(format)})`, type).sql;
  const iso = format === ISO ? text : printScalar({ sql: value, type }, true);
  return sql`(case when regexp_full_match(${text}, ${literal(datePattern(format))}) and year(${value}) > 0 then ${iso} end)`;
}

function checkedDates(subject: Subject, format: string | undefined): ReadColumn {
  const { declared, stored, text, table, evaluate, measure } = subject;
  const trimmed = evaluate(sql`trim(${text})`);
  const isMissing = evaluate(isAnyMarker(subject));
  const isStoredDates = stored.storage === "native" && stored.type.kind === "date";
  const usual = isStoredDates ? ISO : (format ?? ISO);
  const inUsual = evaluate(isoIn(trimmed, usual));
  const otherwise =
    format === undefined
      ? table.db.callback("declared_date", (cell) => dateOfCell(cell, undefined) ?? null, trimmed)
      : isoIn(trimmed, ISO);
  const iso = evaluate(sql`(case when not ${isMissing} then coalesce(${inUsual}, ${otherwise}) end)`);
  const isMisfit = sql`(${iso} is null and not ${isMissing})`;

  const mayBeEitherWay = format === undefined ? sql`regexp_matches(${trimmed}, '^\\d\\d?[-/]\\d\\d?[-/]\\d')` : FALSE;
  const checks = [
    cellCheck(
      subject,
      sql`(${isMisfit} and ${mayBeEitherWay})`,
      "is a date only once the column has a format, such as %d/%m/%Y",
    ),
    cellCheck(subject, isMisfit, format === undefined ? "is not a date" : `is not a date spelled ${format}`),
    ...dateChecks(subject, isoValue(iso, INSTANT)),
  ];

  const fitting = fittingCells(subject, isMisfit);
  const isTooFine = sql`regexp_matches(${iso}, ${literal(String.raw`\.\d{${MICROSECOND_PLACES + 1}}`)})`;
  const isUnusual = measure(sql`bool_or(${iso} is not null and (${inUsual} is null or ${isTooFine}))`);
  const hasTime = measure(sql`bool_or(length(${iso}) > ${DAY_CHARACTERS})`);
  const hasZone = measure(sql`bool_or(regexp_matches(${iso}, ':.*[-+ZU]'))`);
  const hasMarkers = measure(sql`bool_or(${isMissing} and ${text} is not null)`);
  const hasOwnMarkers = ownMarkersIn(subject);

  const finish = (isKept: Sql): Column => {
    if (isUnusual() === "true" || hasOwnMarkers()) {
      const json = sql`coalesce(${marked("date", iso, text)}, ${spelledNull(text)})`;
      return jsonColumn(declared.name, json, { ...emptyShape(), nulls: 1, dates: 1, spelled: true });
    }
    const flags = { time: hasTime() === "true", zoned: hasZone() === "true", markers: hasMarkers() === "true" };
    return cellColumn(subject, fitting(isKept), { kind: "date", format: usual, ...flags });
  };
  return { isMissing, checks, finish };
}

export function readDates(subject: Subject): ReadColumn {
  const { declared, text, proven, table } = subject;
  if (proven?.kind !== "date") return checkedDates(subject, declared.format ?? table.db.spelling.dateFormat);
  const moment = cellDate(text, proven).sql;
  const finish = (): Column => cellColumn(subject, text, proven);
  return { isMissing: isAnyMarker(subject), checks: dateChecks(subject, moment), finish };
}
