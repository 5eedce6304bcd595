// A finished result, moved to where it is wanted on this machine.
import { statSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import type { SplitInto, Written } from "../../formats/media.ts";
import { replaceFile } from "./replace-file.ts";

export function isFolder(path: string): boolean {
  return /[/\\]$/.test(path) || statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;
}

/** What a destination's name asks of `output.split`. */
export function splitIntoFor(destination: string): SplitInto {
  if (isFolder(destination)) return "files";
  return /\.zip$/i.test(destination) ? "zip" : "file";
}

/** Each file appears whole or not at all. `onCopy` is as for `replaceFile`. */
export async function moveResult(
  { path, files }: Written,
  destination: string,
  onCopy?: (path: string) => void,
): Promise<void> {
  if (files === undefined) return replaceFile(path, destination, onCopy);
  await mkdir(destination, { recursive: true });
  for (const name of files) await replaceFile(join(path, name), join(destination, name), onCopy);
}
