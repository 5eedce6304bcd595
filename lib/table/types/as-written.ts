// Values as text, and the errors that name a value.
import { text } from "../../values/problems/text.ts";
import { type Column, familyOf, type JsonColumn } from "../column.ts";
import { fieldJson } from "../json/encode.ts";
import { isMarked, markedText } from "../json/marks.ts";
import { asShownColumn, printScalar } from "../json/print.ts";
import { QuotedText } from "../json/quoted.ts";
import { type RowContext, rowAt } from "../row-context.ts";
import { NOTHING, NULL_SQL, sql, type Sql } from "../sql/fragment.ts";
import { nullWhen, sharing } from "../sql/share.ts";

/** SQL for the text of a JSON string that is not marked. */
export function stringText(json: Sql): Sql {
  return sql`(case when contains(${json}, '\\') then json_extract_string(${json}, '$') else (${json})[2:-2] end)`;
}

function jsonAsWritten(context: RowContext, column: JsonColumn): Sql {
  const { spelled, strings, lists, records } = column.shape;
  const other = nullWhen(lists + records > 0 ? fieldJson(context, column, "output") : column.sql, "null");
  if (!spelled && strings === 0) return other;
  const ofMarked = spelled ? sql`when ${isMarked(column)} then ${markedText(column)}` : NOTHING;
  const ofString = strings > 0 ? sql`when starts_with(${column}, '"') then ${stringText(column.sql)}` : NOTHING;
  return sql`(case ${ofMarked} ${ofString} else ${other} end)`;
}

/** Values as written, lists and records as JSON: what CSV gets. A missing-value marker keeps its text. */
export function asWritten(context: RowContext, column: Column): Sql {
  if (column.storage === "cell") return column.sql;
  if (column.storage === "json" && column.sql instanceof QuotedText) {
    const { text: plain, tagged } = column.sql;
    if (tagged === undefined) return plain;
    return sql`(case when ${tagged.condition} then ${asWritten(context, { ...column, sql: tagged.json })} else ${plain} end)`;
  }
  if (column.storage === "json") return sharing(column, (json) => jsonAsWritten(context, json));
  const family = familyOf(column);
  const isNested = family === "list" || family === "record";
  return isNested
    ? nullWhen(fieldJson(context, column, "output"), "null")
    : printScalar(asShownColumn(column), column.computed);
}

/** SQL that fails the run because a column's value is not what is `wanted` ("a number"). */
export function refuse(context: RowContext, column: Column, wanted: string, advice = ""): Sql {
  if (context.lenient) return NULL_SQL;
  const shown = column.storage === "cell" ? sql`to_json(${column})` : fieldJson(context, column, "output");
  return context.db.failure(
    "wrong-type",
    [context.origin ?? NULL_SQL, sql`left(${shown}, 80)`],
    ([position, value]) => {
      const found = `${JSON.stringify(column.name)} is ${value ?? "missing"}`;
      return text`${rowAt(context, position)}: ${found}, which is not ${wanted}.${advice && ` ${advice}`}`;
    },
    { field: column.name },
  );
}
