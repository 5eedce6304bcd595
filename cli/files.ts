// Getting the user's files in and out: paths, pipes and s3:// addresses.
import { createReadStream, createWriteStream, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { replaceFile } from "../lib/engine/replace-file.ts";
import type { InputFile } from "../lib/formats/source.ts";
import { messageOf, SluiceError } from "../lib/values/errors.ts";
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
  const [path, name] = [join(folder, `fetched-${fetched++}`), address === "-" ? "standard input" : basename(address)];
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

/** Fail now, and not after a long run, when a file cannot be put there. */
export function checkDestination(address: string): void {
  if (isS3(address) || address === "-") return;
  if (statSync(address, { throwIfNoEntry: false })?.isDirectory())
    throw usageError(`cannot write ${address}: it is a folder`);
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
