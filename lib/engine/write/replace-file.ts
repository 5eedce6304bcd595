import { createReadStream, createWriteStream, statSync } from "node:fs";
import { chmod, copyFile, realpath, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";

/**
 * Move a finished file to `destination`, which then holds its old content or all of the new, as a rename is atomic.
 * `onCopy` is told of a partial copy that a killed process would leave behind.
 */
export async function replaceFile(path: string, destination: string, onCopy?: (path: string) => void): Promise<void> {
  const present = statSync(destination, { throwIfNoEntry: false });
  if (present && !present.isFile()) return pipeline(createReadStream(path), createWriteStream(destination));
  const target = present ? await realpath(destination) : destination;
  if (present) await chmod(path, present.mode);
  try {
    await rename(path, target);
  } catch {
    // On another file system the copy is made beside the target first.
    const beside = join(dirname(target), `.sluice-${crypto.randomUUID()}.part`);
    onCopy?.(beside);
    try {
      await copyFile(path, beside);
      await rename(beside, target);
    } finally {
      await rm(beside, { force: true });
    }
  }
}
