// Formats the numbers and dates of a result as `output.places`, `dateFormat` and `decimal` ask.
import type { FormatName } from "../../formats/options.ts";
import { warnOfRoundTrip } from "../../formats/output/read-back.ts";
import { DATE_FORMATS } from "../../schema/dates.ts";
import { COMPUTED_FORMATS } from "../../schema/declare.ts";
import type { DecimalMark } from "../../schema/numbers.ts";
import { type Column, familyOf } from "../../table/column.ts";
import { comparedNumbers } from "../../table/equality.ts";
import { printScalar } from "../../table/json/print.ts";
import { combined } from "../../table/rows/stack.ts";
import { literal, sql, type Sql } from "../../table/sql/fragment.ts";
import { share } from "../../table/sql/share.ts";
import { isExact, MAX_DIGITS, type SqlType } from "../../table/sql/types.ts";
import { columnNamed, evaluateOne, type Table, withColumns } from "../../table/table.ts";
import { asWritten } from "../../table/types/as-written.ts";
import { datesAmong } from "../../table/types/dates.ts";
import { numbersAmong, numeralsAmong } from "../../table/types/numbers.ts";
import { meaningOf, type Typed, typedFor } from "../../table/types/typed.ts";
import { messageOf, SluiceError, within } from "../../values/errors.ts";
import { writtenOut } from "../../values/numeral.ts";
import type { Workspace } from "../workspace.ts";

/** Each number's digits as Sluice shows them, with a point and no exponent; null for any other value. */
function shownNumerals(table: Table, column: Typed): Sql {
  const isNative = column.storage === "native" && familyOf(column) === "number";
  const numerals = isNative
    ? printScalar(comparedNumbers(column, column), column.computed)
    : numeralsAmong(table, column);
  const isPlain = (isNative && isExact(column.type)) || (column.storage === "cell" && column.cells.kind === "number");
  if (isPlain) return numerals;
  return share(numerals, (text) => {
    const tidy = sql`regexp_replace(regexp_replace(${text}, '^(-?)0*(\\d)', '\\1\\2'), '^(-?)\\.', '\\10.')`;
    const expanded = table.db.callback("written_out", writtenOut, text);
    return sql`(case when not regexp_matches(${text}, '\\d') then null when ${text} ilike '%e%' then ${expanded} else ${tidy} end)`;
  });
}

export function textColumn(name: string, text: Sql): Column {
  return { storage: "cell", name, sql: text, cells: { kind: "text", formulas: true } };
}

/** Whether each filled value is of the column's kind, so that none need be kept as it was. */
function isUniform(column: Typed): boolean {
  if (column.storage === "cell")
    return column.cells.kind !== "text" && !("markers" in column.cells && column.cells.markers);
  return column.storage === "native" && column.type.kind !== "text" && column.type.kind !== "float";
}

/** Put new values in a column's place. Where one is null, the old value stays. */
function replaced(given: Table, column: Typed, replacement: Column): Table {
  if (isUniform(column)) return withColumns(given, [replacement]);
  const [table, value] = evaluateOne(given, replacement.sql);
  const choose = ([fresh, old]: Sql[]): Sql =>
    sql`(case when ${value} is null then ${old as Sql} else ${fresh as Sql} end)`;
  return withColumns(table, [combined(table, [{ ...replacement, sql: value }, column], choose)]);
}

function warnOfCurrencies(work: Workspace, { name, inferred }: Typed): void {
  const { currencies } = inferred.numbers;
  if (currencies.length > 1)
    work.warn(
      "mixed-currencies",
      `${JSON.stringify(name)} has amounts in ${currencies.join(" and ")}, and was written with no signs to tell them apart`,
    );
}

async function withPlaces(work: Workspace, table: Table, field: string, places: number): Promise<Table> {
  const column = await typedFor(table, columnNamed(table, field), "values");
  if (meaningOf(column) === "empty") return table;
  if (familyOf(column) !== "number" && column.inferred.numbers.count === 0) {
    const advice = "A cast step turns text into numbers.";
    throw new SluiceError("wrong-type", `${JSON.stringify(column.name)} has no numbers. ${advice}`);
  }
  warnOfCurrencies(work, column);
  if (column.numberFormat?.includes("%")) {
    const what = `${JSON.stringify(column.name)} was shown as a percentage, and output.places rounds its value`;
    work.warn("percent-rounded", `${what}: 9.5% is 0.095, which needs 3 places`);
  }
  const { digits = MAX_DIGITS } = numbersAmong(table, column).type;
  const numerals = shownNumerals(table, column);
  // A cast from text rounds halves away from zero.
  const rounded = sql`cast(${numerals} as decimal(${MAX_DIGITS}, ${places}))`;
  const type: SqlType = {
    kind: "decimal",
    name: `DECIMAL(${MAX_DIGITS},${places})`,
    digits: Math.min(digits + 1, MAX_DIGITS - places),
    scale: places,
  };
  const fresh: Column = { storage: "native", name: column.name, sql: rounded, type, computed: false };
  return familyOf(column) === "number" && column.storage === "native"
    ? withColumns(table, [fresh])
    : replaced(table, column, fresh);
}

