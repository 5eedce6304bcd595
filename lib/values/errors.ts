import { closest, distance } from "fastest-levenshtein";
import {
  dataOf,
  type Details,
  type Fix,
  printProblem,
  type Problem,
  type ProblemData,
  type Warn,
} from "./problems/problem.ts";
import type { Text } from "./problems/text.ts";

/** A failure that the user can correct. Running again will not help, so it becomes a `failed` report. */
export class SluiceError extends Error {
  override name = "SluiceError";
  /** A stable kebab-case name for the cause. Unlike the message, it never holds a cell value. */
  readonly code: string;
  declare readonly step?: string;
  declare readonly field?: string;
  declare readonly line?: number;
  declare readonly count?: number;
  declare readonly fixes?: readonly Fix[];
  readonly #data: ProblemData;

  constructor(code: string, text: Text, { cause, ...details }: ErrorOptions & Details = {}) {
    const data = { ...details, code, text };
    const { message, ...problem } = printProblem(data);
    super(message, cause === undefined ? undefined : { cause });
    Object.assign(this, problem);
    this.code = code;
    this.#data = data;
  }

  /** What the message was printed from. */
  get data(): ProblemData {
    return this.#data;
  }

  /** The same error with some of its data changed. */
  with(changes: Partial<ProblemData>): SluiceError {
    const { code, text, ...details } = { ...this.#data, ...changes };
    return new SluiceError(code, text, { ...details, cause: this });
  }
}

/** The error that a report holds, to be thrown. */
export function errorOf(problem: Problem): SluiceError {
  return new SluiceError(problem.code, problem.message, dataOf(problem));
}

/** A failure of the machine, which may pass, and not of the recipe or the data. */
export function isSystemFault(error: unknown): boolean {
  return error instanceof Error && ("syscall" in error || "$metadata" in error);
}

/** An exception that Sluice did not foresee, as an error for the report. `doing` is such as `reading orders.csv`. */
export function unexpected(cause: unknown, doing: string): SluiceError {
  const what = `Sluice failed while ${doing} (${messageOf(cause)})`;
  return new SluiceError("internal", `${what}. This is a fault of Sluice; please report it.`, { cause });
}

/** Says which file, sheet or option some warnings and errors are about. An undefined `name` changes nothing. */
export function within(name: string | undefined): { warn(warn: Warn): Warn; error(error: unknown): unknown } {
  const inside = (details: Details = {}): Details =>
    name === undefined ? details : { ...details, within: [name, ...(details.within ?? [])] };
  return {
    warn: (warn) => (code, text, details) => warn(code, text, inside(details)),
    error: (error) => (error instanceof SluiceError && name !== undefined ? error.with(inside(error.data)) : error),
  };
}

/** One fault in a recipe. `line` counts from 1 and is known only for a recipe given as text. */
export interface RecipeProblem {
  readonly message: string;
  readonly line?: number;
}

/** A recipe that is wrong whatever the data. */
export class RecipeError extends SluiceError {
  override name = "RecipeError";
  readonly problems: readonly RecipeProblem[];

  constructor(problems: readonly RecipeProblem[]) {
    const lines = problems.map(({ line, message }) => (line === undefined ? message : `line ${line}: ${message}`));
    super("bad-recipe", lines.join("\n"));
    this.problems = problems;
  }
}

/** `; did you mean "x"?` when a valid name is near, else nothing. */
export function didYouMean(name: string, valid: readonly string[]): string {
  if (valid.length === 0) return "";
  const lowered = valid.map((candidate) => candidate.toLowerCase());
  const letters = (text: string): string => [...text].sort().join("");
  // Swapped letters are the commonest slip, but edit distance counts them as two.
  const swapped = lowered.find(
    (candidate) => candidate.length === name.length && letters(candidate) === letters(name.toLowerCase()),
  );
  const nearest = swapped ?? closest(name.toLowerCase(), lowered);
  const most = Math.min(Math.max(2, name.length / 3), Math.max(name.length, nearest.length) - 1);
  const isNear = distance(name.toLowerCase(), nearest) <= most;
  return isNear ? `; did you mean ${JSON.stringify(valid[lowered.indexOf(nearest)])}?` : "";
}

/** Names for a message, cut short when there are many. */
export function listNames(names: readonly string[], most = 30): string {
  const shown = names.slice(0, most).map((name) => JSON.stringify(name));
  return names.length > most ? `${shown.join(", ")} and ${names.length - most} more` : shown.join(", ");
}

/** The message of anything thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
