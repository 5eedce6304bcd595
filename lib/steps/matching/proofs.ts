// The rows that share a value of one of `dedupe`'s `same` fields.
import { type Column, familyOf } from "../../table/column.ts";
import { proofKey } from "../../table/equality.ts";
import * as plans from "../../table/plan/nodes.ts";
import { select } from "../../table/plan/print.ts";
import { rowsText, shownKey } from "../../table/rows/key-warnings.ts";
import { positioned } from "../../table/rows/pairs.ts";
import { stored } from "../../table/rows/store.ts";
import { Name, sql } from "../../table/sql/fragment.ts";
import { over, selectInOrder, type Table } from "../../table/table.ts";

/** A value that so many rows have may be a stand-in, such as a switchboard's number. */
const SUSPECT_ROWS = 10;

/** Lines of two positions: a row, and the first that has its value. */
async function linesOfProofs(held: Table, column: Column): Promise<Iterable<string>> {
  const { db } = held;
  const key = new Name();
  const isText = familyOf(column) === "text";
  const [all, position] = await stored(db, selectInOrder(held, [await proofKey(held, column)]), [key]);
  // Among phone numbers or mail addresses, mere words are a remark, such as "ask at the desk".
  const isCode = sql`regexp_matches(${key}::varchar, '[0-9@]')`;
  const [[areCodes] = []] = await db.rows(select(all, [sql`2 * count(*) filter (${isCode}) > count(${key})`]));
  const filled = plans.filter(all, areCodes === "true" && isText ? isCode : sql`${key} is not null`);

  const size = new Name();
  const seen = new Name();
  const totals: plans.Output[] = [
    [size, sql`count(*)`],
    [seen, sql`min(${position})`],
  ];
  const groups = plans.group(filled, [key], totals);
  const suspects = plans.order(plans.filter(groups, sql`${size} >= ${SUSPECT_ROWS}`), [
    { sql: size, desc: true },
    { sql: seen },
  ]);
  const [largest] = await db.rows(select(plans.limit(suspects, 1), [size, seen]));
  if (largest) await warnOfCommonValue(held, column, Number(largest[0]), Number(largest[1]));

  const first = new Name();
  const linked = plans.compute(filled, [[first, sql`min(${position}) ${over([key], [])}`]]);
  return db.lines(select(plans.filter(linked, sql`${first} < ${position}`), [sql`${position} || ' ' || ${first}`]));
}

async function warnOfCommonValue(held: Table, column: Column, rows: number, first: number): Promise<void> {
  const { table, position } = positioned(held);
  const row = plans.filter(table.plan, sql`${position} = ${first}`);
  const [[value] = []] = await table.db.rows(select(row, [shownKey({ table, columns: [column] })]));
  const found = `${rowsText(rows)} were taken for one because ${JSON.stringify(column.name)} is ${value}`;
  table.db.warn("common-value", `${found}. If that is a stand-in, blank it first, or move the field to "by".`, {
    field: column.name,
    count: rows,
  });
}

/** Pairs of rows of a held table, by position, that link all those with one value. */
export async function proofsIn(table: Table, columns: readonly Column[]): Promise<Iterable<[number, number]>> {
  const files: Iterable<string>[] = [];
  for (const column of columns) files.push(await linesOfProofs(table, column));
  return {
    *[Symbol.iterator]() {
      for (const lines of files) {
        for (const line of lines) yield line.split(" ").map(Number) as [number, number];
      }
    },
  };
}
