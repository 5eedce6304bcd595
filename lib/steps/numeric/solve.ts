import * as z from "zod";
import { type Column, computed } from "../../table/column.ts";
import { compile, settle } from "../../table/expression/compile.ts";
import { valuesIn } from "../../table/row-context.ts";
import { numberView } from "../../table/types/numbers.ts";
import { typedFor } from "../../table/types/typed.ts";
import { withAnswer } from "../../table/rows/bridge.ts";
import { literal, Name, Sql, sql, withFacts } from "../../table/sql/fragment.ts";
import { letIn, share } from "../../table/sql/share.ts";
import { castTo, DOUBLE, typed } from "../../table/sql/types.ts";
import { evaluate, evaluateOne, type Table } from "../../table/table.ts";
import { expression, field, number } from "../options.ts";
import { tableStep } from "../step.ts";
import { predicate } from "../option-errors.ts";

/** Halving the exponent takes 12 rounds at most, and halving the rest 55. */
const ROUNDS = 70;

/** SQL for a point between two. Where they are orders of magnitude apart it halves the orders, so a root near 0 gets all its digits. */
function between(low: Sql, high: Sql): Sql {
  const small = sql`greatest(least(abs(${low}), abs(${high})), 1e-300)`;
  const large = sql`greatest(abs(${low}), abs(${high}))`;
  return sql`(case when ${low} < 0 and ${high} > 0 then 0
    when ${large} > 4 * ${small} then sign(${low} + ${high}) * sqrt(${small}) * sqrt(${large})
    else ${low} / 2 + ${high} / 2 end)`;
}

/** SQL for the point where `miss` changes sign, given its sign at `low`. */
function bisection(miss: (x: Sql) => Sql, low: Sql, high: Sql, lowSign: Sql): Sql {
  const span = new Name();
  const from = sql`${span}[1]`;
  const to = sql`${span}[2]`;
  const half = (middle: Sql, sign: Sql): Sql => sql`case when ${sign} = 0 then [${middle}, ${middle}]
    when ${sign} = ${lowSign} then [${middle}, ${to}] else [${from}, ${middle}] end`;
  const round = share(between(from, to), (middle) => share(sql`sign(${miss(middle)})`, (sign) => half(middle, sign)));
  return sql`list_reduce(list_transform(range(${ROUNDS}), lambda _: [${low}, ${high}]), lambda ${span}, _: ${round})[2]`;
}

async function numberOf(table: Table, text: string, extra: readonly Column[] = []): Promise<Sql> {
  const column = await typedFor(table, await compile(table, text, extra), "values");
  return castTo(numberView(table, column), DOUBLE).sql;
}

export const solve = tableStep({
  name: "solve",
  summary: "Find, for each row, the x at which an expression reaches a target.",
  details:
    "It bisects, so the expression must be on one side of the target at each end of `between`. A row where it is not, or where it only jumps past the target, is set aside.",
  options: z.strictObject({
    expression: expression
      .refine((given) => given.isRowByRow, predicate("must not hold a window function"))
      .describe("An expression of `x` and the row's fields."),
    target: expression.prefault(0).describe("The value to reach: a number, or an expression of the row's fields."),
    between: z
      .tuple([number, number])
      .refine(([low, high]) => low < high, predicate("must be a lower number and then a higher one"))
      .describe("Where to look."),
    as: field.optional().describe("The field for x; without it x replaces the item."),
  }),
  examples: [
    {
      options: { expression: "x * x", target: "area", between: [0, 100], as: "side" },
      input: [{ area: 6.25 }],
      output: [{ area: 6.25, side: 2.5 }],
    },
  ],
  rowByRow: ({ target }) => target.isRowByRow,
  run: async (input, { expression: formula, target, between: ends, as }, context) => {
    const x = new Name();
    const [low, high] = ends.map((end) => typed(literal(String(end)), DOUBLE).sql) as [Sql, Sql];
    // Where a part of the expression has to be looked at, the lower end stands in for x.
    const atLowEnd = { ...input, spread: (part: Sql) => valuesIn(input, letIn(x, low, part)) };
    const value = await numberOf(atLowEnd, formula.text, [computed("x", { sql: x, type: DOUBLE })]);
    const [aimed, goal] = evaluateOne(input, await numberOf(input, target.text));
    const miss = (at: Sql): Sql => sql`(${letIn(x, at, value)} - ${goal})`;
    const [bracketed, misses] = evaluate(aimed, [miss(low), miss(high)]);
    const [atLow, atHigh] = misses as [Name, Name];
    const root = sql`case when ${atLow} = 0 then ${low} when ${atHigh} = 0 then ${high}
      when sign(${atLow}) * sign(${atHigh}) < 0 then ${bisection(miss, low, high, sql`sign(${atLow})`)} end`;
    // Stored, the roots are found once, though the rows are read twice.
    const [solved, found] = evaluateOne(bracketed, withFacts(root, { isVolatile: true }));
    const isNear = sql`abs(${miss(found)}) <= 1e-6 * greatest(abs(${atLow}), abs(${atHigh}))`;
    const reason = sql`case when ${found} is null then ${literal(`the expression does not cross the target between ${ends.join(" and ")}`)}
      when (${isNear}) is not true then 'the expression jumps past the target' end`;
    const table = await context.rejectWhere(solved, reason, [computed("", { sql: found, type: DOUBLE })]);
    const [rows, answer] = settle({ ...table, columns: table.columns.slice(0, -1) }, table.columns.at(-1) as Column);
    return withAnswer(rows, as, answer);
  },
});
