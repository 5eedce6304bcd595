// JSON items as a table.
import { limits, overLimit } from "../../values/limits.ts";
import { countOf, emptyShape, mergeShapes, type Shape } from "../../values/shape.ts";
import { jsonColumn, type JsonColumn } from "../column.ts";
import type { Database, LoadedItems } from "../database.ts";
import type { Origin } from "../place.ts";
import { extract, type Output } from "../plan/nodes.ts";
import { FALSE, literal, Name, NULL_SQL, type Sql, sql, TRUE } from "../sql/fragment.ts";
import { evaluateOne, scannedTable, type Table } from "../table.ts";

/** A JSON Pointer to a record's field. */
export function pointerTo(name: string): Sql {
  return literal(`/${name.replaceAll("~", "~0").replaceAll("/", "~1")}`);
}

function withValueColumn(fields: readonly JsonColumn[], item: JsonColumn, isRecord: Sql): JsonColumn[] {
  if (item.shape.records === 0) return [{ ...item, name: "value" }];
  const own = fields.find((field) => field.name === "value");
  const others: Shape = { ...item.shape, records: 0, fields: new Map() };
  const either = sql`(case when ${isRecord} then ${own ?? NULL_SQL} else ${item} end)`;
  const value = jsonColumn("value", either, mergeShapes(others, own?.shape ?? emptyShape()));
  return own ? fields.map((field) => (field === own ? value : field)) : [...fields, value];
}

/** The table in which each row is the value of `given`: a record's fields are columns, any other value is `value`. */
export function tableOfJson(table: Table, given: JsonColumn): Table {
  const { shape } = given;
  if (shape.fields.size > limits.columns) {
    throw overLimit("the records have too many different fields", limits.columns, "Reshape them with pluck first.");
  }
  const [rows, json] = evaluateOne(table, given.sql);
  const item = { ...given, sql: json };
  const fields = [...shape.fields].map(([name, of]) => jsonColumn(name, new Name(), of));
  const pointers = fields.map((field): Output => [field.sql, pointerTo(field.name)]);
  const isRecord = sql`starts_with(${json}, '{')`;
  const hasBare = countOf(shape) > shape.records;
  const plan = extract(rows.plan, hasBare ? sql`case when ${isRecord} then ${json} end` : json, pointers);
  const columns = hasBare ? withValueColumn(fields, item, isRecord) : fields;
  const bare = !hasBare ? FALSE : shape.records === 0 ? TRUE : sql`(not ${isRecord})`;
  return { ...rows, plan, columns, bare, base: { item, fields: columns }, open: countOf(shape) === 0 };
}

export function tableOfLoaded(db: Database, loaded: LoadedItems, lineOf?: Origin["lineOf"]): Table {
  const table = scannedTable(db, loaded.plan, loaded.position, lineOf);
  return tableOfJson(table, jsonColumn("value", loaded.item, loaded.shape));
}
