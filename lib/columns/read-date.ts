// A column that is declared `date`.
import { ISO } from "../schema/dates.ts";
import { dateOfCell } from "../schema/declare.ts";
import type { DeclaredCells } from "../schema/declared-cells.ts";
import { parserFor } from "../schema/parse.ts";
import { emptyShape } from "../schema/shape.ts";
import { type Column, jsonColumn } from "../table/column.ts";
import { marked } from "../table/json/marks.ts";
import { printScalar } from "../table/json/print.ts";
import { FALSE, firstFilled, literal, sql, type Sql } from "../table/sql/fragment.ts";
import { DATE, TIMESTAMP } from "../table/sql/types.ts";
import { cellDate, isoValue } from "../table/types/cells.ts";
import { parsedDate, typeOfFormat } from "../table/types/dates.ts";
import type { Check } from "./checks.ts";
import {
  boundChecks,
  cellCheck,
  cellColumn,
  fittingCells,
  isAnyMarker,
  nullWithText,
  ownMarkersIn,
  type ReadColumn,
  type Subject,
} from "./reader.ts";

const INSTANT = { ...TIMESTAMP, isInstant: true };
const DAY_CHARACTERS = "2026-12-31".length;

const formatOf = ({ declared, table }: Subject): string | undefined =>
  declared.format ?? table.db.valueOptions.dateFormat;

/** A bound with no time of day stands for its whole day. */
function dateChecks(subject: Subject, moment: Sql): Check[] {
  return boundChecks(subject, (given) => {
    const iso = (dateOfCell(given, formatOf(subject)) ?? dateOfCell(given, undefined)) as string;
    const bound = isoValue(literal(iso), INSTANT);
    const value = iso.length > DAY_CHARACTERS ? moment : sql`(${moment})::date`;
    return sql`((${value} > ${bound})::integer - (${value} < ${bound})::integer)`;
  });
}

/** SQL for the date of a trimmed text in one format, in ISO 8601; null when it is none. */
function isoIn({ table, declared }: Subject, text: Sql, format: string): Sql {
  if (format === ISO)
    return sql`(case when ${parsedDate(table, declared.name, text, ISO, INSTANT)} is not null then ${text} end)`;
  const type = /[HI]/.test(parserFor({ type: "date", format }).letters) ? typeOfFormat(format) : DATE;
  const iso = printScalar({ sql: parsedDate(table, declared.name, text, format, type), type }, true);
  return type.isInstant ? sql`(${iso} || 'Z')` : iso;
}

export function readDates(subject: Subject): ReadColumn {
  const { declared, text, evaluate } = subject;
  const { cells, hasMismatches, dateFormats = [] } = subject.fit as DeclaredCells;
  if (cells?.kind === "date" && !hasMismatches && !declared.missing) {
    const checks = dateChecks(subject, cellDate(text, cells).sql);
    return { isMissing: isAnyMarker(subject), checks, finish: () => cellColumn(subject, text, cells) };
  }

  const format = formatOf(subject);
  const trimmed = evaluate(sql`trim(${text})`);
  const isMissing = evaluate(isAnyMarker(subject));
  const options = [...new Set([...dateFormats, ISO])].map((each) => isoIn(subject, trimmed, each));
  const iso = evaluate(sql`(case when not ${isMissing} then ${firstFilled(options)} end)`);
  const isMismatch = sql`(${iso} is null and not ${isMissing})`;
  const mayBeEitherWay = format === undefined ? sql`regexp_matches(${trimmed}, '^\\d\\d?[-/.]\\d\\d?[-/.]\\d')` : FALSE;
  const needsFormat = "is a date only once the column has a format, such as %d/%m/%Y";
  const checks = [
    cellCheck(subject, sql`(${isMismatch} and ${mayBeEitherWay})`, needsFormat),
    cellCheck(subject, isMismatch, format === undefined ? "is not a date" : `is not a date spelled ${format}`),
    ...dateChecks(subject, isoValue(iso, INSTANT)),
  ];
  const hasOwnMarkers = ownMarkersIn(subject);
  const finish = (isKept: Sql): Column => {
    if (cells && !hasOwnMarkers()) return cellColumn(subject, fittingCells(subject, isMismatch, isKept), cells);
    const json = sql`coalesce(${marked("date", iso, text)}, ${nullWithText(text)})`;
    return jsonColumn(declared.name, json, { ...emptyShape(), nulls: 1, dates: 1, spelled: true });
  };
  return { isMissing, checks, finish };
}
