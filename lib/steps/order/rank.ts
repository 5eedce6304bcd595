import * as z from "zod";
import { computed } from "../../table/column.ts";
import { columnAt } from "../../table/json/access.ts";
import { withAnswer } from "../../table/rows/bridge.ts";
import { joined, sideOf } from "../../table/rows/joins.ts";
import { stack } from "../../table/rows/stack.ts";
import { hold } from "../../table/rows/store.ts";
import { FALSE, raw, Sql, sql, TRUE } from "../../table/sql/fragment.ts";
import { COUNT } from "../../table/sql/types.ts";
import { evaluateOne, over, sequenced, type Table, where } from "../../table/table.ts";
import { collection, field } from "../options.ts";
import { tableStep } from "../step.ts";
import { type SortKey, sortKeys, sortTerms, WHOLE_ITEM } from "./sort-keys.ts";

/** The keys of the input's rows and then of the board's, after a column that is null in the board's. */
function keysOfBoth(input: Table, sequence: Sql, board: Table, keys: readonly SortKey[]): Promise<Table> {
  const keysOnly = (of: Table, row: Sql): Table => {
    const isList = of === board && of.bare === TRUE && keys.length === 1;
    const columns = keys.map((key, index) => ({
      ...columnAt(of, isList ? "value" : (key.field as string)),
      name: `${index}`,
    }));
    return { ...of, columns: [computed("row", { sql: row, type: COUNT }), ...columns], bare: FALSE, base: undefined };
  };
  return stack([keysOnly(input, sequence), keysOnly(board, raw("null::bigint"))]);
}

/** Each row's rank among the board's rows: one more than the number of rows, or of distinct keys, before it. */
async function ranksOn(input: Table, board: Table, by: readonly SortKey[], isDense: boolean): Promise<[Table, Sql]> {
  const [table, sequence] = sequenced(input);
  const keys = by.flatMap((key) =>
    key.field === undefined ? table.columns.map(({ name }) => ({ ...key, field: name })) : [key],
  );
  const both = await keysOfBoth(table, sequence, board, keys);
  const row = columnAt(both, "row").sql;
  const keysByIndex = keys.map((key, index) => ({ ...key, field: `${index}` }));
  const terms = await sortTerms(both, keysByIndex);
  const [ranked, rank] = evaluateOne(both, sql`dense_rank() ${over([], terms)}`);
  const isOfBoard = sql`${row} is null`;
  const counts = isDense ? sql`${isOfBoard} and row_number() ${over([rank, isOfBoard], [])} = 1` : isOfBoard;
  const [flagged, flag] = evaluateOne(ranked, counts);
  const before = over([], [{ sql: rank }], raw("range between unbounded preceding and 1 preceding"));
  const [withRanks, ownRank] = evaluateOne(flagged, sql`(1 + coalesce(sum(${flag}::integer) ${before}, 0))::bigint`);
  const own = { ...where(withRanks, sql`${row} is not null`), order: [{ sql: row }] };
  const side = sideOf(own, [row], [computed("", { sql: ownRank, type: COUNT })]);
  return [{ ...joined(table, [sequence], "inner", side, false), order: table.order }, side.columns[0]?.sql as Sql];
}

export const rank = tableStep({
  name: "rank",
  summary: "Give each row its place, from 1, by some order. The rows do not move.",
  details:
    "After a tie, `dense` goes on with the next number (1, 1, 2) and `competition` skips (1, 1, 3). Nulls rank last.",
  options: z.strictObject({
    by: sortKeys.optional().describe("Sort keys, as for `sort`; the whole item when left out."),
    method: z.enum(["dense", "competition"]).default("dense").describe("How to count ties."),
    against: collection.optional().describe("A leaderboard: each row gets the place that it alone would take there."),
    as: field.optional().describe("The field for the place; without it the place replaces the item."),
  }),
  examples: [
    { options: { by: "-value", method: "competition" }, input: [5, 9, 9, 1], output: [3, 1, 1, 4] },
    { options: { by: "-value", against: [90, 90, 60, 10] }, input: [5, 60, 95], output: [4, 2, 1] },
  ],
  run: async (input, { by = WHOLE_ITEM, method, against, as }, context) => {
    const isDense = method === "dense";
    const [table, ownRank] =
      against && !input.open
        ? await ranksOn(await hold(input), await context.table(against), by, isDense)
        : evaluateOne(
            input,
            sql`${raw(isDense ? "dense_rank" : "rank")}() ${over([], await sortTerms(input, by, "by"))}`,
          );
    return withAnswer(table, as, computed("", { sql: ownRank, type: COUNT }));
  },
});
