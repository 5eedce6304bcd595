import { messageOf, SluiceError } from "../../values/errors.ts";
import { type Budget, pastDeadline } from "../budget.ts";

/** Raised while rows flow, when the fused query no longer says which step it came from. */
export const VALUE_ERROR = "bad-value";

/** What DuckDB's refusals mean, by their words. */
const REASONS = [
  ["unknown-column", /Referenced column/],
  ["unknown-function", /does not exist/],
  ["no-matching-types", /No function matches|best candidate|Macro|deduce|Cannot (mix|create|compare)/],
] as const;

function partsOf(error: unknown): { kind: string; rest: string } {
  const [, kind = "", rest = ""] = /^(?:Failed to [\w ]+: )?(?:([\w ]+?) Error: )?(.*)$/s.exec(messageOf(error)) ?? [];
  return { kind, rest };
}

/** For an error that our own SQL raised: the number of its check, and the texts that go with it. */
export function raisedBy(error: unknown): { number: number; details: string[] } | undefined {
  const [, number, details] = /^Invalid Input Error: sluice#(\d+)#(\[.*\])/s.exec(messageOf(error)) ?? [];
  return details === undefined ? undefined : { number: Number(number), details: JSON.parse(details) as string[] };
}

export const isOutOfMemory = (error: unknown): boolean => partsOf(error).kind === "Out of Memory";

/** DuckDB's error in a user's terms, without the SQL that we built or the path of the run's `folder`. */
export function explainSqlError(error: unknown, budget: Budget, folder: string | undefined): SluiceError {
  const { kind, rest } = partsOf(error);
  const options = { cause: error };
  if (/^INTERRUPT/i.test(kind)) return pastDeadline();
  if (/No space left|max_temp_directory_size/.test(rest)) return outOfDisk(error);
  if (isOutOfMemory(error)) return budget.outOfMemory(error);
  if (/^(Max expression depth|memory exhausted at)/.test(rest)) {
    const message = "this makes a query too deep for DuckDB. Select fewer fields first, or shorten the expression.";
    return new SluiceError("over-limit", message, options);
  }
  if (kind === "Permission")
    return new SluiceError("forbidden", "a recipe's SQL cannot read files, URLs or settings", options);
  const [first = "", second = ""] = (folder ? rest.replaceAll(`${folder}/`, "") : rest).split("\n");
  const said = `${first} ${/^(Did you mean|Candidate bindings|Error:)/.test(second) ? second : ""}`
    .replace(/ when casting from source column \S+/, "")
    .trim();
  // An error about a value quotes it, so nothing more is cut.
  if (!/^(Binder|Catalog|Parser|Syntax|Not implemented)$/.test(kind))
    return new SluiceError(VALUE_ERROR, said, options);
  const message = said
    .replace(/ ?"?\b_\d+\b"?/g, "")
    .replace(/ You might need to add explicit type casts\./, "")
    .trim();
  const [reason] = REASONS.find(([, words]) => words.test(message)) ?? [];
  const functionName = reason === "no-matching-types" ? /['"](\w+)\(/.exec(message)?.[1] : undefined;
  return new SluiceError("bad-expression", message, { ...options, reason, functionName });
}

export function outOfDisk(cause: unknown): SluiceError {
  const message = "the temporary folder is full. Free some space, or in Lambda raise the ephemeral storage.";
  return new SluiceError("out-of-disk", message, { cause });
}
