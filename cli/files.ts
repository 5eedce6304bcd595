// Getting the user's files in and out: paths, pipes and s3:// addresses.
import { createReadStream, createWriteStream, readdirSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { pipeline } from "node:stream/promises";
import { inNameOrder, nameBefore } from "../lib/engine/read/fetch.ts";
import { isFolder, moveResult } from "../lib/engine/write/move-result.ts";
import { fileBefore, filesIn } from "../lib/engine/read/neighbours.ts";
import { replaceFile } from "../lib/engine/write/replace-file.ts";
import type { RunSetting } from "../lib/engine/request.ts";
import { contentTypeOf, extensionOf, type Written } from "../lib/formats/media.ts";
import type { InputFile } from "../lib/formats/source.ts";
import { listNames, messageOf, SluiceError } from "../lib/values/errors.ts";
import { usageError } from "./exit.ts";
import { removeOnExit } from "../lib/watch/janitor.ts";

export function isS3(address: string): boolean {
  return address.startsWith("s3://");
}

/** A system error without its code and path: `no such file or directory`. */
export function fileFault(error: unknown): string {
  return /^\w+: (.*?), \w+/.exec(messageOf(error))?.[1] ?? messageOf(error);
}

let fetched = 0;

/** A regular file with the content at an address; `-` is standard input. */
export async function fetchFile(address: string, folder: string): Promise<InputFile> {
  const path = join(folder, `fetched-${fetched++}`);
  const name = address === "-" ? "standard input" : basename(address);
  try {
    if (isS3(address)) await (await import("./s3.ts")).download(address, path);
    else if (address !== "-" && statSync(address).isFile()) return { path: address, name };
    else await pipeline(address === "-" ? process.stdin : createReadStream(address), createWriteStream(path));
    return { path, name };
  } catch (cause) {
    const code = cause instanceof SluiceError ? cause.code : "missing-file";
    throw new SluiceError(code, `cannot read ${address}: ${fileFault(cause)}`, { cause });
  }
}

/** Files go by their own names, unless two would have the same. */
export async function fetchFiles(addresses: readonly string[], folder: string): Promise<InputFile[]> {
  const twice = addresses.find((address, index) => addresses.indexOf(address) < index);
  if (twice !== undefined) throw usageError(`the input ${twice} is given twice`);
  const files: InputFile[] = [];
  for (const address of addresses) files.push(await fetchFile(address, folder));
  const areDistinct = new Set(files.map(({ name }) => name)).size === files.length;
  return areDistinct ? files : files.map((file, index) => ({ ...file, name: addresses[index] as string }));
}

/** Second collections are beside the recipe, which is in `home`, or at s3:// addresses. */
export function collectionsBeside(
  home: string,
  folder: string,
): Required<Pick<RunSetting, "fetchCollection" | "listCollections">> {
  return {
    fetchCollection: async (name) => (await fetchFile(isS3(name) ? name : resolve(home, name), folder)).path,
    listCollections: async (inner) => (isS3(inner) ? listS3(inner) : filesIn(resolve(home, inner))),
  };
}

function listS3(folder: string): Promise<string[]> {
  return import("./s3.ts")
    .then(({ list }) => list(folder))
    .catch((cause: unknown) => {
      throw new SluiceError("missing-collection", `cannot list ${folder}: ${messageOf(cause)}`, { cause });
    });
}

/** For the file before the first of these. A pipe is in no folder. */
export function previousOf(addresses: readonly string[], folder: string): RunSetting["fetchPrevious"] {
  const [first] = inNameOrder(addresses);
  if (first === undefined || addresses.includes("-")) return undefined;
  if (!isS3(first)) return statSync(first).isFile() ? async () => fileBefore(first) : undefined;
  const home = first.slice(0, first.lastIndexOf("/") + 1);
  return async () => {
    const name = nameBefore(first.slice(home.length), await listS3(home));
    return name === undefined ? undefined : fetchFile(home + name, folder);
  };
}

/** Fail now, and not after a long run, when a file cannot be put there. */
export function checkDestination(address: string, mayBeFolder = false): void {
  if (isS3(address) || address === "-") return;
  const present = statSync(resolve(address), { throwIfNoEntry: false });
  if (present?.isDirectory() && !mayBeFolder) throw usageError(`cannot write ${address}: it is a folder`);
  if (present?.isFile() && isFolder(address)) throw usageError(`cannot write ${address}: it is a file`);
  if (!statSync(dirname(address), { throwIfNoEntry: false }))
    throw usageError(`cannot write ${address}: no such folder`);
}

async function print(path: string): Promise<void> {
  await pipeline(createReadStream(path), process.stdout, { end: false }).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });
}

/** Move a finished file to an address; `-` is standard output. */
export async function deliver(path: string, address: string, contentType: string): Promise<void> {
  try {
    if (address === "-") await print(path);
    else if (isS3(address)) await (await import("./s3.ts")).upload(path, address, contentType);
    else await replaceFile(path, address, removeOnExit);
  } catch (cause) {
    throw new SluiceError("cannot-write", `cannot write ${address}: ${fileFault(cause)}`, { cause });
  }
}

/** Such a file may be an earlier run's, for a value that this run no longer has. It is the user's to delete. */
function warnOfOthers(result: Written, folder: string): void {
  const others = readdirSync(folder).filter(
    (name) => name.endsWith(`.${extensionOf(result)}`) && !result.files?.includes(name),
  );
  if (others.length > 0)
    console.error(`warning: ${folder} also holds ${listNames(others, 5)}, which this run did not write`);
}

export async function deliverResult(result: Written, address: string): Promise<void> {
  const type = contentTypeOf(result);
  if (result.files === undefined) return deliver(result.path, address, type);
  if (isS3(address)) {
    for (const name of result.files) await deliver(join(result.path, name), address + name, type);
    return;
  }
  await moveResult(result, address, removeOnExit).catch((cause: unknown) => {
    throw new SluiceError("cannot-write", `cannot write ${address}: ${fileFault(cause)}`, { cause });
  });
  warnOfOthers(result, address);
}
