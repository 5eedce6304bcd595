// The files beside a file on this machine.
import { readdirSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { InputFile } from "../../formats/source.ts";
import { nameBefore } from "./fetch.ts";

/** None, if there is no such folder. */
export function filesIn(folder: string): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  return readdirSync(folder).filter((name) => statSync(join(folder, name), { throwIfNoEntry: false })?.isFile());
}

export function fileBefore(path: string): InputFile | undefined {
  const name = nameBefore(basename(path), filesIn(dirname(path)));
  return name === undefined ? undefined : { path: join(dirname(path), name), name };
}
