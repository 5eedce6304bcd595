// A result as a workbook: which of its fields are dates or numbers, and how each is shown.
import { formatOfDatePattern, formatOfPlaces, TIME_FORMAT } from "../../formats/workbook/number-format.ts";
import type { ColumnToWrite } from "../../formats/workbook/write/cells.ts";
import type { RowToWrite, SheetToWrite } from "../../formats/workbook/write/sheet.ts";
import { writeWorkbook } from "../../formats/workbook/write/workbook.ts";
import { type DecimalMark, MOST_SIGNIFICANT_DIGITS } from "../../schema/numbers.ts";
import { parseDate, parserFor } from "../../schema/parse.ts";
import { ambiguity, warnOfFormat } from "../../schema/problems.ts";
import { type Column, familyOf, hidesNumbers } from "../../table/column.ts";
import { valueJson } from "../../table/json/encode.ts";
import { valuesIn } from "../../table/row-context.ts";
import { filter, limit } from "../../table/plan/nodes.ts";
import { select } from "../../table/plan/print.ts";
import { ambiguousDateIn, formatOf, isAmbiguous } from "../../table/types/dates.ts";
import { meaningOf, typedFor, type Typed } from "../../table/types/typed.ts";
import { asWritten } from "../../table/types/as-written.ts";
import { linesOf } from "../../table/rows/bridge.ts";
import { list, NULL_SQL, sql } from "../../table/sql/fragment.ts";
import { findColumn, type Table } from "../../table/table.ts";
import { SluiceError } from "../../values/errors.ts";
import { type Item, Spelled } from "../../values/item.ts";
import { canonicalNumeral } from "../../values/numeral.ts";
import { fromWire } from "../../values/wire.ts";
import type { Workspace } from "../workspace.ts";

export interface NamedTable {
  readonly name: string;
  readonly table: Table;
}

interface Field extends ColumnToWrite {
  /** Gives a cell the meaning that only its whole column shows. */
  readonly typed?: (item: Item) => Item;
}

const textIn = (item: Item): string | undefined =>
  typeof item === "string" ? item : item instanceof Spelled && item.kind === "cell" ? item.text : undefined;

function datesIn(pattern: string): Field["typed"] {
  return (item) => {
    const text = textIn(item);
    const date = text === undefined ? undefined : parseDate(text.trim(), pattern);
    return date && date.zone === undefined ? new Spelled("date", date.iso, text) : item;
  };
}

/** For the numbers of an untyped column that a cell such as `tbd` has made text. */
function numbersIn(decimal: DecimalMark): Field["typed"] {
  return (item) => {
    const text = item instanceof Spelled ? textIn(item) : undefined;
    const number = text === undefined ? undefined : parserFor({ type: "number", decimal }).parse(text.trim());
    if (!number?.isPlain || number.numeral.replace(/\D/g, "").length > MOST_SIGNIFICANT_DIGITS) return item;
    return new Spelled("number", canonicalNumeral(number.numeral), text);
  };
}

function askedDateFormat({ recipe }: Workspace): string | undefined {
  const pattern = recipe.output.dateFormat;
  const format = pattern === undefined ? undefined : formatOfDatePattern(pattern);
  if (pattern === undefined || format !== undefined) return format;
  const what = `output.dateFormat ${JSON.stringify(pattern)} cannot be shown in a workbook`;
  throw new SluiceError("bad-date-format", `${what}. Make it from %Y %y %m %b %B %d %a %A %H %I %p %M %S.`);
}

function dateField(work: Workspace, column: Typed): Field {
  const { name } = column;
  const ambiguous = ambiguousDateIn(column);
  if (ambiguous !== undefined) {
    const what = `${JSON.stringify(name)} was written as text, as in ${JSON.stringify(ambiguous)} day and month could be either way round`;
    work.warn(
      "ambiguous-date",
      `${what}. Set input.dateFormat.`,
      ambiguity("date", name, ambiguous, formatOf(column))[1],
    );
    return { name };
  }
  warnOfFormat(work.warn, name, column.inferred.formats, "date");
  const pattern = formatOf(column);
  const asked = askedDateFormat(work);
  const format = asked ?? column.numberFormat ?? (pattern && formatOfDatePattern(pattern));
  return { name, holds: "dates", format, typed: pattern === undefined ? undefined : datesIn(pattern) };
}

/** Whether some cell starts like `00501` or `+44123`. The plain digits beside it are then codes too. */
async function hasCodes(table: Table, column: Column): Promise<boolean> {
  const [values, value] = valuesIn(table, asWritten(table, column));
  const codes = filter(values, sql`regexp_full_match(${value}, '[0+][0-9]+')`);
  return (await table.db.rows(select(limit(codes, 1), [value]))).length > 0;
}

async function fieldOf(work: Workspace, table: Table, given: Column): Promise<Field> {
  const { name, numberFormat } = given;
  if (given.isDeclaredText) return { name, holds: "text" };
  if (given.storage === "native" && given.type.name === "TIME") return { name, format: TIME_FORMAT };
  const mayHideNumbers =
    given.storage === "cell" ? hidesNumbers(given) : given.storage === "json" && given.shape.spelled;
  const mayHaveCodes = mayHideNumbers && familyOf(given) === "text";
  if (mayHaveCodes && (await hasCodes(table, given))) return { name };
  const column = await typedFor(table, given, mayHideNumbers ? "order" : "keys");
  if (meaningOf(column) === "date" && familyOf(column) !== "number") return dateField(work, column);
  const { meaning, numbers, hasNumberCells, formats } = column.inferred;
  const isNumbers = meaning === "number" && hasNumberCells && !isAmbiguous(column);
  if (isNumbers) warnOfFormat(work.warn, name, formats, "decimal");
  return { name, format: numberFormat, typed: isNumbers ? numbersIn(numbers.decimal) : undefined };
}

async function fieldsOf(work: Workspace, table: Table): Promise<Field[]> {
  const asked = Object.entries(work.recipe.output.places ?? {});
  const placesOf = new Map(asked.map(([name, places]) => [findColumn(table, name), places]));
  const fields: Field[] = [];
  for (const column of table.columns) {
    const places = placesOf.get(column);
    const field =
      places === undefined ? fieldOf(work, table, column) : { name: column.name, format: formatOfPlaces(places) };
    fields.push(await field);
  }
  return fields;
}

function* rowsOf(lines: Iterable<string>, fields: readonly Field[], onRow: () => void): Generator<RowToWrite> {
  const typers = fields.flatMap(({ typed }, column) => (typed ? [{ typed, column }] : []));
  for (const line of lines) {
    const cells = fromWire(line) as Item[];
    for (const { typed, column } of typers) cells[column] = typed(cells[column] ?? null);
    onRow();
    yield { cells };
  }
}

/**
 * Write a sheet for each part of `whole`, and give the number of rows. A field means the same in all of them. Its
 * numbers are rounded to `output.places` already.
 */
export async function writeSheets(
  work: Workspace,
  whole: Table,
  parts: readonly NamedTable[],
  path: string,
): Promise<number> {
  const columns = await fieldsOf(work, whole);
  const sheets: SheetToWrite[] = [];
  let count = 0;
  for (const { name, table } of parts) {
    const cells = table.columns.map((column) => valueJson(table, column));
    const lines = await linesOf(table, sql`'[' || concat_ws(',', ${cells.length > 0 ? list(cells) : NULL_SQL}) || ']'`);
    sheets.push({ name, columns, rows: rowsOf(lines, columns, () => count++) });
  }
  await writeWorkbook(path, sheets.length > 0 ? sheets : [{ name: "Result", columns, rows: [] }], work);
  return count;
}
