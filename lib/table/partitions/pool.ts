// The rows that the partitions have handed over, as a plan.
import type { Database } from "../database.ts";
import { group, type Output, type Plan, relation } from "../plan/nodes.ts";
import { select } from "../plan/print.ts";
import { list, Name, raw, type Sql, sql } from "../sql/fragment.ts";

export const columnAt = (index: number): Sql => raw(`c${index}`);

/** `pool` is what `Partitions.pool` gives. Its columns get these names. */
export function planOfPool(pool: Sql, partition: Name, names: readonly Name[]): Plan {
  const columns = names.map((name, index) => sql`${columnAt(index)} as ${name}`);
  return relation(sql`(select part as ${partition}, ${list(columns)} from ${pool})`);
}

/** One value of each group. */
export interface GroupValue {
  readonly name: Name;
  readonly aggregate: Sql;
  /** The aggregate that merges the partitions' values. `of` finds a partition's own value by its name. */
  merged(of: (name: Name) => Sql, partition: Sql): Sql;
}

/** A plan of the groups of all the rows. In a partitioned run, only the last stage gets it. */
export async function groupsOfAllPartitions(
  db: Database,
  rows: Plan,
  keys: readonly Sql[],
  values: readonly GroupValue[],
): Promise<Plan | undefined> {
  const outputs = values.map(({ name, aggregate }): Output => [name, aggregate]);
  if (db.partitions === undefined) return group(rows, keys, outputs);
  const keyOutputs = keys.map((key): Output => [new Name(), key]);
  const names = [...keyOutputs, ...outputs].map(([name]) => name);
  const pool = await db.partitions.pool(select(group(rows, keys, [...keyOutputs, ...outputs]), names));
  if (pool === undefined) return undefined;
  const partition = new Name();
  const pooled = names.map(() => new Name());
  const of = (name: Name): Sql => pooled[names.indexOf(name)] as Name;
  const merged = values.map((value): Output => [value.name, value.merged(of, partition)]);
  return group(planOfPool(pool, partition, pooled), pooled.slice(0, keys.length), merged);
}
