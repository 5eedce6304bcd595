// The other ways to see a column's values in SQL: as truths, as lists, as JSON, and as the type that they all have.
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

export type View = (place: RowContext, column: Typed) => Value;

/** Booleans. The texts `true` and `false` count, in any letter case, and so do the numbers 1 and 0. */
export function booleanView(place: RowContext, column: Typed): Value {
  if (column.storage === "native" && column.type.kind === "boolean") return column;
  const family = familyOf(column);
  if (family === "empty") return typed(NULL_SQL, BOOLEAN);
  const truthOf = (each: Typed): Value => {
    const position =
      family === "number"
        ? sql`list_position([1, 0]::double[], ${numbersAmong(place, each)}::double)`
        : sql`list_position(['true', 'false'], lower(${textView(place, each)}))`;
    return { sql: sql`(${position} = 1)`, type: BOOLEAN };
  };
  return family === "boolean" ? truthOf(column) : strictly(place, column, truthOf, "true or false");
}

/** As DuckDB's JSON type. The `wire` form may go only to what hands it back as JSON. */
export function jsonView(place: RowContext, column: Typed, form: "wire" | "output" = "output"): Value {
  return typed(nullWhen(fieldJson(place, column, form), "null"), JSON_TYPE);
}

function listsAmong(column: Typed<JsonColumn>, each: Sql, element: Sql): Sql {
  const elements = sql`list_transform(${elementsOf(column)}, lambda ${element}: ${each})`;
  return sql`(case when starts_with(${column}, '[') then ${elements} end)`;
}

/** Lists in JSON, from `readLists`, whose elements are seen through `view`. */
export function listView(place: RowContext, column: Typed, view: View): Value {
  const { element } = column;
  const seen = element ? view(place, element) : { sql: NULL_SQL, type: NULL };
  const type = listType(seen.type);
  const lists = (each: Typed): Value =>
    element ? { sql: listsAmong(each as Typed<JsonColumn>, seen.sql, element.sql), type } : typed(NULL_SQL, type);
  return strictly(place, column, lists, "a list");
}

/** The values in the type that they are stored in; as JSON when they are records or of several types. */
export function storedView(place: RowContext, column: Typed, form: "wire" | "output" = "output"): Value {
  if (column.storage === "native") return column;
  switch (familyOf(column)) {
    case "empty":
      return { sql: NULL_SQL, type: NULL };
    case "list":
      return listView(place, column, (_, element) => storedView(place, element, form));
    case "number":
      return numberView(place, column);
    case "text":
      return textView(place, column);
    case "date":
      return dateView(place, column);
    case "boolean":
      return booleanView(place, column);
    default:
      return jsonView(place, column, form);
  }
}
