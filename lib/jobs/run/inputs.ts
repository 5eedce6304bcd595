// What a run needs from the bucket.
import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { pastDeadline } from "../../engine/budget.ts";
import { nameBefore } from "../../engine/read/fetch.ts";
import type { RunRequest, RunSetting } from "../../engine/request.ts";
import type { InputFile } from "../../formats/source.ts";
import { type Bucket, NotYetVisible, type ObjectVersion } from "../../storage/bucket.ts";
import { dataKey, fileNameOf } from "../../storage/keys.ts";
import { download, type ObjectRef } from "../../storage/transfer.ts";
import { SluiceError } from "../../values/errors.ts";
import type { Invocation } from "../services.ts";

async function isListed(bucket: Bucket, { key, etag }: ObjectRef): Promise<boolean> {
  const listed = await bucket.find(key);
  return listed !== undefined && (etag === undefined || listed.etag === etag);
}

/** Download into a run's folder, giving up at the deadline. */
export async function fetchObject(
  { bucket, deadline }: Invocation,
  object: ObjectRef,
  folder: string,
): Promise<{ path: string; version: ObjectVersion }> {
  if (Date.now() >= deadline) throw pastDeadline();
  const path = join(folder, randomUUID());
  const late = new AbortController();
  const timer = setTimeout(() => late.abort(), deadline - Date.now());
  try {
    return { path, version: await download(bucket, object, path, late.signal) };
  } catch (error) {
    if (late.signal.aborted) throw pastDeadline();
    const isMissing = error instanceof SluiceError && error.code === "missing-file";
    throw isMissing && (await isListed(bucket, object)) ? new NotYetVisible(object.key) : error;
  } finally {
    clearTimeout(timer);
  }
}

async function namesIn(bucket: Bucket, prefix: string): Promise<string[]> {
  return (await bucket.list(prefix, { shallow: true })).map(({ key }) => key.slice(prefix.length)).filter(Boolean);
}

const folderOf = (key: string): string => key.slice(0, key.length - fileNameOf(key).length);

/** The file just before an object. It is looked for in that object's own folder, and nowhere else. */
export async function fetchBefore(invocation: Invocation, key: string, folder: string): Promise<InputFile | undefined> {
  const name = nameBefore(fileNameOf(key), await namesIn(invocation.bucket, folderOf(key)));
  if (name === undefined) return undefined;
  return { name, path: (await fetchObject(invocation, { key: folderOf(key) + name }, folder)).path };
}

/** A run that finds its second collections under data/. */
export function settingFor(invocation: Invocation, folder: string): RunSetting {
  const fetchCollection = async (name: string): Promise<string> => {
    try {
      return (await fetchObject(invocation, { key: dataKey(name) }, folder)).path;
    } catch (cause) {
      const isMissing = cause instanceof SluiceError && cause.code === "missing-file";
      throw isMissing ? new SluiceError("missing-collection", cause.message, { cause }) : cause;
    }
  };
  const listCollections = async (inner: string): Promise<string[]> =>
    namesIn(invocation.bucket, folderOf(dataKey(`${inner}*`)));
  return { folder, deadline: invocation.deadline, fetchCollection, listCollections, splitInto: "files-or-sheets" };
}

/** A run over an object; `source` is the version that was fetched. */
export async function requestFor(
  invocation: Invocation,
  object: ObjectRef,
  folder: string,
): Promise<RunRequest & { source: ObjectVersion }> {
  const { path, version } = await fetchObject(invocation, object, folder);
  return {
    ...settingFor(invocation, folder),
    input: { path, name: fileNameOf(object.key) },
    fetchPrevious: () => fetchBefore(invocation, object.key, folder),
    source: version,
  };
}
