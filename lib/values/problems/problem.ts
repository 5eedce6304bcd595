// Warnings and errors are data. `printProblem` makes the message from it, last, and no code reads that message.
import type { Plain } from "../item.ts";
import type { WarningCode } from "./codes.ts";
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
  /** A sentence to follow the words, from a caller that knows more. */
  readonly advice?: string;
  /** The option, such as `input.widths`, that the words advise setting, where no fix knows a value for it. */
  readonly option?: string;
  /** Why an expression was refused, for the code that compiles it. */
  readonly reason?: "unknown-column" | "unknown-function" | "no-matching-types" | "ungrouped-field";
  /** The SQL function that has no form for its operands' types. */
  readonly functionName?: string;
  /** The words are a whole message from a report, so they name the step already. */
  readonly isPrinted?: boolean;
}

/** A problem before it is printed. It is plain JSON. */
export interface ProblemData extends Details {
  readonly code: string;
  readonly text: Text;
}

export type Warn = (code: WarningCode, text: Text, details?: Details) => void;

/** The fix that sets one key of the recipe. In a step's problem, `step.how` is that step's option `how`. */
export function fix(label: string, key: string, value: Plain): Fix {
  return { label, set: { [key]: value } };
}

/** Only what a report holds of an error or the like. */
export function toProblem({ code, message, step, field, line, count, fixes }: Problem): Problem {
  const known = Object.entries({ step, field, line, count, fixes }).filter(([, value]) => value !== undefined);
  return { code, message, ...Object.fromEntries(known) };
}

export function printProblem(data: ProblemData): Problem {
  const { text, step, within = [], advice, isPrinted } = data;
  const words = [...(step && !isPrinted ? [step] : []), ...within, printText(text)].join(": ");
  const message = advice === undefined ? words : `${words}${words.endsWith(".") ? "" : "."} ${advice}`;
  const row = firstRowIn(text);
  return toProblem({ ...data, message, line: data.line ?? (row && "line" in row ? row.line : undefined) });
}

/** Two problems that would be printed alike are given once. */
export const identityOf = ({ code, message }: Problem): string => `${code} ${message}`;

/** A report's problem, to be given again or as part of another. */
export function dataOf(problem: Problem): ProblemData {
  const { message, ...details } = toProblem(problem);
  return { ...details, text: message, isPrinted: true };
}

/** The `input` options that say what cells mean, where the others say how a file is laid out. */
export const VALUE_OPTIONS: readonly string[] = ["decimal", "dateFormat", "types"];

const LAYOUT_KEY = new RegExp(`^input[.](?!${VALUE_OPTIONS.join("|")}|totals)`);

/** For a problem of one file among several. A fix for its layout, such as `input.skip`, could misread the others. */
export function withoutLayoutFixes<Given extends Details>(details: Given): Given {
  const keysOf = ({ set }: Fix): string[] => Object.keys(set).filter((key) => LAYOUT_KEY.test(key));
  const [option] = details.fixes?.flatMap(keysOf) ?? [];
  return option === undefined ? details : { ...details, option, fixes: undefined };
}
