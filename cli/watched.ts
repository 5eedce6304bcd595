// How a run is held to its limits. Starting Node twice is a tenth of a short run, so that is done only where it buys
// something: an exit status, a message and a report for a limit that the run may well reach.
import { fstatSync } from "node:fs";
import { ceilingMb, defaultMemoryMb, outOfMemory } from "../lib/watch/allowance.ts";
import { type Guard, UNGUARDED } from "../lib/watch/guard.ts";
import { removeOnExit, startJanitor } from "../lib/watch/janitor.ts";

/** A shell looks too seldom to hold a smaller budget. */
const LEAST_SHELL_MB = 4096;

/** The worker sets this. */
export const watch: { guard: Guard } = { guard: UNGUARDED };

export function needsSupervisor(words: readonly string[]): boolean {
  if (words[0] !== "run") return false;
  const isAskedFor =
    words.some((word) => /^--(timeout|report)(=|$)/.test(word)) || Boolean(process.env.SLUICE_MEMORY_MB);
  try {
    return defaultMemoryMb() < LEAST_SHELL_MB || isAskedFor;
  } catch {
    // The run itself reports a budget that is no number.
    return false;
  }
}

/** The open files that arguments name, as a shell's `<(…)` does. */
function descriptorsIn(words: readonly string[]): number[] {
  const named = words.flatMap((word) => /\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(word)?.[1] ?? []).map(Number);
  return named.filter((descriptor) => {
    try {
      return Boolean(fstatSync(descriptor));
    } catch {
      return false;
    }
  });
}

/** Run the command in a worker, and give its exit status. */
export async function supervise(script: URL, words: readonly string[]): Promise<number> {
  const { Supervisor } = await import("../lib/watch/supervisor.ts");
  const supervisor = new Supervisor({
    script,
    words,
    memoryMb: defaultMemoryMb(),
    nodeFlags: process.execArgv,
    descriptors: descriptorsIn(words),
    isRepeatable: false,
  });
  try {
    return await supervisor.serve<number>(null);
  } finally {
    await supervisor.release();
  }
}

const WATCH_MEMORY = `
while sleep 0.1 2>/dev/null; do
  if [ -r "/proc/$0/status" ]; then
    while read -r name kb _ && [ "$name" != VmRSS: ]; do :; done 2>/dev/null <"/proc/$0/status"
  else kb=$(ps -o rss= -p "$0" 2>/dev/null); fi
  if [ "\${kb:-0}" -gt "$1" ] 2>/dev/null; then echo "$2" >&2; kill -9 "$0"; exit; fi
done &
read -r _; kill $! 2>/dev/null; rm -rf -- "$3"`;

/**
 * Have a shell remove the run's folder when this process ends. Unless a supervisor is watching, the same shell kills the
 * process if it passes the machine's budget.
 */
export function watchAndClear(folder: string): void {
  if (watch.guard !== UNGUARDED) return removeOnExit(folder);
  const memoryMb = defaultMemoryMb();
  const message = `sluice: ${outOfMemory(memoryMb).message}`;
  startJanitor(WATCH_MEMORY, [String(process.pid), String(1024 * ceilingMb(memoryMb)), message, folder], "inherit");
}
