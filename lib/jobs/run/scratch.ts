import { randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Services } from "../services.ts";

/** Lambda runs one invocation at a time, but the local stack runs many in one process. */
const inUse = new Set<string>();

/** Work in a new folder. Lambda keeps /tmp after a crash, so what an earlier call left is cleared first. */
export async function inScratch<Result>(
  { scratch }: Services,
  work: (folder: string) => Promise<Result>,
): Promise<Result> {
  const folder = join(scratch, randomUUID());
  mkdirSync(folder, { recursive: true });
  inUse.add(folder);
  try {
    for (const path of readdirSync(scratch).map((name) => join(scratch, name))) {
      if (!inUse.has(path)) rmSync(path, { recursive: true, force: true });
    }
    return await work(folder);
  } finally {
    inUse.delete(folder);
    rmSync(folder, { recursive: true, force: true });
  }
}
