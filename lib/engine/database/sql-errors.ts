import { messageOf, SluiceError } from "../../values/errors.ts";
import { type Budget, pastDeadline } from "../budget.ts";

/** Raised while rows flow, when the fused query no longer says which step it came from. */
export const VALUE_ERROR = "bad-value";

/** DuckDB's error in a user's terms, without the SQL that we built. */
export function explainSqlError(error: unknown, budget: Budget): SluiceError {
  const [, kind = "", rest = ""] = /^(?:Failed to [\w ]+: )?(?:([\w ]+?) Error: )?(.*)$/s.exec(messageOf(error)) ?? [];
  const options = { cause: error };
  if (/^INTERRUPT/i.test(kind)) return pastDeadline();
  if (/No space left|max_temp_directory_size/.test(rest)) return outOfDisk(error);
  if (kind === "Out of Memory") return budget.outOfMemory(error);
  if (/^(Max expression depth|memory exhausted at)/.test(rest)) {
    const message = "this makes a query too deep for DuckDB. Select fewer fields first, or shorten the expression.";
    return new SluiceError("over-limit", message, options);
  }
  if (kind === "Permission")
    return new SluiceError("forbidden", "a recipe's SQL cannot read files, URLs or settings", options);
  const [first = "", second = ""] = rest.split("\n");
  const message = `${first} ${/^(Did you mean|Candidate bindings|Error:)/.test(second) ? second : ""}`
    .replace(/ when casting from source column \S+/, "")
    .replace(/ ?"?\b_\d+\b"?/g, "")
    .replace(/ You might need to add explicit type casts\./, "")
    .replace(/(["'(])\/[^\s"']*\/(run-\w+\/)?/g, "$1")
    .trim();
  const isAboutSql = /^(Binder|Catalog|Parser|Syntax|Not implemented)$/.test(kind);
  return new SluiceError(isAboutSql ? "bad-expression" : VALUE_ERROR, message, options);
}

export function outOfDisk(cause: unknown): SluiceError {
  const message = "the temporary folder is full. Free some space, or in Lambda raise the ephemeral storage.";
  return new SluiceError("out-of-disk", message, { cause });
}
