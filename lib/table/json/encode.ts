// Columns and rows as JSON text.
import { NUMBER_LIKE } from "../../schema/numbers.ts";
import { emptyShape, mergeShapes, observe } from "../../schema/shape.ts";
import type { Item } from "../../values/item.ts";
import { toWire } from "../../values/wire.ts";
import {
  ANY_SHAPE,
  type CellColumn,
  type Column,
  computed,
  type FileFormats,
  hidesNumbers,
  jsonColumn,
  type JsonColumn,
  type NativeColumn,
  recordShape,
  shapeOf,
} from "../column.ts";
import type { RowContext } from "../row-context.ts";
import { FALSE, list, literal, raw, sql, type Sql, TRUE } from "../sql/fragment.ts";
import { share, sharing } from "../sql/share.ts";
import { holdsJson, type Value } from "../sql/types.ts";
import type { Table } from "../table.ts";
import { cellDate, cellNumber, cellNumeral, isMarker } from "../types/cells.ts";
import { derivedFormats, sharedFormats } from "../types/formats.ts";
import { marked, unmarked } from "./marks.ts";
import { printJson, printScalar } from "./print.ts";

/** `wire` keeps each cell's original text for later steps; `output` is what users get. */
export type JsonForm = "wire" | "output";

const EMPTY_TEXT = literal("");

/** Wire JSON for a text, marked where it looks like a number so that later steps may still read it as one. */
export function untypedJson(text: Sql): Sql {
  const isNumberLike = sql`regexp_full_match(${text}, ${literal(NUMBER_LIKE)})`;
  return sql`(case when ${isNumberLike} then ${marked("cell", EMPTY_TEXT, text)} else to_json(${text})::varchar end)`;
}

function cellJson(column: CellColumn, form: JsonForm): Sql {
  const { sql: cell, cells } = column;
  const string = sql`to_json(${cell})::varchar`;
  const unlessMarker = (json: Sql): Sql => {
    const marker = form === "wire" ? marked("null", EMPTY_TEXT, cell) : raw("null");
    return sql`(case when ${isMarker(cell)} then ${marker} else ${json} end)`;
  };
  switch (cells.kind) {
    case "empty":
      return raw("null::varchar");
    case "text":
      return form === "wire" && hidesNumbers(column) ? untypedJson(cell) : string;
    case "date": {
      if (cells.format === "iso" || form === "output") return cells.markers ? unlessMarker(string) : string;
      const iso = cells.ambiguous === undefined ? printScalar(cellDate(cell, cells), true) : EMPTY_TEXT;
      return unlessMarker(marked("date", iso, cell));
    }
    case "number": {
      const exact = cells.long ? cellNumeral(cell, cells) : printScalar(cellNumber(cell, cells), true);
      if (form === "output") return cells.long ? unlessMarker(string) : exact;
      if (cells.long) return unlessMarker(marked("digits", exact, cell));
      const isAsJson = sql`${cell} = ${exact} and length(${cell}) <= 15`;
      return unlessMarker(sql`(case when ${isAsJson} then ${cell} else ${marked("number", exact, cell)} end)`);
    }
  }
}

function nativeJson(context: RowContext, column: NativeColumn, form: JsonForm): Sql {
  if (column.type.isInstant && form === "wire")
    return share(printScalar(column, true), (text) => marked("date", sql`${text} || 'Z'`, text));
  const json = printJson(context, column, column.computed);
  return form === "output" && holdsJson(column.type) ? unmarked(json) : json;
}

/** SQL for a column's value as JSON, or SQL null where the field is missing. */
export function fieldJson(context: RowContext, column: Column, form: JsonForm): Sql {
  if (column.storage === "json") return form === "output" && column.shape.spelled ? unmarked(column) : column.sql;
  const json =
    column.storage === "cell" ? sharing(column, (cell) => cellJson(cell, form)) : nativeJson(context, column, form);
  return sql`coalesce(${json}, 'null')`;
}

/** Like `fieldJson`, but a missing field is JSON's null. */
export function valueJson(context: RowContext, column: Column, form: JsonForm = "wire"): Sql {
  const json = fieldJson(context, column, form);
  return column.storage === "json" ? sql`coalesce(${json}, 'null')` : json;
}

