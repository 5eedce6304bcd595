import * as z from "zod";
import { fitsPattern } from "../../algorithms/name-pattern.ts";
import { type Column, computed, jsonColumn, shapeOf } from "../../table/column.ts";
import { alignColumns, pairKeysBy, pairValues } from "../../table/equality.ts";
import { columnsAt } from "../../table/json/access.ts";
import { asJson, present, recordColumn, valueJson, wholeItem } from "../../table/json/encode.ts";
import { keyedPair, warnOfKeyVariants } from "../../table/rows/key-warnings.ts";
import { combined, firstWhen, oneOf } from "../../table/rows/stack.ts";
import { isWide } from "../../table/rows/store.ts";
import { firstFilled, list, literal, type Name, type Sql, sql } from "../../table/sql/fragment.ts";
import { TEXT } from "../../table/sql/types.ts";
import {
  evaluate,
  findColumn,
  namesOf,
  type Table,
  unnested,
  withColumns,
  withDistinctNames,
} from "../../table/table.ts";
import { unknownField } from "../../values/record.ts";
import { emptyShape, mergeShapes } from "../../schema/shape.ts";
import { loose } from "../keys.ts";
import { collection, fields } from "../options.ts";
import { tableStep } from "../step.ts";
import { changesBetween, type Version } from "./versions.ts";

/**
 * A version whose result columns are not chosen yet. `compared` is its table with only the fields that are compared.
 */
type Compared = Omit<Version, "columns"> & { readonly compared: Table };

/** The columns that `ignore` names. Each name or pattern need be in only one of the versions. */
function ignoredColumns(tables: readonly Table[], names: readonly string[]): Column[] {
  return names.flatMap((name) => {
    const named = tables.flatMap((table) => findColumn(table, name) ?? []);
    const fitting = tables.flatMap(({ columns }) => columns.filter((column) => fitsPattern(column.name, name)));
    const isKnown = fitting.length > 0 || tables.some(({ open }) => open);
    if (!isKnown) throw unknownField(name, [...new Set(tables.flatMap(namesOf))]);
    return named.length > 0 ? named : fitting;
  });
}

function withoutColumns(table: Table, unwanted: ReadonlySet<Column>): Table {
  return { ...table, columns: table.columns.filter((column) => !unwanted.has(column)) };
}

async function changedRows(newer: Compared, older: Compared, by: readonly string[] | undefined): Promise<Table> {
  const versionOf = (version: Compared): Version => {
    const { table } = version;
    const item = asJson(table, wholeItem(table));
    const key = by ? recordColumn(table, "key", columnsAt(table, by).map(present)) : item;
    return { ...version, columns: [key, item] };
  };
  const { table, change, now, then } = await changesBetween(versionOf(newer), versionOf(older));
  const [newKey, after] = now.columns as [Column, Column];
  const [oldKey, before] = then.columns as [Column, Column];
  return withColumns(table, [
    computed("change", { sql: change, type: TEXT }),
    { ...combined(table, [newKey, oldKey], (keys) => firstFilled(keys)), name: "key" },
    present({ ...before, name: "before" }),
    present({ ...after, name: "after" }),
  ]);
}

