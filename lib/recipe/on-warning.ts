import * as z from "zod";
import { didYouMean } from "../values/errors.ts";
import { WARNINGS } from "../values/problems/codes.ts";
import type { OnWarning } from "../values/problems/policy.ts";

export const onWarningOption = z.union([
  z.enum(["warn", "fail"]),
  z.record(z.string(), z.enum(["warn", "fail", "ignore"])),
]);

/** The keys that are no built-in code but are near one. Any other may be the code of a user's own step. */
export function misspelledCodes(onWarning: OnWarning | undefined): { code: string; message: string }[] {
  if (typeof onWarning !== "object") return [];
  const known = ["default", ...Object.keys(WARNINGS)];
  return Object.keys(onWarning).flatMap((code) => {
    const hint = known.includes(code) ? "" : didYouMean(code, known);
    return hint ? [{ code, message: `onWarning: no warning ${JSON.stringify(code)}${hint}` }] : [];
  });
}
