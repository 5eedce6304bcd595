// What keeps code working that still takes a problem for a string. Each export goes with its last such caller.
import { printProblem, type Warn } from "./problem.ts";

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
