// Rows on their way from each partition to the last stage, as Parquet.
import { columnAt } from "../../table/partitions/pool.ts";
import { eachOf, list, literal, raw, type Sql, sql } from "../../table/sql/fragment.ts";
import { MARK } from "../../values/wire.ts";
import type { Workspace } from "../workspace.ts";

/** Parquet would change values of these types. */
const NEEDS_TEXT = /HUGEINT|INTERVAL|TIME|BIT|BIGNUM/;

/** Wire JSON contains the marker of the process that wrote it, which is in the column `mark`. Replace it with ours. */
function withOwnMarks(value: Sql, type: string): Sql {
  if (type === "VARCHAR") return sql`replace(${value}, mark, ${literal(MARK)})`;
  return type.endsWith("[]") ? eachOf(value, (element) => withOwnMarks(element, type.slice(0, -2))) : value;
}

async function columnsOf(work: Workspace, query: Sql): Promise<{ name: Sql; type: string }[]> {
  const described = await (await work.session()).describe(query);
  return described.map(({ type }, index) => ({ name: columnAt(index), type: type.name }));
}

/** Gives the path of one partition's rows. */
export async function writePool(work: Workspace, partition: number, query: Sql): Promise<string> {
  const columns = await columnsOf(work, query);
  const kept = columns.map(({ name, type }) => (NEEDS_TEXT.test(type) ? sql`${name}::varchar as ${name}` : name));
  const rows = sql`(${query}) as result(${list(columns.map(({ name }) => name))})`;
  const marked = sql`select ${partition} as part, ${literal(MARK)} as mark, ${list(kept)} from ${rows}`;
  const path = work.tempPath("parquet");
  await (await work.session()).copy(marked, path, sql`format parquet`);
  return path;
}

/** What follows FROM for the rows that the partitions wrote for this query. */
export async function readPool(work: Workspace, paths: readonly string[], query: Sql): Promise<Sql> {
  const columns = await columnsOf(work, query);
  const typed = columns.map(({ name, type }) => {
    const value = NEEDS_TEXT.test(type) ? name : withOwnMarks(name, type);
    return sql`${value}::${raw(type)} as ${name}`;
  });
  const inside = paths.map((path) => literal(work.adopt({ path, name: "" }).path));
  const files = sql`read_parquet([${list(inside)}], hive_partitioning = false)`;
  return sql`(select part, file_row_number as place, ${list(typed)} from ${files})`;
}
