// Warnings that name the rows that a matching step is unsure about.
import type { Column } from "../../table/column.ts";
import { rowAt } from "../../table/row-context.ts";
import { select } from "../../table/plan/print.ts";
import { attach, countRows } from "../../table/rows/bridge.ts";
import { rowsText } from "../../table/rows/key-warnings.ts";
import type { Positioned } from "../../table/rows/pairs.ts";
import { list, sql } from "../../table/sql/fragment.ts";
import { type Table, where } from "../../table/table.ts";
import { field } from "../options.ts";
import { text, type Text } from "../../values/problems/text.ts";
import type { Fix } from "../../values/problems/problem.ts";
import type { WarningCode } from "../../values/problems/codes.ts";

const MOST_NAMED = 5;

/** `7 rows (line 2, line 9, …)`, for rows of the input by their positions in ascending order. */
async function someRows({ table, position }: Positioned, positions: readonly number[]): Promise<Text> {
  const first = where(table, sql`${position} in (${list(positions.slice(0, MOST_NAMED))})`);
  const origins = await table.db.rows(select(first.plan, [table.origin ?? position], [{ sql: position }]));
  const names = origins.map(([origin]) => text`${rowAt(table, origin)}`).reduce((all, each) => text`${all}, ${each}`);
  return text`${rowsText(positions.length)} (${names}${positions.length > MOST_NAMED ? ", …" : ""})`;
}

/** Rows of the input, by position in ascending order, about which a step is unsure for one reason. */
export interface RowWarning {
  readonly code: WarningCode;
  readonly rows: readonly number[];
  /** What follows the rows in the warning. */
  readonly what: string;
  readonly fixes?: readonly Fix[];
}

export const doubtField = field
  .optional()
  .describe("A field for the code of the warning that is about the row, or null.");

export async function warnOfRows(input: Positioned, warnings: readonly RowWarning[]): Promise<void> {
  for (const { code, rows, what, fixes } of warnings) {
    if (rows.length > 0)
      input.table.db.warn(code, text`${await someRows(input, rows)} ${what}`, { count: rows.length, fixes });
  }
}

/** A held table with a column that has the code of each row's warning. It is not yet a field. */
export async function withWarningCodes(table: Table, warnings: readonly RowWarning[]): Promise<[Table, Column]> {
  const codes = new Map(warnings.flatMap(({ code, rows }) => rows.map((row) => [row, code] as const)));
  const answers = Array.from({ length: await countRows(table) }, (_, row) => codes.get(row) ?? null);
  return attach(table, answers);
}
