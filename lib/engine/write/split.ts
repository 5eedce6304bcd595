// Splits a result's rows by the value of one field. They are stored once, sorted by that value, so a thousand files
// cost little more than one.
import { formatLimits } from "../../formats/limits.ts";
import { type Column, computed } from "../../table/column.ts";
import { columnKey } from "../../table/equality.ts";
import { group, outputsOf } from "../../table/plan/nodes.ts";
import { select } from "../../table/plan/print.ts";
import { asWritten } from "../../table/types/as-written.ts";
import { materialize } from "../../table/rows/store.ts";
import { type Sql, sql } from "../../table/sql/fragment.ts";
import { COUNT, TEXT } from "../../table/sql/types.ts";
import { columnNamed, evaluate, orderedBy, sequenced, type Table, where } from "../../table/table.ts";
import { overLimit } from "../../values/limits.ts";

export interface SplitPart {
  /** The value as it is written in its first row; empty for null. */
  readonly value: string;
  readonly table: Table;
}

/** A table whose rows know their part. */
export interface Keyed {
  readonly table: Table;
  readonly key: Sql;
  readonly label: Sql;
}

/** Look at the field before the result is rewritten, so that parts are named and told apart by its own values. */
export async function keyedBy(given: Table, field: string): Promise<Keyed> {
  const column = columnNamed(given, field);
  const key = sql`(${await columnKey(given, column)})::varchar`;
  const [table, names] = evaluate(given, [key, asWritten(given, column)]);
  return { table, key: names[0] as Sql, label: names[1] as Sql };
}

/** The parts, in the order in which their values are first seen. */
export async function partsOf({ table: given, key, label }: Keyed): Promise<{ whole: Table; parts: SplitPart[] }> {
  const [numbered, sequence] = sequenced(given);
  const extras = [
    computed("key", { sql: key, type: TEXT }),
    computed("label", { sql: label, type: TEXT }),
    computed("sequence", { sql: sequence, type: COUNT }),
  ];
  const stored = await materialize(orderedBy({ ...numbered, columns: [...given.columns, ...extras] }, [{ sql: key }]));
  const [keys, labels, seen] = stored.columns.slice(-extras.length) as [Column, Column, Column];
  const [, position] = sequenced(stored);
  const outputs = outputsOf([
    sql`min(${seen})`,
    sql`min(${position})`,
    sql`max(${position})`,
    sql`arg_min_null(${labels}, ${position})`,
  ]);
  const names = outputs.map(([name]) => name);
  const groups = select(group(stored.plan, [keys.sql], outputs), names);
  const rows = await given.db.rows(sql`select * from (${groups}) order by 1 limit ${formatLimits.splitParts + 1}`);
  if (rows.length > formatLimits.splitParts)
    throw overLimit(
      "output.split: the field has too many values",
      formatLimits.splitParts,
      "Split by a coarser field.",
    );
  const table = { ...stored, columns: stored.columns.slice(0, -extras.length) };
  const parts = rows.map(([, first, last, value]) => ({
    value: value ?? "",
    table: where(table, sql`${position} between ${Number(first)} and ${Number(last)}`),
  }));
  return { whole: table, parts };
}
