// How DuckDB's own values are written. Null stays SQL null.
import type { Column } from "../column.ts";
import { type RowContext, warningIn } from "../row-context.ts";
import { eachOf, list, literal, Name, raw, type Sql, sql, type SqlPart } from "../sql/fragment.ts";
import { isSmall, share, shareWithMacro } from "../sql/share.ts";
import { DOUBLE, isNumeric, type SqlType, TEXT, TIMESTAMP_TZ, type Value } from "../sql/types.ts";

/** Null, with a warning. */
export function undefinedResult(context: RowContext): Sql {
  const message = "an infinite or undefined number, such as 1 / 0, was made null";
  return sql`(case when ${warningIn(context, "undefined-result", message)} then null end)`;
}

/** A floating-point number to the 15 significant digits that Sluice shows. */
export function asShown(number: SqlPart): Sql {
  return sql`(printf('%.15g', ${number})::double + 0)`;
}

function finiteOr(context: RowContext, number: Sql, finite: (number: Sql) => Sql): Sql {
  return share(
    number,
    (x) => sql`(case when isfinite(${x}) then ${finite(x)} when ${x} is not null then ${undefinedResult(context)} end)`,
  );
}

/** A computed floating-point number counts by the digits that are shown. A step's answer has only those already. */
export function asShownColumn<Given extends Column>(column: Given): Given {
  const isFloat = column.storage === "native" && column.computed && column.type.kind === "float";
  return isFloat && !(column.sql instanceof Name) ? { ...column, sql: asShown(column), type: DOUBLE } : column;
}

/** A floating-point result as it is shown, or null when it is infinite or undefined. */
export function rounded(context: RowContext, number: Sql): Sql {
  return finiteOr(context, number, asShown);
}

/** A scalar as text. `trim` takes trailing zeros off a decimal. */
export function printScalar({ sql: value, type }: Value, trim: boolean): Sql {
  if (type.name === TEXT.name) return value;
  const text = sql`(${value})::varchar`;
  if (type.kind === "float") return sql`regexp_replace(${text}, '\\.0$', '')`;
  if (type.kind === "date" && type.name !== "DATE") {
    const iso = sql`regexp_replace(${text}, '(\\d) (\\d)', '\\1T\\2')`;
    return type.name === TIMESTAMP_TZ.name ? sql`regexp_replace(${iso}, '\\+00$', 'Z')` : iso;
  }
  if (type.kind !== "decimal" || type.scale === 0) return text;
  // A decimal with no room before its point is printed as `.5`.
  const hasNoWhole = type.name === `DECIMAL(${type.scale},${type.scale})`;
  const whole = hasNoWhole ? sql`regexp_replace(${text}, '\\.', '0.')` : text;
  if (!trim) return whole;
  const trimmed = sql`rtrim(rtrim(${whole}, '0'), '.')`;
  // Trimming takes longer than printing twice, and most numbers need none.
  return isSmall(whole) ? sql`(case when suffix(${whole}, '0') then ${trimmed} else ${whole} end)` : trimmed;
}

/** A list of JSON texts as one JSON list. */
export function jsonList(texts: Sql): Sql {
  return sql`('[' || ${joinedTexts(texts)} || ']')`;
}

function joinedTexts(texts: Sql): Sql {
  return shareWithMacro(texts, (each) => sql`array_to_string(${each}, ',')`);
}

function printStruct(value: Value, printField: (field: Value) => Sql): Sql {
  const fields = value.type.fields ?? [];
  const isTuple = fields.every(([name]) => name === "");
  const open = literal(isTuple ? "[" : "{");
  const close = literal(isTuple ? "]" : "}");
  return share(value.sql, (struct) => {
    const members = fields.map(([name, type], index) => {
      const json = printField({ sql: sql`struct_extract_at(${struct}, ${index + 1})`, type });
      return isTuple ? json : sql`${literal(`${JSON.stringify(name)}:`)} || ${json}`;
    });
    return sql`(case when ${struct} is not null then ${open} || concat_ws(',', ${list(members)}) || ${close} end)`;
  });
}

/** Any value as JSON. */
export function printJson(context: RowContext, value: Value, isComputed: boolean): Sql {
  const { type } = value;
  const inner = (each: Value): Sql => sql`coalesce(${printJson(context, each, isComputed)}, 'null')`;
  const element = (each: Sql): Sql => inner({ sql: each, type: type.element as SqlType });
  switch (type.kind) {
    case "null":
      return raw("null::varchar");
    case "json":
      return sql`(${value})::varchar`;
    case "list":
      return jsonList(eachOf(value, element));
    case "map": {
      const member = (entry: Sql): Sql =>
        sql`to_json(${entry}['key']::varchar)::varchar || ':' || ${element(sql`${entry}['value']`)}`;
      return sql`('{' || ${joinedTexts(eachOf(sql`map_entries(${value})`, member))} || '}')`;
    }
    case "struct":
      return printStruct(value, inner);
    case "float":
      return printScalar({ sql: finiteOr(context, value.sql, isComputed ? asShown : (x) => x), type }, true);
    default: {
      const text = printScalar(value, isComputed);
      return isNumeric(type) || type.kind === "boolean" ? text : sql`to_json(${text})::varchar`;
    }
  }
}