export async function withAllPlaces(work: Workspace, given: Table): Promise<Table> {
  let table = given;
  for (const [field, places] of Object.entries(work.recipe.output.places ?? {}))
    table = await about("output.places", () => withPlaces(work, table, field, places));
  return table;
}

export async function about<Result>(option: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (cause) {
    const isAboutOption = cause instanceof SluiceError && /^(unknown-field|wrong-type)$/.test(cause.code);
    throw isAboutOption ? within(option).error(cause) : cause;
  }
}

async function checkDateFormat({ db }: Table, format: string): Promise<void> {
  const refusal = (why: string): SluiceError =>
    new SluiceError("bad-date-format", `output.dateFormat ${JSON.stringify(format)} ${why}. Write it as in %d.%m.%Y.`);
  if (!/%-?[a-zA-Z]/.test(format)) throw refusal("has no part of a date");
  await db.rows(sql`select strftime(date '2000-01-01', ${literal(format)})`).catch((error: unknown) => {
    throw error instanceof SluiceError && error.code !== "deadline"
      ? refusal(`cannot be used (${messageOf(error).split("\n")[0]})`)
      : error;
  });
}

function withDateFormat(table: Table, column: Typed, format: string): Table {
  const dates = datesAmong(table, column);
  const lost = `output.dateFormat leaves out part of some dates in ${JSON.stringify(column.name)}, such as a time or a century`;
  const text = share(dates.sql, (date) =>
    share(sql`strftime(${date}, ${literal(format)})`, (written) => {
      const isWhole = sql`try_strptime(${written}, ${literal(format)}) is not distinct from ${date}`;
      return sql`(case when ${isWhole} then ${written} when ${table.db.warning("date-cut", lost)} then ${written} end)`;
    }),
  );
  if (dates.type.isInstant || dates.type.name.endsWith("TIME ZONE"))
    table.db.warn(
      "date-cut",
      `the times in ${JSON.stringify(column.name)} have zones, and output.dateFormat shows them in UTC`,
    );
  return replaced(table, column, textColumn(column.name, text));
}

export async function withDatesRewritten(work: Workspace, given: Table, written: FormatName): Promise<Table> {
  const format = work.recipe.output.dateFormat;
  if (format === undefined || written === "parquet" || written === "xlsx") return given;
  await checkDateFormat(given, format);
  let table = given;
  for (const each of given.columns) {
    const column = await typedFor(given, each, "order");
    if (meaningOf(column) === "date") table = withDateFormat(table, column, format);
  }
  const isDetected = DATE_FORMATS.includes(format) && !format.startsWith("%m.");
  if (table !== given && !isDetected && !/^%Y-%m-%dT%H:%M(:%S)?Z?$/.test(format))
    warnOfRoundTrip("dateFormat", format, work);
  return table;
}

/** For formats that hold only text. */
export async function withNumbersRewritten(work: Workspace, given: Table, mark: DecimalMark): Promise<Table> {
  let table = given;
  for (const each of given.columns) {
    // Text that was printed from a number is one, though a string from JSON with the same digits is not.
    const isPrinted =
      each.storage === "native" &&
      each.formats?.known === COMPUTED_FORMATS &&
      !each.isDeclaredText &&
      familyOf(each) === "text";
    const column = await typedFor(
      given,
      isPrinted ? { ...textColumn(each.name, sql`${each}`), formats: each.formats } : each,
      "order",
    );
    const hasStoredNumbers = column.storage === "json" && column.shape.numbers > 0;
    if (meaningOf(column) !== "number" && !hasStoredNumbers) continue;
    warnOfCurrencies(work, column);
    const numerals = shownNumerals(given, column);
    const fresh = mark === "." ? numerals : sql`replace(${numerals}, '.', ',')`;
    const text = share(asWritten(given, column), (old) => {
      // A whole number with a plus has no mark to change, and is most often a phone number.
      return sql`(case when regexp_full_match(${old}, '\\+[\\d ]+') then ${old} else coalesce(${fresh}, ${old}) end)`;
    });
    table = withColumns(table, [textColumn(column.name, text)]);
  }
  return table;
}
