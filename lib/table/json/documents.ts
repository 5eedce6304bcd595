// JSON items as a table.
import { countOf, emptyShape, mergeShapes, type Shape } from "../../schema/shape.ts";
import { limits, overLimit } from "../../values/limits.ts";
import { jsonColumn, type JsonColumn } from "../column.ts";
import type { Database, LoadedItems } from "../database.ts";
import { extract, type Output } from "../plan/nodes.ts";
import type { Origin } from "../row-context.ts";
import { FALSE, literal, Name, NULL_SQL, sql, type Sql, TRUE } from "../sql/fragment.ts";
import { evaluateOne, scannedTable, type Table } from "../table.ts";
import { formatsOfField } from "../types/formats.ts";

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

const isRecord = (json: Sql): Sql => sql`starts_with(${json}, '{')`;
const hasBare = (shape: Shape): boolean => countOf(shape) > shape.records;

/** `values` has the JSON of each field of the item's shape. */
function tableOfFields(table: Table, item: JsonColumn, values: ReadonlyMap<string, Sql>): Table {
  const { shape } = item;
  if (shape.fields.size > limits.columns) {
    throw overLimit("the records have too many different fields", limits.columns, "Reshape them with pluck first.");
  }
  const fields = [...shape.fields].map(([name, of]) => ({
    ...jsonColumn(name, values.get(name) as Sql, of),
    formats: formatsOfField(item, name),
  }));
  const columns = hasBare(shape) ? withValueColumn(fields, item, isRecord(item.sql)) : fields;
  const bare = !hasBare(shape) ? FALSE : shape.records === 0 ? TRUE : sql`(not ${isRecord(item.sql)})`;
  return { ...table, columns, bare, base: { item, fields: columns }, open: countOf(shape) === 0 };
}

/** The table in which each row is the value of `given`: a record's fields are columns, any other value is `value`. */
export function tableOfJson(table: Table, given: JsonColumn): Table {
  const [rows, json] = evaluateOne(table, given.sql);
  const names = new Map(Array.from(given.shape.fields.keys(), (field) => [field, new Name()]));
  const pointers = Array.from(names, ([field, name]): Output => [name, pointerTo(field)]);
  const records = hasBare(given.shape) ? sql`case when ${isRecord(json)} then ${json} end` : json;
  return tableOfFields({ ...rows, plan: extract(rows.plan, records, pointers) }, { ...given, sql: json }, names);
}

export function tableOfLoaded(db: Database, loaded: LoadedItems, lineOf?: Origin["lineOf"]): Table {
  const table = scannedTable(db, loaded.plan, loaded.position, lineOf);
  return tableOfFields(table, jsonColumn("value", loaded.item, loaded.shape), loaded.fields);
}
