// A recipe's `onWarning`, and how many warnings a report holds.
import type { Problem } from "./problem.ts";

type Action = "warn" | "fail" | "ignore";

export type OnWarning = "warn" | "fail" | Readonly<Record<string, Action>>;

export const MOST_WARNINGS = 100;

export function actionFor(code: string, onWarning: OnWarning = "warn"): Action {
  if (typeof onWarning === "string") return onWarning;
  return (Object.hasOwn(onWarning, code) ? onWarning[code] : onWarning.default) ?? "warn";
}

/** The first warnings, and the first of each code after them, as any code may be one that fails the run. */
export function capped<Each extends Pick<Problem, "code">>(warnings: readonly Each[]): Each[] {
  const codes = new Set<string>();
  return warnings.filter(({ code }, index) => {
    const isFirstOfCode = !codes.has(code);
    codes.add(code);
    return index < MOST_WARNINGS || isFirstOfCode;
  });
}
