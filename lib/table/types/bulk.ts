// Asking one thing of each column of a wide table would cost a query a column. So after the first few, each query takes
// the next columns along, as many as have been asked about so far. No more than half of that work can be wasted.
import type { Column } from "../column.ts";
import type { RowContext } from "../row-context.ts";
import type { Sql } from "../sql/fragment.ts";
import type { Table } from "../table.ts";

const SINGLY = 16;
const MOST_AT_ONCE = 256;

export interface Question<Answer> {
  /** An answer for each column. */
  ask(context: RowContext, columns: readonly Column[]): Promise<Answer[]>;
  /** Whether a step that asks this of `column` is likely to ask it of `other`, and one query can hold both. */
  goesWith(column: Column, other: Column): boolean;
}

/** Partitions merge their statistics one column at a time, so they cannot ask in bulk. */
function isWholeTable(context: RowContext): context is Table {
  return "columns" in context && context.spread === undefined && context.db.partitions === undefined;
}

/** A computed column is left alone, as it may fail and yet never be used. */
function storedAfter({ columns, plan }: Table, column: Column): Column[] {
  const at = columns.findIndex((other) => other.sql === column.sql);
  const later = at < 0 ? [] : columns.slice(at + 1);
  return later.filter((other) => plan.kind === "scan" || other.sql === other.asRead);
}

/** Gives a function that answers the question for one column. The answers that come with it are kept for their turn. */
export function inBulk<Answer>({
  ask,
  goesWith,
}: Question<Answer>): (context: RowContext, column: Column) => Promise<Answer> {
  const progress = new WeakMap<RowContext["plan"], { asked: number; readonly ahead: Map<Sql, Answer> }>();
  return async (context, column) => {
    if (!isWholeTable(context)) return (await ask(context, [column]))[0] as Answer;
    const own = progress.get(context.plan) ?? { asked: 0, ahead: new Map<Sql, Answer>() };
    progress.set(context.plan, own);
    if (own.ahead.has(column.sql)) return own.ahead.get(column.sql) as Answer;

    const candidates = own.asked < SINGLY ? [] : storedAfter(context, column);
    const open = candidates.filter((other) => goesWith(column, other) && !own.ahead.has(other.sql));
    const columns = [column, ...open.slice(0, Math.min(own.asked, MOST_AT_ONCE))];
    own.asked += columns.length;
    const answers = await ask(context, columns);
    columns.forEach((each, index) => own.ahead.set(each.sql, answers[index] as Answer));
    return answers[0] as Answer;
  };
}
