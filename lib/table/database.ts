import type { ValueOptions } from "../schema/declare.ts";
import type { Item } from "../values/item.ts";
import type { ErrorCode, WarningCode } from "../values/problems/codes.ts";
import type { Details } from "../values/problems/problem.ts";
import type { Text } from "../values/problems/text.ts";
import type { Shape } from "../schema/shape.ts";
import type { Partitions } from "./partitions/partitions.ts";
import type { Plan } from "./plan/nodes.ts";
import type { Name, Sql, SqlPart } from "./sql/fragment.ts";
import type { SqlType } from "./sql/types.ts";

/** Items on disk, in their order. */
export interface LoadedItems {
  readonly plan: Plan;
  /** The column of wire JSON. */
  readonly item: Name;
  /** For each field of the shape, its JSON; null where it is missing. */
  readonly fields: ReadonlyMap<string, Sql>;
  /** The column that numbers them from 0. */
  readonly position: Name;
  readonly shape: Shape;
}

/** The run's DuckDB session, as table steps see it. A fault in the SQL or the data is a `SluiceError`. */
export interface Database {
  /** What the recipe says about the formats of values. */
  readonly valueOptions: ValueOptions;
  /** Set while the rows are one partition of a collection. */
  readonly partitions?: Partitions;
  /** The rows of a query whose result is small, each value as text. */
  rows(select: Sql): Promise<(string | null)[][]>;
  /** The columns of a query, without running it. */
  describe(select: Sql): Promise<{ name: string; type: SqlType }[]>;
  /** Run a query into a table, which keeps its order, and give the table's name. */
  store(select: Sql): Promise<Sql>;
  /** Run a query of one text column, with no line break in it, to disk; then stream it. May be read again. */
  lines(select: Sql): Promise<Iterable<string>>;
  load(items: Iterable<Item>): LoadedItems;
  /** SQL that calls a JavaScript function on a text, or is null for null. One `name` is one function. */
  callback(name: string, compute: (text: string) => string | null, argument: SqlPart): Sql;
  /** SQL that fails the run if it is evaluated. `message` gets the SQL `values`, as text. */
  failure(
    code: ErrorCode,
    values: readonly SqlPart[],
    message: (values: (string | null)[]) => Text,
    details?: Details,
  ): Sql;
  /** A SQL condition that is always true, and gives the warning if it is evaluated. */
  warning(code: WarningCode, text: Text, details?: Details): Sql;
  warn(code: WarningCode, text: Text, details?: Details): void;
}
