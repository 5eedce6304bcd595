import { rowName } from "../../table/place.ts";
import { select } from "../../table/plan/print.ts";
import { rowsText } from "../../table/rows/key-warnings.ts";
import type { Positioned } from "../../table/rows/pairs.ts";
import { list, sql } from "../../table/sql/fragment.ts";
import { where } from "../../table/table.ts";

const MOST_NAMED = 5;

/** `7 rows (line 2, line 9, …)`, for rows of the input by their positions in ascending order. */
export async function someRows({ table, position }: Positioned, positions: readonly number[]): Promise<string> {
  const first = where(table, sql`${position} in (${list(positions.slice(0, MOST_NAMED))})`);
  const origins = await table.db.rows(select(first.plan, [table.origin ?? position], [{ sql: position }]));
  const names = origins.map(([origin]) => rowName(table, origin));
  return `${rowsText(positions.length)} (${names.join(", ")}${positions.length > MOST_NAMED ? ", …" : ""})`;
}
