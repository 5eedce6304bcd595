// Turns Zod's issues into messages for a recipe's author.
import type * as z from "zod";
import { didYouMean, listNames } from "../values/errors.ts";
import type { Item } from "../values/item.ts";
import { describe } from "../values/json-write.ts";

const TYPE_NAMES = new Map(
  Object.entries({
    string: "text",
    int: "a whole number",
    number: "a number",
    boolean: "true or false",
    array: "a list",
    tuple: "a list",
    object: "a map",
    record: "a map",
  }),
);

const kindOf = (type: string): string => TYPE_NAMES.get(type) ?? "a number";

/** Zod copies an issue's own keys into its result, which is how `problemsOf` gets this one. */
function asPredicate(issue: object, message: string): string {
  Object.assign(issue, { isPredicate: true });
  return message;
}

/** For a check whose message goes on from the option's name with no colon, as in `step must not be 0`. */
export function predicate(message: string): { error: (issue: object) => string } {
  return { error: (issue) => asPredicate(issue, message) };
}

function explain(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === "unrecognized_keys") {
    const known = Object.keys((issue.inst as z.ZodObject).shape);
    const [key = ""] = issue.keys;
    const others = known.length === 0 ? "It takes none" : `The options are ${listNames(known)}`;
    return `no option ${JSON.stringify(key)}${didYouMean(key, known) || "."} ${others}`;
  }
  if (issue.input === undefined) return asPredicate(issue, "is required");
  const found = `found ${describe(issue.input as Item)}`;
  switch (issue.code) {
    case "invalid_type":
      return `expected ${kindOf(issue.expected)}, ${found}`;
    case "invalid_value": {
      const valid = issue.values.map(String);
      return `expected one of ${listNames(valid)}, ${found}${didYouMean(String(issue.input), valid)}`;
    }
    case "too_small":
    case "too_big": {
      const [least, bound] = issue.code === "too_small" ? [true, issue.minimum] : [false, issue.maximum];
      const side = issue.inclusive === false ? (least ? "more than" : "less than") : least ? "at least" : "at most";
      const unit = { array: " entries", string: " characters" }[issue.origin as string] ?? "";
      return `expected ${issue.exact ? "exactly" : side} ${bound}${unit}, ${found}`;
    }
    default:
      return undefined;
  }
}

/** Pass this to `safeParse`. */
export const EXPLAINED = { error: explain, reportInput: true } as const;

export interface OptionProblem {
  readonly path: readonly PropertyKey[];
  readonly message: string;
  /** Set when the message goes on from the option's name, with no colon. */
  readonly isPredicate?: boolean;
  /** Set when the path ends in a key that is no option. */
  readonly isUnknownKey?: boolean;
  /** For a value of the wrong type, the kinds that would do. */
  readonly wanted?: readonly string[];
}

const isWrongType = ({ path, wanted }: OptionProblem): boolean => path.length === 0 && wanted !== undefined;

/** One problem for each issue. Of a union's branches, the one nearest to the value is reported. */
export function problemsOf(issues: readonly z.core.$ZodIssue[]): OptionProblem[] {
  return issues.flatMap((issue): OptionProblem[] => {
    const { path, message } = issue;
    const own = { path, message, isPredicate: "isPredicate" in issue && issue.isPredicate === true };
    if (issue.code === "unrecognized_keys")
      return [{ path: [...path, issue.keys[0] ?? ""], message, isUnknownKey: true }];
    if (issue.code === "invalid_type") return [{ ...own, wanted: [kindOf(issue.expected)] }];
    if (issue.code === "custom") return [{ ...own, wanted: issue.params?.wanted as string[] | undefined }];
    if (issue.code !== "invalid_union" || issue.input === undefined) return [own];
    const branches = issue.errors.map(problemsOf);
    const nearest = branches.find((problems) => !problems.every(isWrongType));
    if (nearest) return nearest.map((problem) => ({ ...problem, path: [...path, ...problem.path] }));
    const wanted = branches.flat().flatMap((problem) => problem.wanted ?? []);
    const isText = wanted.includes("text");
    const kinds = [...new Set(wanted)].filter((kind) => !isText || !/number|true|false/.test(kind));
    return [{ path, message: `expected ${kinds.join(" or ")}, found ${describe(issue.input as Item)}`, wanted: kinds }];
  });
}

/** A problem's message after the name of its option. */
export function sentenceOf(
  { path, message, isUnknownKey, isPredicate }: OptionProblem,
  nameOf: (path: readonly PropertyKey[]) => string,
): string {
  const name = nameOf(isUnknownKey ? path.slice(0, -1) : path);
  return name === "" ? message : `${name}${isPredicate ? "" : ":"} ${message}`;
}
