import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";

/** How often it is worth asking: without /proc, each answer costs a process. */
export const LEAST_POLL_MS = process.platform === "linux" ? 2 : 50;

function residentKb(pid: number): number {
  if (process.platform === "linux")
    return Number(/^VmRSS:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, "latin1"))?.[1]);
  if (process.platform === "win32") return 0;
  return Number(execFileSync("ps", ["-o", "rss=", "-p", String(pid)], { encoding: "latin1" }));
}

/** The memory that a process holds; 0 once it has gone, and on Windows. */
export function residentMb(pid: number): number {
  try {
    return residentKb(pid) / 1024 || 0;
  } catch {
    return 0;
  }
}
