import { WORKBOOK_FORMATS } from "../../formats/options.ts";
import { areLocalIsoDates, areScientific, dateCells } from "../../schema/cell-type.ts";
import { UNINSPECTED } from "../../schema/column-type.ts";
import { ISO } from "../../schema/dates.ts";
import { type Column, elementShape, familyOf, jsonColumn, nullColumn } from "../../table/column.ts";
import type { RowContext } from "../../table/row-context.ts";
import { dateView, isAmbiguous } from "../../table/types/dates.ts";
import { gatherStats, wordsIn } from "../../table/types/gather.ts";
import { textView } from "../../table/types/nulls.ts";
import { isTooWide, numbersAmong } from "../../table/types/numbers.ts";
import { meaningOf, type Typed, typedFor } from "../../table/types/typed.ts";
import { jsonView, listView, storedView } from "../../table/types/views.ts";
import { identifier, Name, NULL_SQL, type Sql, sql } from "../../table/sql/fragment.ts";
import { exactType, holdsJson, TEXT, typed, type Value } from "../../table/sql/types.ts";
import { selectInOrder } from "../../table/table.ts";
import type { Flow } from "../flow.ts";
import type { Workspace } from "../workspace.ts";

/** DuckDB would write a HUGEINT as a double. */
function exactInParquet(number: Value): Value {
  return number.type.name === "HUGEINT" ? typed(number, { ...exactType(38), name: "DECIMAL(38,0)" }) : number;
}

/** A column in a Parquet type that changes none of its values; JSON where there is no other. */
function parquetValue(context: RowContext, column: Typed): Value {
  const family = familyOf(column);
  const isOwn = column.storage === "native";
  if (family === "empty") return typed(NULL_SQL, TEXT);
  if (family === "number") {
    const number = exactInParquet(numbersAmong(context, column));
    if (!isTooWide(column, number)) return number;
  }
  const isIsoDate = column.storage === "cell" && areLocalIsoDates(column.cells);
  if (isOwn || isIsoDate || family === "boolean") return storedView(context, column);
  if (column.storage === "cell" || family === "text" || family === "date") return textView(context, column);
  const lists = family === "list" ? listView(context, column, parquetValue) : undefined;
  return lists && !holdsJson(lists.type) ? lists : jsonView(context, column);
}

/** A column as it is stored, whatever its text may mean. */
function unread(column: Column): Typed {
  const hasLists = column.storage === "json" && column.shape.lists > 0;
  const element = hasLists ? unread(jsonColumn(column.name, new Name(), elementShape(column.shape))) : undefined;
  return { ...column, inferred: UNINSPECTED, element };
}

/** The values of a column that is held as text, if they are all numbers such as `1e-05`, or a workbook's dates. */
async function valuesInText(context: RowContext, column: Column, isFromWorkbook: boolean): Promise<Value | undefined> {
  const isCell = column.storage === "cell";
  const isCandidate = familyOf(column) === "text" && (isCell || (column.storage === "json" && isFromWorkbook));
  if (!isCandidate || column.isDeclaredText || context.db.valueOptions.types === "text" || wordsIn(column))
    return undefined;
  const [stats = []] = await gatherStats(context, [column]);
  if (!(isCell ? areScientific(stats) : areLocalIsoDates(dateCells(stats, ISO)))) return undefined;
  const inspected = await typedFor(context, column, "values");
  if (inspected.inferred.mismatch || isAmbiguous(inspected)) return undefined;
  if (meaningOf(inspected) === "date") return dateView(context, inspected);
  if (meaningOf(inspected) !== "number") return undefined;
  const numbers = exactInParquet(numbersAmong(context, inspected));
  return isTooWide(inspected, numbers) ? undefined : numbers;
}

export async function writeParquet(work: Workspace, flow: Flow, path: string): Promise<number> {
  const table = await flow.table();
  const taken = new Set<string>();
  const isFromWorkbook = WORKBOOK_FORMATS.some((format) => format === work.input?.format);
  const outputs: Sql[] = [];
  for (const column of table.columns.length > 0 ? table.columns : [nullColumn("value")]) {
    let name = column.name || "_";
    while (taken.has(name.toLowerCase())) name += "_";
    taken.add(name.toLowerCase());
    if (name !== column.name) {
      const why = "Parquet names cannot be empty or differ only in letter case";
      work.warn("field-renamed", `${why}, so ${JSON.stringify(column.name)} was written as ${JSON.stringify(name)}`);
    }
    const value = (await valuesInText(table, column, isFromWorkbook)) ?? parquetValue(table, unread(column));
    outputs.push(sql`${value} as ${identifier(name)}`);
  }
  return (await work.session()).copy(selectInOrder(table, outputs), path, sql`format parquet`);
}
