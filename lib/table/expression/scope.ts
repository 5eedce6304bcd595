// What the parts of the compiler hand each other. Compiling turns each node of the syntax tree into an operand: a
// column, whose type and storage are known and whose SQL holds that of each of its own operands once.
import type { Column } from "../column.ts";
import type { RowContext } from "../row-context.ts";
import type { OrderTerm } from "../plan/nodes.ts";
import type { Sql } from "../sql/fragment.ts";
import type { Call as CallSyntax, Syntax } from "./tree.ts";

/** What the names in an expression mean. */
export interface Scope {
  readonly context: RowContext;
  readonly order: readonly OrderTerm[];
  knows(name: string): boolean;
  /** Throws when there is no such field. */
  resolve(name: string): Column | Promise<Column>;
  /** The scope inside an aggregate function; absent where there can be none. */
  readonly rows?: Scope;
  /** Set when the rows are one partition. Gives SQL for an aggregate over all the partitions. */
  readonly split?: (call: AggregateCall) => Sql;
}

export interface AggregateCall {
  readonly name: string;
  readonly args: readonly Sql[];
  readonly isDistinct: boolean;
  /** Whether it has an ORDER BY of its own. */
  readonly hasOrder: boolean;
  /** SQL for the call over one partition, or for another with its FILTER. */
  readonly print: Call["print"];
}

export type Operand = Column & {
  /** Set when it is made of literals alone. DuckDB must see some operands as such. */
  readonly isConstant?: boolean;
  /** It was computed from an empty column, so its type is only a guess. */
  readonly isGuessed?: boolean;
  /** A literal's value when it is text. */
  readonly text?: string;
  /** A literal's value when it is a number. */
  readonly number?: number;
};

/**
 * The form in which a function wants an operand.
 * - `text`: as written. `number`, `date`: as those, failing on anything else. `float`: numbers as floating point.
 * - `ordered`: as `<` sees it. `measure`: that, with numbers as floating point, for a value between two of them.
 * - `zoned`: a date, with its zone if it had one.
 * - `stored`: in the type that it is stored in. `json`: that, but anything from JSON other than text as JSON.
 * - `texts`, `numbers`, `floats`: a list of those.
 * - `any`: whichever form the function takes, trying the likeliest first.
 */
export type Want =
  | "text"
  | "number"
  | "float"
  | "date"
  | "ordered"
  | "measure"
  | "zoned"
  | "stored"
  | "json"
  | "texts"
  | "numbers"
  | "floats"
  | "any";

/** A call whose operands are compiled. */
export interface Call {
  readonly context: RowContext;
  readonly syntax: CallSyntax;
  readonly signature: Signature;
  readonly operands: readonly Operand[];
  /** SQL that calls a function on these arguments, with this call's FILTER, ORDER BY and OVER. */
  print(args: readonly Sql[], instead?: Instead): Sql;
}

/** Another function to call instead of the one that the call names. */
export interface Instead {
  readonly name: string;
  readonly isDistinct?: boolean;
  readonly seesOrder?: boolean;
}

/** Sluice's own meaning for a function. It gives nothing where DuckDB's will do. */
export type Rule = (call: Call) => Promise<Operand | undefined> | Operand | undefined;

export type Compile = (scope: Scope, syntax: Syntax) => Promise<Operand>;

/** A rule that compiles its operands itself, as they are not all evaluated, or not in its own scope. */
export type LazyRule = (scope: Scope, syntax: CallSyntax, compile: Compile) => Promise<Operand>;

/** What Sluice knows of a function beyond what DuckDB can tell it. */
export interface Signature {
  /** For each operand; the last holds for any further ones. All are `any` when it is left out. */
  readonly takes?: readonly Want[];
  /**
   * - `like`: a value like its first operand's: null for an empty column, about as wide, and in the same currency.
   * - `sum`: that, but as wide as a sum can get.
   * - `days`: an interval of whole days.
   * - `coarser`: a time that is meant to have lost digits.
   */
  readonly gives?: "like" | "sum" | "days" | "coarser";
  readonly isAggregate?: boolean;
  /** Its answer depends on the order in which it sees the rows. */
  readonly seesOrder?: boolean;
  /** A window function that goes by each row's position, so that ties need an order. It has no frame, or reads one. */
  readonly countsRows?: "unframed" | "framed";
  /** DuckDB has it as a macro that repeats its first operand. */
  readonly repeatsOperand?: boolean;
  readonly isVolatile?: boolean;
  readonly mayFail?: boolean;
  /** The fewest and the most operands that its rule takes. */
  readonly arity?: readonly [least: number, most: number];
  readonly rule?: Rule;
  readonly lazyRule?: LazyRule;
}

export const RESULT = "the result";
