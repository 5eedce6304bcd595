// Which values are missing, and the others as text.
import { familyOf } from "../column.ts";
import { isMarked } from "../json/marks.ts";
import { plainTextOf } from "../json/quoted.ts";
import type { RowContext } from "../row-context.ts";
import { anyOf, type Sql, sql, TRUE } from "../sql/fragment.ts";
import { sharing, sharingTyped } from "../sql/share.ts";
import { TEXT, type Value } from "../sql/types.ts";
import { isMarker } from "./cells.ts";
import { hasWrittenNulls, type Typed } from "./typed.ts";
import { refuse, asWritten, stringText } from "./as-written.ts";

/** Whether some missing values of a column may be written as text, such as N/A. */
function mayHoldMarkers(column: Typed): boolean {
  if (hasWrittenNulls(column)) return true;
  if (column.storage !== "cell") return column.storage === "json" && column.shape.spelled;
  const { cells } = column;
  return cells.kind === "date" || (cells.kind === "number" && (cells.markers || cells.padded));
}

/** A condition: the value is null or absent, or is empty or a marker such as N/A. For wherever a number or date is wanted. */
export function isMissingSql(column: Typed): Sql {
  if (column.storage === "native" && column.type.kind !== "text") return sql`(${column} is null)`;
  if (column.storage !== "json") return sql`coalesce(${isMarker(sql`${column}::varchar`)}, true)`;
  return sharing(column, (json) => {
    const isBlank = sql`starts_with(${json}, '"') and ${isMarker(stringText(json.sql))}`;
    return anyOf([isStoredNull(json), ...(json.shape.strings > 0 ? [isBlank] : [])]);
  });
}

function isStoredNull(column: Typed): Sql {
  if (column.storage !== "json") return sql`(${column} is null)`;
  const plain = plainTextOf(column.sql);
  if (plain) return sql`(${plain} is null)`;
  const isJsonNull = (json: Sql): Sql => sql`(coalesce(${json}, 'null') = 'null')`;
  if (!column.shape.spelled) return isJsonNull(column.sql);
  return sharing(column, (json) => sql`(${isJsonNull(json.sql)} or ${isMarked(json, "null")})`);
}

/** A condition: the value is null. Among numbers or dates, so is a marker or the empty text. */
export function isNullSql(column: Typed): Sql {
  if (column.storage === "cell" && column.cells.kind === "empty") return TRUE;
  const isWritten = column.storage === "json" ? hasWrittenNulls(column) : mayHoldMarkers(column);
  return isWritten ? isMissingSql(column) : isStoredNull(column);
}

/** A condition: the value is null or the empty text. */
export function isEmptySql(context: RowContext, column: Typed): Sql {
  const family = familyOf(column);
  if (family !== "text" && family !== "mixed") return isNullSql(column);
  if (plainTextOf(column.sql)) return isNullSql(column);
  return sharing(column, (each) => sql`(${isNullSql(each)} or ${asWritten(context, each)} = '')`);
}

/** The column's own storage, with SQL null for every missing value. */
export function filledSql(column: Typed): Sql {
  if (column.storage !== "json" && !mayHoldMarkers(column)) return column.sql;
  return sharing(column, (each) => sql`(case when not ${isNullSql(each)} then ${each} end)`);
}

/** Values as written, lists and records as JSON; null for a missing value. */
export function textView(context: RowContext, column: Typed): Value {
  if (!mayHoldMarkers(column)) return { sql: asWritten(context, column), type: TEXT };
  const text = sharing(column, (each) => sql`(case when not ${isNullSql(each)} then ${asWritten(context, each)} end)`);
  return { sql: text, type: TEXT };
}

/** Makes a view strict: where it would be null for a value that is not missing, the run fails. */
export function strictly(
  context: RowContext,
  column: Typed,
  view: (column: Typed) => Value,
  wanted: string,
  advice = "",
): Value {
  return sharingTyped(column, (each) => {
    const fitting = view(each);
    const otherwise = sql`case when not ${isMissingSql(each)} then ${refuse(context, each, wanted, advice)} end`;
    return { sql: sql`coalesce(${fitting}, ${otherwise})`, type: fitting.type };
  });
}
