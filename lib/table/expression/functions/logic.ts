// `and`, `or`, `not`, `is null` and `try`.
import { type Column, computed } from "../../column.ts";
import { guarded, type RowContext, valuesIn } from "../../row-context.ts";
import { isNullSql } from "../../types/nulls.ts";
import { typedFor } from "../../types/typed.ts";
import { booleanView } from "../../types/views.ts";
import { allOf, anyOf, raw, type Sql, sql, withFacts } from "../../sql/fragment.ts";
import { share } from "../../sql/share.ts";
import { BOOLEAN } from "../../sql/types.ts";
import { badSql } from "../parse.ts";
import type { LazyRule, Operand, Rule } from "../scope.ts";
import type { Syntax } from "../tree.ts";

export function condition(truth: Sql): Operand {
  return computed("the condition", { sql: sql`(${truth})`, type: BOOLEAN });
}

export async function truthOf(context: RowContext, column: Column): Promise<Sql> {
  return booleanView(context, await typedFor(context, column, "nulls")).sql;
}

/** An operand that may fail is not tried where those before it settle the answer, so they can guard it. */
export const conjunction: LazyRule = async (scope, { name, operands }, compile) => {
  const join = name === "and" ? allOf : anyOf;
  const settling = raw(name === "and" ? "false" : "true");
  let terms: Sql[] = [];
  for (const operand of operands) {
    const before = terms.length;
    const earlier = terms;
    const context = guarded(scope.context, () => sql`${join(earlier.slice(0, before))} is not ${settling}`);
    const truth = await truthOf(context, await compile({ ...scope, context }, operand));
    const lazily = (all: Sql): Sql =>
      sql`(case when ${all} is ${settling} then ${settling} else ${join([all, truth])} end)`;
    if (truth.mayFail && before > 0) terms = [share(join(terms), lazily)];
    else terms.push(truth);
  }
  return condition(join(terms));
};

export const negation: Rule = async ({ context, operands }) =>
  condition(sql`not ${await truthOf(context, operands[0] as Operand)}`);

export const isNull: Rule = async ({ context, syntax, operands }) => {
  const truth = isNullSql(await typedFor(context, operands[0] as Operand, "nulls"));
  return condition(syntax.name === "is null" ? truth : sql`not ${truth}`);
};

/** DuckDB's `try` can hold nothing that raises an error or a warning of ours, so inside it a type mismatch is null. */
export const attempt: LazyRule = async (scope, { operands }, compile) => {
  const tried = (value: Sql): Sql => withFacts(sql`try(${value})`, { mayFail: false });
  const context: RowContext = {
    ...scope.context,
    lenient: true,
    quiet: true,
    spread: (value) => valuesIn(scope.context, tried(value)),
  };
  const operand = await compile({ ...scope, context }, operands[0] as Syntax);
  if (operand.sql.isVolatile) throw badSql("try cannot hold a function such as random() or now()");
  return { ...operand, sql: tried(operand.sql), isConstant: false, text: undefined, number: undefined };
};
