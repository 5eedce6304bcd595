import { spawn } from "node:child_process";
import type { Socket } from "node:net";

/**
 * Start a shell that outlives this process by a moment. Its `read` ends when this process does, however that ends, and
 * succeeds only if the function given back was called first. A signal handler would not do: it cannot run while an item
 * step keeps the thread busy, and having one would stop Ctrl-C from ending such a step.
 */
export function startJanitor(
  script: string,
  words: readonly string[],
  stderr: "ignore" | "inherit" = "ignore",
): () => void {
  if (process.platform === "win32") return () => undefined;
  const janitor = spawn("/bin/sh", ["-c", script, ...words], { detached: true, stdio: ["pipe", "ignore", stderr] });
  janitor.on("error", () => undefined).unref();
  const line = janitor.stdin as Socket | null;
  line?.on("error", () => undefined).unref();
  return () => void line?.end("\n");
}

/** Remove a path when this process ends, however it ends. */
export function removeOnExit(path: string): void {
  startJanitor('read -r _; rm -rf -- "$0"', [path]);
}
