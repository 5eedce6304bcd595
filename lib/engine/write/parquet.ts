import { UNINSPECTED } from "../../schema/column-type.ts";
import { type Column, elementShape, familyOf, jsonColumn, nullColumn } from "../../table/column.ts";
import type { RowContext } from "../../table/row-context.ts";
import { textView } from "../../table/types/nulls.ts";
import { isTooWide, numbersAmong } from "../../table/types/numbers.ts";
import type { Typed } from "../../table/types/typed.ts";
import { jsonView, listView, storedView } from "../../table/types/views.ts";
import { identifier, Name, NULL_SQL, sql } from "../../table/sql/fragment.ts";
import { exactType, holdsJson, TEXT, typed, type Value } from "../../table/sql/types.ts";
import { selectInOrder } from "../../table/table.ts";
import type { Flow } from "../flow.ts";
import type { Workspace } from "../workspace.ts";

/** A column in a Parquet type that changes none of its values; JSON where there is no other. */
function parquetValue(context: RowContext, column: Typed): Value {
  const family = familyOf(column);
  const isOwn = column.storage === "native";
  if (family === "empty") return typed(NULL_SQL, TEXT);
  if (family === "number") {
    const number = numbersAmong(context, column);
    // DuckDB would write a HUGEINT as a double.
    if (number.type.name === "HUGEINT") return typed(number, { ...exactType(38), name: "DECIMAL(38,0)" });
    if (!isTooWide(column, number)) return number;
  }
  const isIsoDay =
    column.storage === "cell" && column.cells.kind === "date" && column.cells.format === "iso" && !column.cells.time;
  if (isOwn || isIsoDay || family === "boolean") return storedView(context, column);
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

export async function writeParquet(work: Workspace, flow: Flow, path: string): Promise<number> {
  const table = await flow.table();
  const taken = new Set<string>();
  const outputs = (table.columns.length > 0 ? table.columns : [nullColumn("value")]).map((column) => {
    let name = column.name || "_";
    while (taken.has(name.toLowerCase())) name += "_";
    taken.add(name.toLowerCase());
    if (name !== column.name) {
      const why = "Parquet names cannot be empty or differ only in letter case";
      work.warn("field-renamed", `${why}, so ${JSON.stringify(column.name)} was written as ${JSON.stringify(name)}`);
    }
    return sql`${parquetValue(table, unread(column))} as ${identifier(name)}`;
  });
  return (await work.session()).copy(selectInOrder(table, outputs), path, sql`format parquet`);
}
