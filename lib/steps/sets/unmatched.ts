// What a `join` does with the rows of the input that match nothing, under the option `unmatched`.
import { computed } from "../../table/column.ts";
import { columnsAt } from "../../table/json/access.ts";
import { rowAt } from "../../table/row-context.ts";
import { distinctRows, joined, sideOf } from "../../table/rows/joins.ts";
import { type Keyed, rowsText, shownKey } from "../../table/rows/key-warnings.ts";
import { select } from "../../table/plan/print.ts";
import { NULL_SQL, sql } from "../../table/sql/fragment.ts";
import { TEXT } from "../../table/sql/types.ts";
import { sequenced } from "../../table/table.ts";
import { SluiceError } from "../../values/errors.ts";
import { text } from "../../values/problems/text.ts";
import { fix } from "../../values/problems/problem.ts";
import type { TableContext } from "../step.ts";
import type { Matched } from "./join-keys.ts";

export async function refuseUnmatched({ own, theirs, shown }: Matched): Promise<void> {
  const [table, sequence] = sequenced(own.table);
  const { plan } = joined(table, own.keys, "anti", sideOf(theirs.table, theirs.keys, []), false);
  const firsts = [table.origin?.sql ?? NULL_SQL, shownKey({ table, columns: shown })];
  const found = [sql`count(*)`, ...firsts.map((value) => sql`arg_min(${value}, ${sequence})`)];
  const [[count, position, key] = []] = await table.db.rows(select(plan, found));
  if (count === "0") return;
  const first = text`the first is ${rowAt(table, position)}, with the key ${String(key)}`;
  const advice = 'Add the keys to "with", or set "unmatched" to reject.';
  throw new SluiceError("unmatched-rows", text`${rowsText(count)} had no match; ${first}. ${advice}`, {
    count: Number(count),
    fixes: [fix("Reject them", "step.unmatched", "reject")],
  });
}

/** Reject the unmatched rows, and give the others. */
export async function rejectUnmatched({ own, theirs, shown }: Matched, context: TableContext): Promise<Keyed> {
  const side = sideOf(distinctRows(theirs.table, theirs.keys), theirs.keys, []);
  const withMatches = { ...joined(own.table, own.keys, "left", side, false), order: own.table.order };
  const key = shownKey({ table: withMatches, columns: shown });
  const reason = sql`(case when ${side.sequence} is null then 'no match for ' || ${key} end)`;
  const carried = own.keys.map((each) => computed("", { sql: each, type: TEXT }));
  const kept = await context.rejectWhere(withMatches, reason, carried);

  const fieldCount = own.table.columns.length;
  const table = { ...kept, columns: kept.columns.slice(0, fieldCount) };
  const keys = kept.columns.slice(fieldCount).map((column) => column.sql);
  const names = own.columns.map(({ name }) => name);
  return { table, keys, columns: columnsAt(table, names) };
}
