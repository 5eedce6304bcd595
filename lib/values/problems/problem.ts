// Warnings and errors are data. `printProblem` makes the message from it, last, and no code reads that message.
import type { Plain } from "../plain.ts";
import { firstRowIn, printText, type Text } from "./text.ts";

/** A change to the recipe that settles a problem. */
export interface Fix {
  readonly label: string;
  /** Recipe keys, as `--set` takes them, and their values. */
  readonly set: Record<string, Plain>;
}

/** A warning or an error, as a report gives it. */
export interface Problem {
  readonly code: string;
  readonly message: string;
  /** Such as `step 2 (sort)`. */
  readonly step?: string;
  readonly field?: string;
  /** The first line of the file that it is about, from 1. */
  readonly line?: number;
  /** How many rows or values it is about. */
  readonly count?: number;
  /** Alternatives, the likeliest first. */
  readonly fixes?: readonly Fix[];
}

/** What is known of a problem besides its words. `line` is by default that of the first row that the words cite. */
export interface Details extends Omit<Problem, "code" | "message"> {
  /** The file, sheet or option that it is in, the outermost first. */
  readonly within?: readonly string[];
}

/** A problem before it is printed. It is plain JSON. */
export interface ProblemData extends Details {
  readonly code: string;
  readonly text: Text;
}

export type Warn = (code: string, text: Text, details?: Details) => void;

export function printProblem({ code, text, step, within = [], field, line, count, fixes }: ProblemData): Problem {
  const message = [...(step ? [step] : []), ...within, printText(text)].join(": ");
  const row = firstRowIn(text);
  const details = { step, field, line: line ?? (row && "line" in row ? row.line : undefined), count, fixes };
  return { code, message, ...Object.fromEntries(Object.entries(details).filter(([, value]) => value !== undefined)) };
}
