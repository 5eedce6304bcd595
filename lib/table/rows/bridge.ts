// Between a table and JavaScript. Moving whole rows is slow, so a step fetches only its keys, and returns positions or
// one answer for each row: `const held = await hold(table)`, `valuesOf(held, column)`, then `pick` or `attach`.
import type { Item } from "../../values/item.ts";
import { fromWire } from "../../values/wire.ts";
import { type Column, computed, familyOf, jsonColumn, type JsonColumn, shapeOf } from "../column.ts";
import { tableOfJson } from "../json/documents.ts";
import { asJson, bareColumn, itemJson, present, valueJson, wholeItem } from "../json/encode.ts";
import { maxAcrossPartitions } from "../partitions/partitions.ts";
import * as plans from "../plan/nodes.ts";
import { select } from "../plan/print.ts";
import { measured } from "../types/typed.ts";
import { Name, type Sql, sql, TRUE } from "../sql/fragment.ts";
import { BOOLEAN } from "../sql/types.ts";
import { columnNamed, numbered, selectInOrder, type Table, withColumns, withField } from "../table.ts";
import { hold } from "./store.ts";

export async function countRows(table: Table): Promise<number> {
  const [[count] = []] = await table.db.rows(select(table.plan, [sql`count(*)`]));
  return Number(count);
}

/** The table without those of these fields that no row has any more: JSON has no header to keep them alive. */
export async function withoutAbsent(table: Table, suspects: readonly Column[] = table.columns): Promise<Table> {
  const fields = suspects.filter((column) => column.storage === "json");
  if (fields.length === 0) return table;
  const counts = fields.map((field) => sql`count(${field})`);
  const query = select(table.plan, [sql`count(*)`, ...counts]);
  const [rows, ...filled] = await maxAcrossPartitions(table.db, "fields", query);
  const absent = new Set<Column>(fields.filter((_, index) => rows !== "0" && filled[index] === "0"));
  return absent.size === 0 ? table : { ...table, columns: table.columns.filter((column) => !absent.has(column)) };
}

/** A SQL text with no line break for each row, in order; null arrives as the empty text. */
export function linesOf(table: Table, text: Sql): Promise<Iterable<string>> {
  return table.db.lines(selectInOrder(table, [text]));
}

async function parsed(table: Table, json: Sql): Promise<Iterable<Item>> {
  const lines = await linesOf(table, json);
  return {
    *[Symbol.iterator]() {
      for (const line of lines) yield fromWire(line);
    },
  };
}

/** A column's values in row order; null where it is missing. */
export function valuesOf(table: Table, column: Column): Promise<Iterable<Item>> {
  return parsed(table, valueJson(table, column));
}

export function itemsOf(table: Table): Promise<Iterable<Item>> {
  return parsed(table, itemJson(table, "wire"));
}

/** The rows at these positions, from 0, in this order. A position may repeat. */
export function pick(table: Table, positions: Iterable<number>): Table {
  const [rows, position] = numbered(table);
  const picks = table.db.load(positions);
  const plan = plans.join(rows.plan, picks.plan, "inner", sql`${position} = ${picks.item}::bigint`);
  return { ...rows, plan, order: [{ sql: picks.position }] };
}

/** The rows at these positions or, with `as`, every row and a field that says whether it is one of them. */
export function pickOrMark(table: Table, positions: Iterable<number>, as: string | undefined): Table {
  if (as === undefined) return pick(table, positions);
  const [rows, position] = numbered(table);
  const picks = table.db.load(positions);
  const picked = new Name();
  const distinct = plans.group(picks.plan, [picks.item], [[picked, sql`${picks.item}::bigint`]]);
  const plan = plans.join(rows.plan, distinct, "left", sql`${position} = ${picked}`);
  return withField({ ...rows, plan }, as, computed(as, { sql: sql`(${picked} is not null)`, type: BOOLEAN }));
}

/** A held table with one answer for each row beside it, and the column that holds them. It is not yet a field. */
export function attach(table: Table, answers: Iterable<Item>): [Table, JsonColumn] {
  const loaded = table.db.load(answers);
  return [{ ...table, plan: plans.beside(table.plan, loaded.plan) }, jsonColumn("value", loaded.item, loaded.shape)];
}

/** Replace each row with a column's value. A record's fields become the columns. */
export async function replaceItems(table: Table, column: Column): Promise<Table> {
  const value = present({ ...column, name: "value" });
  const bare = { ...withColumns({ ...table, columns: [] }, [value]), base: undefined, bare: TRUE };
  if (shapeOf(column).records === 0) return bare;
  const held = familyOf(asJson(table, column)) === "mixed" ? await hold(bare) : bare;
  const item = await measured(held, asJson(held, held.columns[0] as Column));
  // A null among the records is an item too.
  const query = select(held.plan, [sql`count(*) filter (${item} = 'null')`]);
  const [nulls] = await maxAcrossPartitions(held.db, "nulls", query);
  return { ...tableOfJson(held, { ...item, shape: { ...item.shape, nulls: Number(nulls) } }), open: table.open };
}

/** Put a step's answer in the field `as`, or in place of the item when there is no `as`. */
export function withAnswer(table: Table, as: string | undefined, answer: Column): Table | Promise<Table> {
  return as === undefined ? replaceItems(table, answer) : withField(table, as, answer);
}

/** What a `field` option means: that field; when left out the whole item, or the only field of a record. */
export function subjectOf(table: Table, field: string | undefined): Column {
  if (field !== undefined) return columnNamed(table, field);
  if (table.open && table.columns.length === 0) return columnNamed(table, "value");
  const [only, ...others] = table.columns;
  return only && others.length === 0 && !bareColumn(table) ? only : wholeItem(table);
}
