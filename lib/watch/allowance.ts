// How much memory a run may use, and what is said when it passes a limit.
import { totalmem } from "node:os";
import { SluiceError } from "../values/errors.ts";

export const MB = 1024 ** 2;
const LEAST_MB = 128;
/** Node, the code and DuckDB's library are resident before any data, so no smaller budget can be held to. */
export const LEAST_HARD_MB = 256;
/** For the process that watches. */
const WATCHER_MB = 32;

export const MORE_MEMORY = "Raise SLUICE_MEMORY_MB, or in Lambda the function's memory.";

export function defaultMemoryMb(): number {
  const given = process.env.SLUICE_MEMORY_MB || process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE;
  if (!given) return Math.floor((0.75 * Math.min(totalmem(), process.constrainedMemory() || Infinity)) / MB);
  if (Number(given) >= LEAST_MB) return Number(given);
  throw new SluiceError("bad-setting", `SLUICE_MEMORY_MB is "${given}"; it must be a number, at least ${LEAST_MB}`);
}

/** The resident size at which a run's process is killed. It lies under the budget, which in Lambda is all there is. */
export function ceilingMb(memoryMb: number): number {
  return Math.floor(0.99 * Math.max(memoryMb, LEAST_HARD_MB) - WATCHER_MB);
}

export function outOfMemory(memoryMb: number, cause?: unknown): SluiceError {
  return new SluiceError("out-of-memory", `this needs more than the ${memoryMb} MB it may use. ${MORE_MEMORY}`, {
    cause,
  });
}

export function pastDeadline(): SluiceError {
  return new SluiceError("deadline", "the run did not finish in the time it has. Split the input, or allow more time.");
}
