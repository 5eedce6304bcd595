// A process and all that it started, as Linux's /proc shows them.
import { readdirSync, readFileSync } from "node:fs";

function readProc(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, "latin1");
  } catch {
    return "";
  }
}

export function familyOf(pid: number): number[] {
  const all = readdirSync("/proc").map(Number).filter(Number.isInteger);
  const parents = new Map(all.map((each) => [each, Number(/\) \S (\d+)/.exec(readProc(`${each}/stat`))?.[1])]));
  const family = [pid];
  for (const member of family) family.push(...all.filter((each) => parents.get(each) === member));
  return family;
}

const megabytes = (status: string, name: string): number =>
  Number(new RegExp(`^${name}:\\s*(\\d+)`, "m").exec(status)?.[1] ?? 0) / 1024;

/** What a family holds. The pages of files, such as Node's own code, are shared, so they count once. */
export function familyMb(family: readonly number[]): number {
  const statuses = family.map((member) => readProc(`${member}/status`));
  const own = statuses.map((status) => megabytes(status, "RssAnon") + megabytes(status, "RssShmem"));
  const files = statuses.map((status) => megabytes(status, "RssFile"));
  return own.reduce((sum, mb) => sum + mb, Math.max(...files));
}
