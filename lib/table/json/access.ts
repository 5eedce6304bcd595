// Reaching into JSON: `order.items[1].name`.
import { emptyShape } from "../../schema/shape.ts";
import { limits } from "../../values/limits.ts";
import { matchName, unknownField } from "../../values/record.ts";
import { ANY_SHAPE, type Column, elementShape, isUnknown, jsonColumn, type JsonColumn, shapeOf } from "../column.ts";
import { eachOf, sql, type Sql, type SqlPart } from "../sql/fragment.ts";
import { share } from "../sql/share.ts";
import { columnNamed, findColumn, type Table } from "../table.ts";
import { formatsOfField } from "../types/formats.ts";
import { pointerTo } from "./documents.ts";
import { asJson, bareColumn } from "./encode.ts";

/** A field of a column's records; missing where a value is no record. */
export function jsonField(column: JsonColumn, wanted: string): JsonColumn {
  const { shape } = column;
  const names = [...shape.fields.keys()];
  const name = matchName(wanted, names);
  const isOpen = isUnknown(shape) || names.length > limits.columns;
  if (name === undefined && !isOpen && names.length > 0) throw unknownField(wanted, names);
  const field = (json: Sql): Sql => sql`json_extract(${json}, ${pointerTo(name ?? wanted)})::varchar`;
  const ofRecords = (json: Sql): Sql => sql`(case when starts_with(${json}, '{') then ${field(json)} end)`;
  const known = name === undefined || isUnknown(shape) ? undefined : shape.fields.get(name);
  const json = shape.lists > 0 ? share(column.sql, ofRecords) : field(column.sql);
  const inner = jsonColumn(`${column.name}.${name ?? wanted}`, json, known ?? (isOpen ? ANY_SHAPE : emptyShape()));
  return { ...inner, formats: formatsOfField(column, name ?? wanted) };
}

/** An element of a list, counted from 1, or from the end when negative. */
export function jsonElement(column: JsonColumn, index: SqlPart): JsonColumn {
  const element = sql`(json_extract(${column}, '$[*]')[(${index})::bigint])::varchar`;
  return jsonColumn(`${column.name}[…]`, element, elementShape(column.shape));
}

/** SQL for a JSON column's lists as lists of wire JSON. */
export function elementsOf(column: JsonColumn): Sql {
  return eachOf(sql`json_extract(${column}, '$[*]')`, (element) => sql`${element}::varchar`);
}

/** The field with this very name, else the value at this path (`user.name`) or position, which is no column of the table. */
export function columnAt(table: Table, path: string): Column {
  const names = path.split(".");
  for (let length = names.length; length > 0; length--) {
    const outer = findColumn(table, names.slice(0, length).join("."));
    if (outer === undefined) continue;
    const inner = names.slice(length);
    if (inner.length === 0) return outer;
    const { records, lists, numbers, strings, dates, booleans } = shapeOf(outer);
    const isEmpty = lists + numbers + strings + dates + booleans === 0;
    if (records > 0 || isEmpty) return inner.reduce(jsonField, asJson(table, outer));
  }
  return elementAt(table, path) ?? columnNamed(table, path);
}

/** For items that are lists: the element at a position, from 0, or from the end when negative. */
function elementAt(table: Table, position: string): Column | undefined {
  const items = /^-?\d{1,9}$/.test(position) ? bareColumn(table) : undefined;
  if (items === undefined || shapeOf(items).lists === 0) return undefined;
  const index = Number(position);
  return { ...jsonElement(asJson(table, items), index < 0 ? index : index + 1), name: position };
}

export function columnsAt(table: Table, paths: readonly string[]): Column[] {
  return paths.map((path) => columnAt(table, path));
}
