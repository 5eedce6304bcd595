import * as plans from "../../table/plan/nodes.ts";
import { pairKeysBy } from "../../table/equality.ts";
import { tableOfLoaded } from "../../table/json/documents.ts";
import type { Branch, Output } from "../../table/plan/nodes.ts";
import { select } from "../../table/plan/print.ts";
import { hold } from "../../table/rows/store.ts";
import { FALSE, Name, Sql, sql, TRUE } from "../../table/sql/fragment.ts";
import { numbered, type Table } from "../../table/table.ts";
import { tableStep } from "../step.ts";
import { setOptions } from "./membership.ts";

export const compare = tableStep({
  name: "compare",
  summary: "Say in one record how the collection stands to another.",
  details: `\`equal\`: the same items in the same order. \`sameItems\`: the same items, each as often, in any order.
\`subset\`: every item is in \`with\`. \`superset\`: every item of \`with\` is here.`,
  options: setOptions,
  examples: [
    {
      options: { with: [2, 1, 3] },
      input: [1, 2],
      output: [{ equal: false, sameItems: false, subset: true, superset: false }],
    },
  ],
  run: async (input, { with: other, by, loose }, context) => {
    const left = await hold(input);
    const right = await context.table(other);
    const [leftKeys, rightKeys] = await pairKeysBy(left, right, by, loose);
    const keys = leftKeys.map(() => new Name());
    const position = new Name();
    const isMine = new Name();
    const branchOf = (given: Table, own: readonly Sql[], side: Sql): Branch => {
      const [table, number] = numbered(given);
      const outputs = own.map((key, index): Output => [keys[index] as Name, key]);
      return { input: table.plan, outputs: [...outputs, [position, number], [isMine, side]] };
    };
    const both = plans.union([branchOf(left, leftKeys, TRUE), branchOf(right, rightKeys, FALSE)]);
    const mine = new Name();
    const theirs = new Name();
    const holdsForEach = async (groups: readonly Sql[], conditions: readonly Sql[]): Promise<boolean[]> => {
      const counts = plans.group(both, groups, [
        [mine, sql`count(*) filter (${isMine})`],
        [theirs, sql`count(*) filter (not ${isMine})`],
      ]);
      const aggregates = conditions.map((each) => sql`bool_and(${each})`);
      const [answers = []] = await context.db.rows(select(counts, aggregates));
      return answers.map((answer) => answer !== "false");
    };
    const isAsOften = sql`${mine} = ${theirs}`;
    const [equal = true] = await holdsForEach([...keys, position], [isAsOften]);
    const [sameItems = true, subset = true, superset = true] = await holdsForEach(keys, [
      isAsOften,
      sql`${theirs} > 0`,
      sql`${mine} > 0`,
    ]);
    return tableOfLoaded(context.db, context.db.load([{ equal, sameItems, subset, superset }]));
  },
});
