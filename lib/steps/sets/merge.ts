import * as z from "zod";
import type { Loose } from "../../algorithms/matching/fold.ts";
import { type Column, computed, jsonColumn, shapeOf } from "../../table/column.ts";
import { alignColumns, keysBy, pairKeysBy } from "../../table/equality.ts";
import { columnsAt } from "../../table/json/access.ts";
import { isEmptySql } from "../../table/types/nulls.ts";
import { typedFor } from "../../table/types/typed.ts";
import { joined, type Side, sideOf } from "../../table/rows/joins.ts";
import { keyedPair, repeatedKeys, warnOfKeyVariants } from "../../table/rows/key-warnings.ts";
import { firstWhen, oneOf, stack } from "../../table/rows/stack.ts";
import { hold, holdIfWide, isWide } from "../../table/rows/store.ts";
import { anyOf, raw, type Sql, sql, TRUE } from "../../table/sql/fragment.ts";
import { BOOLEAN } from "../../table/sql/types.ts";
import { evaluate, over, sequenced, type Table, where, WHOLE_FRAME, withColumns } from "../../table/table.ts";
import { loose } from "../keys.ts";
import { collection, fields } from "../options.ts";
import { tableStep } from "../step.ts";

/** One row for each key, in which each field has its last filled value. A row with a null key stands alone. */
async function folded(given: Table, by: readonly string[], loose?: Loose): Promise<Table> {
  const own = await keysBy(given, by, loose);
  // A window for each of many columns is slow, and changes nothing where no key repeats.
  const mayRepeat =
    !isWide(given.columns) || (await repeatedKeys({ table: given, columns: columnsAt(given, by), keys: own }));
  if (!mayRepeat) return given;
  const [rows, sequence] = sequenced(given);
  const [keyed, keys] = evaluate(rows, own);
  const groups = [...keys, sql`case when ${anyOf(keys.map((key) => sql`${key} is null`))} then ${sequence} end`];
  const columns: Column[] = [];
  for (const column of given.columns) {
    const filled = sql`case when not ${isEmptySql(given, await typedFor(given, column, "nulls"))} then ${column} end`;
    const last = sql`last_value(${filled} ignore nulls) ${over(groups, keyed.order, WHOLE_FRAME)}`;
    columns.push({ ...column, sql: sql`coalesce(${last}, ${column})` });
  }
  const table = withColumns(keyed, columns);
  return where(table, sql`row_number() ${over(groups, table.order)} = 1`);
}

interface Beside {
  readonly rows: Table;
  /** The same rows with the columns of both. */
  readonly both: Table;
  /** The input's columns as they are in `rows`. */
  readonly ours: ReadonlyMap<Column, Column>;
  readonly theirs: readonly Column[];
  readonly isMatched: Sql;
}

/** Each row of the input, with its update's columns within reach. */
async function besideUpdates(table: Table, keys: readonly Sql[], side: Side): Promise<Beside> {
  const matched = computed("matched", { sql: sql`(${side.sequence} is not null)`, type: BOOLEAN });
  const columns = [...table.columns, ...side.columns, matched];
  const both = await holdIfWide({
    ...joined(table, keys, "left", side, false),
    columns,
    order: table.order,
    base: undefined,
  });
  const own = both.columns.slice(0, table.columns.length);
  return {
    rows: { ...both, columns: own },
    both,
    ours: new Map(table.columns.map((column, index) => [column, own[index] as Column])),
    theirs: both.columns.slice(own.length, -1),
    isMatched: (both.columns.at(-1) as Column).sql,
  };
}

export const merge = tableStep({
  name: "merge",
  summary: "Update rows from another collection by key, and append its new keys.",
  details:
    "A filled value of `with` wins; a null or an empty one does not. Where `with` repeats a key, its later rows win.",
  options: z.strictObject({
    with: collection.describe("The updates."),
    by: fields.describe("The fields that identify a row."),
    loose,
  }),
  examples: [
    {
      options: {
        with: [
          { k: "a", x: 2, y: null },
          { k: "b", x: 5, y: 6 },
        ],
        by: "k",
      },
      input: [{ k: "a", x: 1, y: 1 }],
      output: [
        { k: "a", x: 2, y: 1 },
        { k: "b", x: 5, y: 6 },
      ],
    },
  ],
  run: async (input, { with: other, by, loose }, context) => {
    const table = await hold(input);
    const updates = await hold(await folded(await context.table(other), by, loose));
    const [keys, theirKeys] = await pairKeysBy(table, updates, by, loose);
    await warnOfKeyVariants(keyedPair(table, updates, by, keys, theirKeys));
    const added = joined({ ...updates, base: undefined }, theirKeys, "anti", sideOf(table, keys, []), false);
    if (table.open && table.columns.length === 0) return added;

    const keyColumns = columnsAt(updates, by);
    const isUpdate = (column: Column): boolean => updates.columns.includes(column) && !keyColumns.includes(column);
    const pairs = alignColumns(table, updates).filter(([, theirs]) => isUpdate(theirs));
    const updated = pairs.map(([, theirs]) => theirs);
    const side = sideOf(updates, theirKeys, updated);
    const { rows, both, ours, theirs: matches, isMatched } = await besideUpdates(table, keys, side);
    const columns: Column[] = [];
    for (const [index, [given, original]] of pairs.entries()) {
      const theirs = matches[index] as Column;
      const isNew = !ours.has(given);
      const own = ours.get(given) ?? jsonColumn(given.name, raw("null::varchar"), shapeOf(given));
      const isFilled = sql`not ${isEmptySql(rows, { ...(await typedFor(updates, original, "nulls")), sql: theirs.sql })}`;
      const wins = sql`${isMatched} and ${isNew ? TRUE : isFilled}`;
      const either = await oneOf(both, [theirs, own], firstWhen(wins));
      columns.push({ ...either, name: given.name });
    }
    return stack([withColumns(rows, columns), added]);
  },
});
