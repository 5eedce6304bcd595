// The rows that an expression is evaluated over: a table's rows, a grouping's groups or a list's elements.
import type { WarningCode } from "../values/problems/codes.ts";
import type { Details } from "../values/problems/problem.ts";
import type { RowRef, Text } from "../values/problems/text.ts";
import type { Database } from "./database.ts";
import { compute, type Plan, relation, unnest } from "./plan/nodes.ts";
import { Name, sql, type Sql } from "./sql/fragment.ts";

/** The line on which a row starts and, for an input of several files or sheets, the one that it is in. */
export type LineFinder = ((position: number) => number) & { readonly sourceOf?: (position: number) => string };

/** Where each row came from, for rejects and errors. */
export interface Origin {
  /** The row's position, from 0, in the input or in the output of the last item step. */
  readonly sql: Sql;
  readonly lineOf?: LineFinder;
  /** Whether the positions are those of the run's input. */
  readonly isInput?: boolean;
}

export interface RowContext {
  readonly db: Database;
  readonly plan: Plan;
  readonly origin?: Origin;
  /** Set where the values are not one for each row of `plan`: a plan with a row for each, and its column. */
  readonly spread?: (value: Sql) => [Plan, Name];
  /** A value that does not fit a view is null, and does not fail the run. */
  readonly lenient?: boolean;
  /** The SQL may raise no warning, as inside `try`. */
  readonly quiet?: boolean;
}

export const isLiteral = ({ parts }: Sql): boolean => parts.length === 1 && typeof parts[0] === "string";

/** A plan with a row for each value that an expression takes in a context, and the column that holds it. */
export function valuesIn(context: RowContext, value: Sql): [Plan, Name] {
  const name = new Name(value);
  if (isLiteral(value)) return [relation(sql`(select ${value} as ${name})`), name];
  return context.spread ? context.spread(value) : [compute(context.plan, [[name, value]]), name];
}

/** The context inside a lambda over a list. `parameters` are the element and, if it is named, its index. */
export function amongElements(context: RowContext, elements: Sql, parameters: Sql): RowContext {
  const spread = (value: Sql): [Plan, Name] => {
    const [lists, list] = valuesIn(context, sql`list_transform(${elements}, lambda ${parameters}: ${value})`);
    const element = new Name();
    return [unnest(lists, list, element, new Name()), element];
  };
  return { ...context, spread };
}

/** The context of a branch that is reached only where a condition holds. What may fail is evaluated only there. */
export function guarded(context: RowContext, condition: () => Sql): RowContext {
  const spread = (value: Sql): [Plan, Name] =>
    valuesIn(context, value.mayFail ? sql`(case when ${condition()} then ${value} end)` : value);
  return { ...context, spread };
}

/** The row at a position of a context's origin. */
export function rowAt(
  { origin }: Pick<RowContext, "origin">,
  position: string | number | null | undefined,
): RowRef | undefined {
  if (position === null || position === undefined) return undefined;
  if (origin?.lineOf === undefined) return { item: Number(position) };
  const source = origin.lineOf.sourceOf?.(Number(position));
  return { line: origin.lineOf(Number(position)), ...(source !== undefined && { source }) };
}

/** A condition that is always true, and gives a warning if it is evaluated. */
export function warningIn(context: RowContext, code: WarningCode, message: Text, details?: Details): Sql {
  return context.quiet ? sql`true` : context.db.warning(code, message, details);
}