/** Any column in the one storage that can hold every value. */
export function asJson(context: RowContext, column: Column): JsonColumn {
  const { name, formats, isDeclaredText, currencies } = column;
  const json = jsonColumn(name, fieldJson(context, column, "wire"), shapeOf(column));
  return { ...json, formats, isDeclaredText, currencies };
}

/** A column for a value that DuckDB made. JSON is kept out of its hands, as it casts JSON to anything unchecked. */
export function columnOfValue(context: RowContext, name: string, value: Value, isComputed = true): Column {
  if (value.type.kind === "json") return jsonColumn(name, sql`coalesce(json(${value})::varchar, 'null')`, ANY_SHAPE);
  const column: NativeColumn = { ...computed(name, value), computed: isComputed };
  return holdsJson(value.type) ? asJson(context, column) : column;
}

/** A column with one value in every row. */
export function constantColumn(name: string, item: Item): JsonColumn {
  const shape = emptyShape();
  observe(shape, item);
  return jsonColumn(name, literal(toWire(item)), shape);
}

/** The column with null where its field is missing. */
export function present<Given extends Column>(column: Given): Given {
  return column.storage === "json" ? { ...column, sql: sql`coalesce(${column}, 'null')` } : column;
}

function members(context: RowContext, columns: readonly Column[], form: JsonForm): Sql {
  const each = columns.map(
    (column) => sql`${literal(`${JSON.stringify(column.name)}:`)} || ${fieldJson(context, column, form)}`,
  );
  return columns.length === 0 ? EMPTY_TEXT : sql`concat_ws(',', ${list(each)})`;
}

/** One column that holds these as a record. */
export function recordColumn(context: RowContext, name: string, columns: readonly Column[]): JsonColumn {
  const shape = recordShape(columns.map((column) => [column.name, shapeOf(column)]));
  const shared = sharedFormats(columns);
  const ofField = (field: string): FileFormats | undefined => columns.find((column) => column.name === field)?.formats;
  return {
    ...jsonColumn(name, sql`('{' || ${members(context, columns, "wire")} || '}')`, shape),
    formats: shared && { ...derivedFormats(shared), ofField },
  };
}

/** The column that a row which is not a record is written from; none once a step has added or renamed a field. */
export function bareColumn({ columns, bare, base }: Table): Column | undefined {
  if (bare === FALSE) return undefined;
  const isNew = (column: Column): boolean => column.name !== "value" && !base?.fields.includes(column);
  return columns.some(isNew) ? undefined : columns.find((column) => column.name === "value");
}

/**
 * If each row is still its item in `base`, with at most some fields added at the end, gives those fields as JSON
 * members joined by commas, or "none". Otherwise gives undefined.
 */
export function addedMembers(table: Table, form: JsonForm): Sql | "none" | undefined {
  const { columns, base } = table;
  if (!base?.fields.every((field, index) => columns[index] === field)) return undefined;
  const added = columns.slice(base.fields.length);
  if (added.length === 0) return "none";
  return table.bare === FALSE ? members(table, added, form) : undefined;
}

/** SQL for each row as one JSON item. */
export function itemJson(table: Table, form: JsonForm): Sql {
  const { columns, base } = table;
  const added = addedMembers(table, form);
  if (base && added) {
    const item = fieldJson(table, base.item, form);
    if (added === "none") return item;
    const opened = share(item, (json) => sql`nullif(substr(${json}, 2, length(${json}) - 2), '')`);
    return sql`('{' || concat_ws(',', ${opened}, nullif(${added}, '')) || '}')`;
  }
  const record = sql`('{' || ${members(table, columns, form)} || '}')`;
  const value = bareColumn(table);
  if (value === undefined) return record;
  const itself = valueJson(table, value, form);
  return table.bare === TRUE ? itself : sql`(case when ${table.bare} then ${itself} else ${record} end)`;
}

/** Each row as one value. */
export function wholeItem(table: Table): Column {
  const value = bareColumn(table);
  if (value && table.bare === TRUE) return value;
  const shape = recordShape(table.columns.map((column) => [column.name, shapeOf(column)]));
  return jsonColumn("value", itemJson(table, "wire"), value ? mergeShapes(shape, shapeOf(value)) : shape);
}
