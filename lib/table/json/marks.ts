// The SQL side of values/wire.ts.
import type { SpelledKind } from "../../values/item.ts";
import { MARK } from "../../values/wire.ts";
import { literal, sql, type Sql, type SqlPart } from "../sql/fragment.ts";

/** Wire JSON for a `Spelled` value. */
export function marked(kind: SpelledKind, value: SqlPart, text: SqlPart): Sql {
  return sql`to_json(${literal(`${MARK}${kind}|`)} || ${value} || '|' || ${text})::varchar`;
}

export function isMarked(json: SqlPart, kind?: SpelledKind): Sql {
  return sql`starts_with(${json}, ${literal(`"${MARK}${kind ?? ""}`)})`;
}

/** A condition: the JSON starts with a minus or a digit. */
export function isJsonNumber(json: SqlPart): Sql {
  return sql`ascii(${json}) between 45 and 57`;
}

export function markedValue(json: SqlPart): Sql {
  return sql`split_part(${json}, '|', 2)`;
}

export function markedText(json: SqlPart): Sql {
  return sql`regexp_replace(json_extract_string(${json}, '$'), '^[^|]*\\|[^|]*\\|', '')`;
}

function replaced(json: SqlPart, pattern: string, replacement: string): Sql {
  return sql`regexp_replace(${json}, ${literal(`"${MARK}${pattern}`)}, ${literal(replacement)}, 'g')`;
}

/** Wire JSON as the JSON that users get. */
export function unmarked(json: SqlPart): Sql {
  const numbers = replaced(json, String.raw`number\|([^|]*)\|[^"]*"`, "\\1");
  const nulls = replaced(numbers, String.raw`null\|[^"]*"`, "null");
  return replaced(nulls, String.raw`(?:digits|date|cell)\|[^|]*\|`, '"');
}
