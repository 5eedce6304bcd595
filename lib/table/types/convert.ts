// Strict conversions, for the cast step. DuckDB's own casts round 1.5 to 2 and read 0x1F, so each value is checked first.
import { isAllDigits, ISO } from "../../schema/dates.ts";
import { acceptedFormats } from "../../schema/declare.ts";
import { warnOfCurrencies } from "../../schema/problems.ts";
import { canonicalNumeral, writtenOut } from "../../values/numeral.ts";
import { type Column, computed, familyOf, jsonColumn, shapeOf } from "../column.ts";
import { formatsOfText } from "../expression/text-formats.ts";
import { marked } from "../json/marks.ts";
import { maxAcrossPartitions } from "../partitions/partitions.ts";
import { select } from "../plan/print.ts";
import { firstFilled, NOTHING, sql, type Sql } from "../sql/fragment.ts";
import { share } from "../sql/share.ts";
import * as types from "../sql/types.ts";
import { evaluateOne, type Table } from "../table.ts";
import { currenciesOf } from "./currencies.ts";
import { datesAmong, datesInFormats, typeOfFormat } from "./dates.ts";
import { declaredDateFormat } from "./gather.ts";
import { isMissingSql, textView } from "./nulls.ts";
import { numbersAmong, numeralsAmong } from "./numbers.ts";
import { hasWrittenNulls, typedFor, type Typed, warnerOf } from "./typed.ts";

/** How a column is converted to another type. */
export interface Conversion {
  /** Each value, or null where it is missing or cannot be converted. */
  readonly converted: types.Value;
  /** A condition, given the converted value, for the values that cannot be converted; absent when all can. */
  fails?(converted: Sql): Sql;
  /** Completes "… is not". */
  readonly wanted: string;
  /** The column in its narrowest type, from a table that holds `converted` and none of the failing rows. */
  finish(table: Table, converted: types.Value): Column | Promise<Column>;
}

type Converter = (table: Table, column: Column, format?: string) => Promise<Conversion>;

const asItIs = (_: Table, converted: types.Value): Column => computed("", converted);

/** A condition: a value that is there was not converted. */
function isLost(column: Typed, converted: Sql): Sql {
  return sql`(${converted} is null and not ${isMissingSql(column)})`;
}

function warnOfMarkersMadeNull({ db }: Table, column: Typed): void {
  if (column.inferred.hasMarkers && !hasWrittenNulls(column))
    db.warn("missing-marker", `in ${JSON.stringify(column.name)}, markers such as N/A were made null`, {
      field: column.name,
    });
}

async function narrowestNumber(table: Table, { sql: numeral }: types.Value): Promise<Column> {
  const whole = sql`max(length(ltrim(split_part(${numeral}, '.', 1), '+-0')))`;
  const fraction = sql`max(length(rtrim(split_part(${numeral}, '.', 2), '0')))`;
  const widths = await maxAcrossPartitions(table.db, "widths", select(table.plan, [whole, fraction]));
  const [digits, scale] = widths.map(Number) as [number, number];
  const type = types.numberType(digits, scale);
  if (types.isExact(type)) return computed("", types.typed(numeral, type));
  const exact = table.db.callback("numeral", canonicalNumeral, numeral);
  const shape = { ...shapeOf(computed("", { sql: NOTHING, type })), digits, scale, spelled: true };
  return jsonColumn("", sql`coalesce(${marked("number", exact, exact)}, 'null')`, shape);
}

