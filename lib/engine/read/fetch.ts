// The files that a recipe names beside its input. The report lists each that was used.
import { naturalKey } from "../../algorithms/natural-key.ts";
import type { InputFile } from "../../formats/source.ts";
import { SluiceError } from "../../values/errors.ts";
import type { RunSetting } from "../request.ts";
import type { Workspace } from "../workspace.ts";

/** A transient fault in fetching a file. Its `syscall` keeps it from being reported as a step's failure (labels.ts). */
export class FetchFault extends Error {
  readonly syscall = "fetch";
}

export function fetching<Result>(attempt: Promise<Result>): Promise<Result> {
  return attempt.catch((cause: unknown) => {
    throw cause instanceof SluiceError ? cause : new FetchFault("a second collection could not be fetched", { cause });
  });
}

export async function fetchNamed(work: Workspace, name: string): Promise<InputFile> {
  const { fetchCollection } = work.setting;
  if (!fetchCollection) throw new SluiceError("missing-collection", `no collection ${JSON.stringify(name)} was given`);
  const path = await fetching(fetchCollection(name));
  work.usedFiles.add(name);
  return { path, name };
}

/** By name, with runs of digits as numbers, so that `week-9` comes before `week-10`. */
export function inNameOrder(names: readonly string[]): string[] {
  const keyed = names.map((name) => ({ name, key: `${naturalKey(name)}\0${name}` }));
  return keyed.sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key))).map(({ name }) => name);
}

/** Whether a name fits a pattern in which `*` stands for any text. */
function fitsPattern(name: string, pattern: string): boolean {
  const [first = "", ...rest] = pattern.split("*");
  const last = rest.pop() ?? "";
  let from = first.length;
  for (const part of rest) {
    const at = name.indexOf(part, from);
    if (at < 0) return false;
    from = at + part.length;
  }
  return name.startsWith(first) && name.endsWith(last) && from <= name.length - last.length;
}

/** The names that a name with `*` in its last part stands for. As in a shell, hidden files are left out. */
export async function namesLike(
  { setting }: { setting: Pick<RunSetting, "listCollections"> },
  pattern: string,
): Promise<string[]> {
  const folder = pattern.slice(0, pattern.lastIndexOf("/") + 1);
  const shown = JSON.stringify(pattern);
  if (folder.includes("*"))
    throw new SluiceError(
      "missing-collection",
      `in ${shown}, * may stand only in the file's name, and not in a folder's`,
    );
  const own = pattern.slice(folder.length);
  const all = await fetching(setting.listCollections?.(folder) ?? Promise.resolve([]));
  const names = all.filter((name) => fitsPattern(name, own) && (own.startsWith(".") || !isHidden(name)));
  if (names.length === 0) throw new SluiceError("missing-collection", `no file has a name like ${shown}`);
  return inNameOrder(names).map((name) => folder + name);
}

/** A dot file, or the lock that Office leaves beside an open workbook. */
const isHidden = (name: string): boolean => /^(\.|~\$)/.test(name);

const extensionOf = (name: string): string => /\.[^.]+(\.gz)?$/i.exec(name)?.[0].toLowerCase() ?? "";

/** The one of a folder's names that comes just before this one, among those with its extension. */
export function nameBefore(name: string, names: readonly string[]): string | undefined {
  const alike = names.filter((each) => each !== name && !isHidden(each) && extensionOf(each) === extensionOf(name));
  const ordered = inNameOrder([...alike, name]);
  return ordered[ordered.indexOf(name) - 1];
}
