import * as z from "zod";
import { keysBy } from "../../table/equality.ts";
import { columnsAt } from "../../table/json/access.ts";
import { reducedRows } from "../../table/partitions/reduce.ts";
import type { OrderTerm } from "../../table/plan/nodes.ts";
import { contenders } from "../../table/rows/contenders.ts";
import { warnOfKeyVariants } from "../../table/rows/key-warnings.ts";
import { Sql, sql } from "../../table/sql/fragment.ts";
import { evaluate, firstRows, orderedBy, over, sequenced, type Table, where } from "../../table/table.ts";
import { fields } from "../options.ts";
import { sortKeys, sortTerms, WHOLE_ITEM } from "../order/sort-keys.ts";
import { tableStep } from "../step.ts";

/**
 * The table, with SQL for each row's sequence number, that of the first row of its group, and its rank in the group.
 */
function ranked(
  input: Table,
  groups: readonly Sql[],
  terms: readonly OrderTerm[],
): { table: Table; sequence: Sql; seen: Sql; rank: Sql } {
  const [rows, sequence] = sequenced(input);
  const sorted = orderedBy(rows, terms);
  const windows = [sql`min(${sequence}) ${over(groups, [])}`, sql`row_number() ${over(groups, sorted.order)}`];
  const [table, [seen, rank]] = evaluate(sorted, windows);
  return { table, sequence, seen: seen as Sql, rank: rank as Sql };
}

/** The rows that may be among the first of all, in their order. Each group's very first row settles the groups' order. */
function candidates(input: Table, groups: readonly Sql[], terms: readonly OrderTerm[], n: number): Table {
  const { table, sequence, seen, rank } = ranked(input, groups, terms);
  return { ...where(table, sql`(${rank} <= ${n} or ${sequence} = ${seen})`), order: [{ sql: sequence }] };
}

const withValues = (terms: readonly OrderTerm[], values: readonly Sql[]): OrderTerm[] =>
  terms.map((term, index) => ({ ...term, sql: values[index] as Sql }));

export const top = tableStep({
  name: "top",
  summary: "Keep the first n rows by some order, overall or in each group.",
  details:
    "Write `-score` for the largest. Groups come in first-seen order, and each group's rows in the order of `by`.",
  options: z.strictObject({
    n: z.int().nonnegative().describe("How many rows to keep."),
    by: sortKeys.optional().describe("Sort keys, as for `sort`; the whole item when left out."),
    per: fields.optional().describe("Keep n rows for each value of these fields."),
  }),
  examples: [
    { options: { n: 2, by: "-value" }, input: [3, 9, 5], output: [9, 5] },
    {
      options: { n: 1, by: "-score", per: "team" },
      input: [
        { team: "a", score: 1 },
        { team: "b", score: 5 },
        { team: "a", score: 4 },
      ],
      output: [
        { team: "a", score: 4 },
        { team: "b", score: 5 },
      ],
    },
  ],
  inParts: ({ by = WHOLE_ITEM }) =>
    by.some(({ as, locale }) => as === "locale" || locale !== undefined)
      ? { refusal: 'an order by locale ranks all the rows at once. Use "as: text" or "as: natural".' }
      : "reduce",
  run: async (input, { n, by = WHOLE_ITEM, per }) => {
    const terms = await sortTerms(input, by, "by");
    const values = terms.map((term) => term.sql);
    if (per === undefined) {
      const [rows, own] = await reducedRows(input, values, () => firstRows(orderedBy(input, terms), n));
      return firstRows(orderedBy(rows, withValues(terms, own)), n);
    }
    const [keyed, groups] = evaluate(input, await keysBy(input, per));
    await warnOfKeyVariants([{ table: keyed, columns: columnsAt(input, per), keys: groups }]);
    const fewer = terms[0] ? contenders(keyed, groups, terms[0], n) : keyed;
    const [rows, own] = await reducedRows(fewer, [...values, ...groups], () => candidates(fewer, groups, terms, n));
    const { table, seen, rank } = ranked(rows, own.slice(terms.length), withValues(terms, own));
    return { ...where(table, sql`${rank} <= ${n}`), order: [{ sql: seen }, { sql: rank }] };
  },
});
