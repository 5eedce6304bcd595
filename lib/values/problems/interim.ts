// What keeps code working that still takes a problem for a string. Each export goes with its last such caller.
import { printProblem, type Warn } from "./problem.ts";
import type { Text } from "./text.ts";

/** `Text`, for engine/read/collection.ts, which collects messages as strings. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type InterimText = any;

/** engine/read/collection.ts wraps `warn` and drops the details, so the unwrapped one travels beside it. */
export function keepingWarn<Context extends { warn: Warn }>(context: Context): Context {
  return { ...context, keptWarn: context.warn };
}

export function withKeptWarn<Context extends { warn: Warn; keptWarn?: Warn }>(context: Context): Context {
  const warn: Warn = (code, text, details) =>
    context.keptWarn && code !== "ambiguous-number"
      ? context.keptWarn(code, text, details)
      : context.warn(code, printProblem({ ...details, code, text }).message);
  return { ...context, warn };
}

/** Whether a string somewhere in some JSON has `line 4` or `item 2` in it. */
export function wordsCiteRow(data: unknown, kind: "line" | "item"): boolean {
  return new RegExp(`\\b${kind}s? \\d`).test(JSON.stringify(data));
}

/** The option that a string advises, when it has no `fixes` or `option`. */
export function optionInWords(words: Text): string | undefined {
  return typeof words === "string" ? /\binput\.(?!decimal|dateFormat|types)\w+/.exec(words)?.[0] : undefined;
}

/** steps/columns/cast.ts names its field only at the start of its reason. */
export function isCastFault(field: string, { step, reason }: { step?: string; reason: string }): boolean {
  return step === "cast" && reason.startsWith(`${field}: `);
}