async function changedCells(newer: Compared, older: Compared, by: readonly string[]): Promise<Table> {
  const pairs = alignColumns(newer.compared, older.compared);
  const versionOf = (version: Compared, values: readonly Column[]): Version => {
    const { table } = version;
    // A wide version is stored, which leaves less for the last query if its values are JSON by then.
    const shown = isWide(table.columns) ? values.map((column) => asJson(table, column)) : values;
    return { ...version, columns: [...columnsAt(table, by), ...shown] };
  };
  const newValues = pairs.map(([column]) => column);
  const oldValues = pairs.map(([, column]) => column);
  const { table, change, differences, now, then } = await changesBetween(
    versionOf(newer, newValues),
    versionOf(older, oldValues),
  );
  const keys: Column[] = [];
  for (const index of by.keys()) {
    const options = [now.columns[index], then.columns[index]] as Column[];
    keys.push(present(await oneOf(table, options, firstWhen(sql`${now.sequence} is not null`))));
  }

  // Each row is repeated for the number, from 1, of each field that differs; or once, for none.
  const numbers = pairs.map((_, index) => sql`case when ${differences[index] as Sql} then ${index + 1} end`);
  const differing = sql`list_filter([${list(numbers)}]::integer[], lambda number: number is not null)`;
  const listOf = (texts: readonly Sql[]): Sql => sql`([${list(texts)}]::varchar[])`;
  const before = then.columns.slice(by.length);
  const after = now.columns.slice(by.length);
  // Before the rows are repeated, or each repeat would make the lists anew.
  const lists = [before, after].map((columns) => listOf(columns.map((column) => valueJson(table, column))));
  const [rows, [oldList, newList]] = evaluate(table, lists) as [Table, [Name, Name]];
  const [cells, number] = unnested(rows, sql`coalesce(nullif(${differing}, []), [null])`);
  const valueIn = (name: string, values: Sql, columns: readonly Column[]): Column => {
    const shape = columns.map(shapeOf).reduce(mergeShapes, { ...emptyShape(), nulls: 1 });
    return present(jsonColumn(name, sql`${values}[${number}]`, shape));
  };
  const names = listOf(pairs.map(([{ name }]) => literal(name)));
  const columns = [
    computed("change", { sql: change, type: TEXT }),
    ...keys,
    computed("field", { sql: sql`${names}[${number}]`, type: TEXT }),
    valueIn("before", oldList, before),
    valueIn("after", newList, after),
  ];
  return withColumns(cells, withDistinctNames(columns, "Rename the key field first."));
}

export const diff = tableStep({
  name: "diff",
  summary: "List what was added, changed and removed since an older collection.",
  details: `Each result is \`{change, key, before, after}\`: first the added rows, then the changed, then the removed. Values
are compared cell by cell, so \`1.0\` to \`1\` is no change. Rows that share a key are paired in order. With \`cells\`, a
result is \`change\`, the key fields, \`field\`, \`before\` and \`after\`; the last three are null for an added or removed row.`,
  options: z
    .strictObject({
      with: collection.describe("The older collection."),
      by: fields.optional().describe("The fields that identify a row; the whole item when left out."),
      loose,
      ignore: fields.optional().describe("Fields whose changes do not count. `*` stands for any characters."),
      cells: z.boolean().default(false).describe("Give a row for each cell that changed."),
    })
    .refine(({ by, cells }) => by !== undefined || !cells, '"cells" needs "by", the fields that identify a row'),
  examples: [
    {
      options: { with: [{ k: 1, v: "a" }], by: "k" },
      input: [
        { k: 1, v: "b" },
        { k: 2, v: "c" },
      ],
      output: [
        { change: "added", key: { k: 2 }, before: null, after: { k: 2, v: "c" } },
        { change: "changed", key: { k: 1 }, before: { k: 1, v: "a" }, after: { k: 1, v: "b" } },
      ],
    },
    {
      options: { with: [{ k: 1, v: "a", seen: 1 }], by: "k", ignore: "seen", cells: true },
      input: [{ k: 1, v: "b", seen: 2 }],
      output: [{ change: "changed", k: 1, field: "v", before: "a", after: "b" }],
    },
  ],
  run: async (input, { with: other, by, loose, ignore = [], cells }, context) => {
    const old = await context.table(other);
    const keyColumns = by ? [...columnsAt(input, by), ...columnsAt(old, by)] : [];
    const passedOver = new Set([...keyColumns, ...ignoredColumns([input, old], ignore)]);
    const now = withoutColumns(input, passedOver);
    const then = withoutColumns(old, passedOver);

    const wholeRows = await pairKeysBy(now, then, undefined, by ? undefined : loose, pairValues);
    const [newKeys, oldKeys] = by ? await pairKeysBy(input, old, by, loose) : wholeRows;
    const [newValues, oldValues] = by ? wholeRows : [[], []];
    if (by) await warnOfKeyVariants(keyedPair(input, old, by, newKeys, oldKeys));
    const newer = { table: input, compared: now, keys: newKeys, values: newValues };
    const older = { table: old, compared: then, keys: oldKeys, values: oldValues };
    return by && cells ? changedCells(newer, older, by) : changedRows(newer, older, by);
  },
});
