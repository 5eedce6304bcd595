// Whether two result files hold the same rows.
import { DuckDBInstance } from "@duckdb/node-api";

/** SQL that undoes what a variant of the input does to a cell. */
export type Restore = (cell: string) => string;

/** A digest of a file's rows that ignores the order of columns, and that of rows except in `orderedBy`. */
export async function digestOf(
  path: string,
  orderedBy: readonly string[] = [],
  restore: Restore = (cell) => cell,
): Promise<string> {
  // Peers reprint numbers and add them in floating point, so numbers are compared to the cent.
  const normalized = (name: string): string => {
    const text = restore(`"${name}"::varchar`);
    return `coalesce(round(try_cast(${text} as double) + 1e-7, 2)::varchar, ${text})`;
  };
  const instance = await DuckDBInstance.create(":memory:");
  const connection = await instance.connect();
  const file = path.endsWith(".csv") ? `read_csv('${path}', all_varchar = true)` : `read_json('${path}')`;
  const names = (await connection.run(`from ${file} limit 0`)).columnNames().sort();
  const places = orderedBy.length > 0 ? `sum(hash(place, ${orderedBy.map(normalized)}))` : "0";
  const select = `select count(*), sum(hash(${names.map(normalized)})), ${places} from (select *, row_number() over () as place from ${file})`;
  const [digest] = (await connection.runAndReadAll(select)).getRows();
  connection.closeSync();
  instance.closeSync();
  return `${names} ${digest}`;
}

export function requireSame(job: string, digests: readonly string[]): void {
  if (new Set(digests).size > 1) throw new Error(`the answers to "${job}" differ:\n${digests.join("\n")}`);
}
