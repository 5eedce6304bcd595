import * as z from "zod";
import { keysBy } from "../../table/equality.ts";
import { compileCondition } from "../../table/expression/compile.ts";
import { columnsAt } from "../../table/json/access.ts";
import { warnOfKeyVariants } from "../../table/rows/key-warnings.ts";
import { list, literal, Sql, sql } from "../../table/sql/fragment.ts";
import { evaluateOne, over } from "../../table/table.ts";
import { expression, fields, namedMap } from "../options.ts";
import { sortKeys, sortTerms } from "../order/sort-keys.ts";
import { tableStep } from "../step.ts";

export const validate = tableStep({
  name: "validate",
  summary: "Set aside the rows that break a rule, with the rule's name.",
  details: `A rule must be true: a null, or a value of the wrong type, breaks it. Write \`x is null or x > 0\` to allow
an empty cell. \`unique\` and then \`sorted\` are checked among the rows that are left.`,
  options: z
    .strictObject({
      rules: namedMap(expression).optional().describe("A condition under each rule's name."),
      unique: fields.optional().describe("A row that repeats an earlier row's values in these fields is set aside."),
      sorted: sortKeys.optional().describe("A row that sorts before an earlier row by these keys is set aside."),
    })
    .refine(({ rules, unique, sorted }) => rules ?? unique ?? sorted, 'give "rules", "unique" or "sorted"'),
  examples: [
    {
      options: { rules: { positive: "qty > 0" }, unique: "id" },
      input: [
        { id: 1, qty: 2 },
        { id: 2, qty: 0 },
        { id: 1, qty: 5 },
      ],
      output: [{ id: 1, qty: 2 }],
      rejected: 2,
    },
  ],
  rowByRow: ({ rules = [], unique, sorted }) => !unique && !sorted && rules.every(([, rule]) => rule.isRowByRow),
  run: async (input, { rules = [], unique, sorted }, context) => {
    const broken: Sql[] = [];
    for (const [name, { text }] of rules) {
      const holds = await compileCondition({ ...input, lenient: true }, text);
      broken.push(sql`case when (${holds}) is not true then ${literal(name)} end`);
    }
    let table = input;
    if (broken.length > 0) table = await context.rejectWhere(table, sql`nullif(concat_ws(', ', ${list(broken)}), '')`);
    if (unique) {
      const reason = literal(`unique: an earlier row has the same ${unique.join(", ")}`);
      const keys = await keysBy(table, unique);
      await warnOfKeyVariants([{ table, columns: columnsAt(table, unique), keys }]);
      const isRepeat = sql`row_number() ${over(keys, table.order)} > 1`;
      table = await context.rejectWhere(table, sql`case when ${isRepeat} then ${reason} end`);
    }
    if (sorted) {
      const terms = await sortTerms(table, sorted, "sorted");
      const [rows, rank] = evaluateOne(table, sql`dense_rank() ${over([], terms)}`);
      const isEarly = sql`${rank} < max(${rank}) ${over([], rows.order)}`;
      const reason = sql`case when ${isEarly} then 'sorted: it belongs before an earlier row' end`;
      table = await context.rejectWhere(rows, reason);
    }
    return table;
  },
});
