// Grouping each partition's rows, and merging the groups.
import { SluiceError } from "../../values/errors.ts";
import type { Column } from "../column.ts";
import type { Database } from "../database.ts";
import { group, type Output } from "../plan/nodes.ts";
import { select } from "../plan/print.ts";
import { grouped, type Grouping } from "../rows/grouping.ts";
import { list, literal, Name, namesIn, NULL_SQL, raw, sql, type Sql } from "../sql/fragment.ts";
import { isExact, type SqlType } from "../sql/types.ts";
import type { Table } from "../table.ts";
import { mergedAggregate } from "./aggregates.ts";
import { cannotCut, type Partitions } from "./partitions.ts";
import { columnAt, planOfPool } from "./pool.ts";
import { inspectedBeforeReducing, ofAllPartitions, PARTITION_ROWS } from "./reduce.ts";

/** Gives what follows FROM for the rows of a query in all the partitions, as `Partitions.gather` does. */
type Exchange = (parts: Partitions, query: Sql, db: Database, types: readonly SqlType[]) => Promise<Sql>;

const toLastStage: Exchange = (parts, query) => parts.gather(query);

/** For a query of one row. Every partition gets the rows of all the partitions, and continues its run. */
const toEveryPartition: Exchange = async (parts, query, db, types) => {
  const own = types.map((_, index) => columnAt(index));
  const texts = sql`select ${list(own.map((column) => sql`${column}::varchar`))} from (${query}) as result(${list(own)})`;
  const rows = await parts.reduce("rows", "aggregates", () => db.rows(texts));
  const values = rows.map(
    (row, partition) => sql`(${partition}, ${list(row.map((cell) => (cell === null ? NULL_SQL : literal(cell))))})`,
  );
  const typed = types.map((type, index) => sql`${columnAt(index)}::${raw(type.name)} as ${columnAt(index)}`);
  return sql`(select part, ${list(typed)} from (values ${list(values)}) as result(part, ${list(own)}))`;
};

const INEXACT =
  "it adds up values that are not exact numbers, such as quotients, whose sum depends on how the rows are parted. " +
  "Cast them first, as in sum((a / b)::decimal(18, 6)).";

/** A grouping whose aggregates are compiled as merges of what each partition computes. */
class SplitGrouping {
  readonly grouping: Grouping;
  readonly #own: Grouping;
  readonly #partition = new Name();
  readonly #partials: Output[] = [];
  readonly #sums = new Set<Name>();

  constructor(own: Grouping) {
    const partition = this.#partition;
    const partial = (aggregate: Sql, { isSum } = { isSum: false }): Name => {
      const name = new Name();
      this.#partials.push([name, aggregate]);
      if (isSum) this.#sums.add(name);
      return name;
    };
    const spread = (): never => {
      throw cannotCut("it computes with an aggregate of text. Do that in a derive step after a group step.");
    };
    this.#own = own;
    this.grouping = {
      rows: own.rows,
      keys: own.keys.map((key) => partial(key)),
      first: sql`min(${partition}::bigint * ${PARTITION_ROWS} + ${partial(own.first)})`,
      keyColumns: own.keyColumns.map((column) => ({
        ...column,
        sql: sql`arg_min_null(${partial(column.sql)}, ${partition})`,
      })),
      context: { ...own.context, spread },
      split: (call) => mergedAggregate(call, { db: own.rows.db, partition, partial }),
    };
  }

  async grouped(parts: Partitions, aggregates: readonly Column[], exchange: Exchange): Promise<Table> {
    const { rows, keys, first, keyColumns } = this.grouping;
    const { db } = rows;
    const values = [...keyColumns, ...aggregates].map((column) => column.sql);
    const used = new Set(namesIn(list([first, ...keys, ...values])));
    const partials = this.#partials.filter(([name]) => used.has(name));
    const names = partials.map(([name]) => name);
    const query = select(group(rows.plan, this.#own.keys, partials), names);
    const described = await db.describe(query).catch((error: unknown) => {
      // DuckDB can average dates but not add them, so their mean cannot be merged from sums.
      throw error instanceof SluiceError && error.data.functionName === "sum" ? cannotCut(INEXACT) : error;
    });
    const types = described.map(({ type }) => type);
    if (names.some((name, index) => this.#sums.has(name) && !isExact(types[index] as SqlType)))
      throw cannotCut(INEXACT);
    const plan = planOfPool(await exchange(parts, query, db, types), this.#partition, names);
    return grouped({ ...this.grouping, rows: { ...rows, plan } }, aggregates);
  }
}

/** The groups with the aggregates that `compile` gives. In a run in partitions, only the last stage gets them. */
export async function groupedAcrossPartitions(
  own: Grouping,
  compile: (grouping: Grouping) => Promise<Column[]>,
): Promise<Table> {
  const { partitions } = own.rows.db;
  if (partitions === undefined) return grouped(own, await compile(own));
  const split = new SplitGrouping(own);
  const aggregates = await compile(split.grouping);
  const formats = await inspectedBeforeReducing(partitions, [...own.keyColumns, ...aggregates]);
  const table = await split.grouped(partitions, aggregates, toLastStage);
  return { ...table, columns: table.columns.map((column, index) => ofAllPartitions(column, formats[index])) };
}

/**
 * The one row of a grouping with no keys. In a partitioned run, every partition gets the row for all the partitions.
 */
export async function summaryAcrossPartitions(
  own: Grouping,
  compile: (grouping: Grouping) => Promise<Column[]>,
): Promise<Table> {
  const { partitions } = own.rows.db;
  if (partitions === undefined) return grouped(own, await compile(own));
  const split = new SplitGrouping(own);
  return split.grouped(partitions, await compile(split.grouping), toEveryPartition);
}
