// The flags, and the parsers of flags, that several commands share.
import { InvalidArgumentError } from "commander";

export function wholeNumber(text: string): number {
  if (/^-?\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  throw new InvalidArgumentError("It must be a whole number.");
}

export const gather = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export const CONFIG = ["--config <module>", "a module that exports your own steps as `steps`"] as const;
