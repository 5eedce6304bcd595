// The other ways to see a column's values in SQL: as booleans, as lists, as JSON, and as the type that they all have.
import { familyOf, type JsonColumn } from "../column.ts";
import { elementsOf } from "../json/access.ts";
import { fieldJson } from "../json/encode.ts";
import type { RowContext } from "../row-context.ts";
import { NULL_SQL, type Sql, sql } from "../sql/fragment.ts";
import { nullWhen } from "../sql/share.ts";
import { BOOLEAN, JSON_TYPE, listType, NULL, typed, type Value } from "../sql/types.ts";
import { dateView } from "./dates.ts";
import { strictly, textView } from "./nulls.ts";
import { numbersAmong, numberView } from "./numbers.ts";
import type { Typed } from "./typed.ts";

export type View = (context: RowContext, column: Typed) => Value;

/** Booleans. The texts `true` and `false` count, in any letter case, and so do the numbers 1 and 0. */
export function booleanView(context: RowContext, column: Typed): Value {
  if (column.storage === "native" && column.type.kind === "boolean") return column;
  const family = familyOf(column);
  if (family === "empty") return typed(NULL_SQL, BOOLEAN);
  const truthOf = (each: Typed): Value => {
    const position =
      family === "number"
        ? sql`list_position([1, 0]::double[], ${numbersAmong(context, each)}::double)`
        : sql`list_position(['true', 'false'], lower(${textView(context, each)}))`;
    return { sql: sql`(${position} = 1)`, type: BOOLEAN };
  };
  return family === "boolean" ? truthOf(column) : strictly(context, column, truthOf, "true or false");
}

/** As DuckDB's JSON type. */
export function jsonView(context: RowContext, column: Typed): Value {
  return typed(nullWhen(fieldJson(context, column, "output"), "null"), JSON_TYPE);
}

function listsAmong(column: Typed<JsonColumn>, each: Sql, element: Sql): Sql {
  const elements = sql`list_transform(${elementsOf(column)}, lambda ${element}: ${each})`;
  return sql`(case when starts_with(${column}, '[') then ${elements} end)`;
}

/** Lists in JSON, from `typedWithElements`, whose elements are seen through `view`. */
export function listView(context: RowContext, column: Typed, view: View): Value {
  const { element } = column;
  const seen = element ? view(context, element) : { sql: NULL_SQL, type: NULL };
  const type = listType(seen.type);
  const lists = (each: Typed): Value =>
    element ? { sql: listsAmong(each as Typed<JsonColumn>, seen.sql, element.sql), type } : typed(NULL_SQL, type);
  return strictly(context, column, lists, "a list");
}

/** The values in the type that they are stored in; as JSON when they are records or of several types. */
export function storedView(context: RowContext, column: Typed): Value {
  if (column.storage === "native") return column;
  switch (familyOf(column)) {
    case "empty":
      return { sql: NULL_SQL, type: NULL };
    case "list":
      return listView(context, column, storedView);
    case "number":
      return numberView(context, column);
    case "text":
      return textView(context, column);
    case "date":
      return dateView(context, column);
    case "boolean":
      return booleanView(context, column);
    default:
      return jsonView(context, column);
  }
}