function toNumber(isInteger: boolean): Converter {
  return async (table, given) => {
    const wanted = isInteger ? "an integer" : "a number";
    const column = await typedFor(table, given, "values");
    const own = numbersAmong(table, column, "asked");
    const isAlready =
      familyOf(column) === "number" && (isInteger ? own.type.kind === "integer" : types.isExact(own.type));
    if (isAlready) return { wanted, converted: own, finish: asItIs };
    warnOfMarkersMadeNull(table, column);
    warnOfCurrencies(warnerOf(table), column.name, currenciesOf([column]));
    const numeral = share(numeralsAmong(table, column, "asked"), (each) => {
      const expanded = table.db.callback("written_out", writtenOut, each);
      return sql`(case when regexp_matches(${each}, '[a-zA-Z]') then ${expanded} else ${each} end)`;
    });
    const fails = (converted: Sql): Sql => {
      const hasFraction = isInteger ? sql` or regexp_matches(${converted}, '\\.\\d*[1-9]')` : NOTHING;
      return sql`(${isLost(column, converted)}${hasFraction})`;
    };
    return { wanted, converted: { sql: numeral, type: types.TEXT }, fails, finish: narrowestNumber };
  };
}

const toBoolean: Converter = async (table, given) => {
  const text = sql`lower(nullif(trim(${textView(table, await typedFor(table, given, "nulls"))}), ''))`;
  const truth = sql`(case when ${text} in ('true', 'yes', 'y', 't', '1') then true
    when ${text} in ('false', 'no', 'n', 'f', '0') then false end)`;
  return {
    wanted: "true or false",
    converted: { sql: truth, type: types.BOOLEAN },
    fails: (converted) => sql`(${text} is not null and ${converted} is null)`,
    finish: asItIs,
  };
};

/** Times that are all at midnight, and name no zone, are days. */
async function narrowestDate(table: Table, moment: types.Value): Promise<Column> {
  if (moment.type.name === types.DATE.name) return computed("", moment);
  const [rows, value] = evaluateOne(table, moment.sql);
  const query = select(rows.plan, [sql`bool_or(${value} <> ${value}::date)`]);
  const [hasTime] = await maxAcrossPartitions(table.db, "times", query);
  return computed("", hasTime === "true" ? moment : types.castTo(moment, types.DATE));
}

/** Whether a time in ISO 8601 names its zone, which only the rows can show. */
const hasIsoZones = ({ inferred }: Typed): boolean =>
  inferred.dates.hasZones || (inferred.formats.zones ?? "none") !== "none";

/** A format reads the same cells here as in `columns`. A date that the file stores as one is in ISO 8601. */
function inFormat(table: Table, column: Typed, format: string): types.Value {
  const isStored = column.storage === "native" && column.type.kind === "date";
  const own = typeOfFormat(format);
  return datesInFormats(table, column, isStored ? [ISO] : acceptedFormats(format), {
    ...own,
    isInstant: own.isInstant || hasIsoZones(column),
  });
}

const toDate: Converter = async (table, given, format) => {
  const column = await typedFor(table, given, format === undefined ? "values" : "nulls");
  if (format === undefined && familyOf(column) === "date" && column.storage !== "json")
    return { wanted: "a date", converted: datesAmong(table, column), finish: asItIs };
  warnOfMarkersMadeNull(table, column);
  const dateFormat = declaredDateFormat(table, column);
  // A number such as 20260131 is a date only because the recipe says how it is written.
  const mayBeDigits = dateFormat !== undefined && isAllDigits(dateFormat);
  const options = format ? [inFormat(table, column, format)] : [datesAmong(table, column)];
  if (mayBeDigits && !format) options.push(inFormat(table, column, dateFormat));
  const type = types.commonDateType(options.map((option) => option.type));
  const shown = format ?? dateFormat ?? column.inferred.dates.format;
  return {
    wanted:
      shown && shown !== ISO
        ? `a date spelled ${shown}`
        : "an ISO 8601 date; give cast a format, or set input.dateFormat",
    converted: { sql: firstFilled(options.map((option) => types.castTo(option, type))), type },
    fails: (converted) => isLost(column, converted),
    finish: narrowestDate,
  };
};

const toText: Converter = async (table, column) => ({
  wanted: "text",
  converted: textView(table, await typedFor(table, column, "nulls")),
  finish: (_, converted) => ({ ...computed("", converted), isDeclaredText: true, formats: formatsOfText([column]) }),
});

export const CONVERSIONS = {
  integer: toNumber(true),
  number: toNumber(false),
  boolean: toBoolean,
  date: toDate,
  text: toText,
};
