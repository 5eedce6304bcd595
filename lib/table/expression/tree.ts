// An expression as a tree. Every operator is a call, under the name that the table of signatures knows it by.
import type { SqlType } from "../sql/types.ts";

export type Syntax = Field | Constant | Cast | Lambda | Call;

export interface Field {
  readonly kind: "field";
  readonly path: readonly string[];
}

export interface Constant {
  readonly kind: "constant";
  /** A number's digits, with an exponent if it was written with one. */
  readonly numeral?: string;
  /** With neither, it is null. */
  readonly text?: string;
}

export interface Cast {
  readonly kind: "cast";
  readonly operand: Syntax;
  readonly type: SqlType;
  readonly isTry: boolean;
}

/** `lambda x: …` or `x -> …`. Outside a function that takes a lambda, the arrow is JSON's. */
export interface Lambda {
  readonly kind: "lambda";
  readonly parameters: Syntax;
  readonly body: Syntax;
}

export interface Ordering {
  readonly by: Syntax;
  readonly desc: boolean;
  readonly nullsFirst: boolean;
}

export interface FrameEnd {
  readonly side: "preceding" | "following" | "current row";
  /** Absent at an unbounded end. */
  readonly offset?: Syntax;
}

export interface Window {
  readonly partitions: readonly Syntax[];
  readonly orders: readonly Ordering[];
  readonly unit: "rows" | "range" | "groups";
  readonly start: FrameEnd;
  readonly end: FrameEnd;
  readonly exclude?: string;
  readonly ignoresNulls: boolean;
}

export interface Call {
  readonly kind: "call";
  /** In lower case. */
  readonly name: string;
  readonly operands: readonly Syntax[];
  /** The name that each operand was given, as in `{a: 1}`, or the empty text. */
  readonly labels: readonly string[];
  readonly isDistinct?: boolean;
  readonly filter?: Syntax;
  readonly orders?: readonly Ordering[];
  readonly window?: Window;
}

export function callOf(name: string, ...operands: Syntax[]): Call {
  return { kind: "call", name, operands, labels: [] };
}

export function numberOf(numeral: string): Constant {
  return { kind: "constant", numeral };
}

const SHOWN_DEPTH = 2;

/** An expression in short, for a message about its value. */
export function shownName(syntax: Syntax, depth = SHOWN_DEPTH): string {
  if (syntax.kind === "field") return syntax.path.join(".");
  if (syntax.kind === "constant") return syntax.numeral ?? (syntax.text === undefined ? "null" : `'${syntax.text}'`);
  if (syntax.kind === "cast") return shownName(syntax.operand, depth);
  if (syntax.kind === "lambda" || depth === 0) return "…";
  const operands = syntax.operands.slice(0, 4).map((operand) => shownName(operand, depth - 1));
  const listed = `${operands.join(", ")}${syntax.operands.length > 4 ? ", …" : ""}`;
  if (syntax.name === "list_value") return `[${listed}]`;
  if (syntax.name === "array_extract") return `${operands[0]}[${operands[1]}]`;
  return /^\w+$/.test(syntax.name) || operands.length !== 2
    ? `${syntax.name}(${listed})`
    : operands.join(` ${syntax.name} `);
}
