import * as z from "zod";
import { spreadOrder } from "../../algorithms/spread.ts";
import { columnKey, rowKeys } from "../../table/equality.ts";
import { compile, settle } from "../../table/expression/compile.ts";
import { linesOf, pick } from "../../table/rows/bridge.ts";
import { hold } from "../../table/rows/store.ts";
import { Sql, sql } from "../../table/sql/fragment.ts";
import { evaluate, evaluateOne, numbered, over, type Table } from "../../table/table.ts";
import { type Expression, expression } from "../options.ts";
import { type StepContext, tableStep } from "../step.ts";

async function keysOf(table: Table, by: Expression | undefined): Promise<[Table, Sql[]]> {
  if (by === undefined) return evaluate(table, await rowKeys(table));
  const [rows, column] = settle(table, await compile(table, by.text));
  return evaluate(rows, [await columnKey(rows, column)]);
}

/** For each row, the position of the first with its key. The keys themselves stay in the database, which can spill. */
async function keyNumbers(table: Table, by: Expression | undefined, context: StepContext): Promise<number[]> {
  const [rows, position] = numbered(table);
  const [keyed, keys] = await keysOf(rows, by);
  const numbers: number[] = [];
  for (const line of await linesOf(...evaluateOne(keyed, sql`min(${position}) ${over(keys, [])}`))) {
    context.tick();
    numbers.push(Number(line));
  }
  return numbers;
}

export const spread = tableStep({
  name: "spread",
  summary: "Reorder the rows so that no two neighbours share a key.",
  details:
    "The commonest key is spaced evenly and the others are dealt between. Rows with one key keep their order, and " +
    "null is a key like any other. When one key has too many rows, the fewest possible neighbours share it, with a " +
    "warning.",
  options: z.strictObject({
    by: expression.optional().describe("An expression for each row's key. Default: the whole item."),
  }),
  examples: [
    {
      options: "split_part(value, '@', 2)",
      input: ["ada@a.example", "ben@a.example", "cy@b.example"],
      output: ["ada@a.example", "cy@b.example", "ben@a.example"],
    },
    { input: [1, 1, 1, 2, 2, 3], output: [1, 2, 1, 2, 1, 3] },
  ],
  async run(table, { by }, context) {
    const held = await hold(table);
    const { order, clashes } = spreadOrder(await keyNumbers(held, by, context));
    if (clashes > 0) {
      const rows = clashes === 1 ? "1 row follows" : `${clashes.toLocaleString("en-US")} rows follow`;
      context.warn("cannot-spread", `one key has over half of the rows, so ${rows} a row with the same key`, {
        count: clashes,
      });
    }
    return pick(held, order);
  },
});
