// Files to and from S3, streamed.
import { createReadStream, createWriteStream, statSync } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { GetObjectCommand } from "@aws-sdk/client-s3";
import { limits, overLimit } from "../values/limits.ts";
import { type Bucket, conditionally, type Expected, type ObjectVersion, rereading } from "./bucket.ts";
import { bareEtag } from "./client.ts";
import { lastingFault } from "./faults.ts";

const PART_BYTES = 16 * 1024 ** 2;
const MOST_PARTS = 10_000;
const WRITE_BUFFER_BYTES = 4 * 1024 ** 2;

/** A key, or one version of it. */
export type ObjectRef = Pick<ObjectVersion, "key"> & Partial<ObjectVersion>;

function pinOf({ etag, versionId }: ObjectRef): { VersionId?: string; IfMatch?: string } {
  // While versioning is suspended, every upload has the id "null".
  return versionId && versionId !== "null" ? { VersionId: versionId } : etag ? { IfMatch: `"${etag}"` } : {};
}

/** Add some bytes of one version of an object to a file. */
export async function downloadRange(
  bucket: Bucket,
  object: ObjectVersion,
  path: string,
  from: number,
  to: number,
): Promise<void> {
  if (from >= to) return;
  const before = statSync(path, { throwIfNoEntry: false })?.size;
  const appending = before === undefined ? {} : { flags: "r+", start: before };
  const command = new GetObjectCommand({
    ...bucket.address(object.key),
    ...pinOf(object),
    Range: `bytes=${from}-${to - 1}`,
  });
  await rereading(async () => {
    const { Body } = await bucket.client.send(command);
    await pipeline(Body as Readable, createWriteStream(path, { ...appending, highWaterMark: WRITE_BUFFER_BYTES }));
  }).catch((error: unknown) => {
    throw lastingFault(object.key, error) ?? error;
  });
}

/** Fetch the version that `object` names: by its id, else by its ETag, else the latest. */
export function download(
  bucket: Bucket,
  object: ObjectRef,
  path: string,
  signal?: AbortSignal,
): Promise<ObjectVersion> {
  const { key } = object;
  return rereading(async () => {
    const command = new GetObjectCommand({ ...bucket.address(key), ...pinOf(object) });
    const found = await bucket.client.send(command, { abortSignal: signal });
    const body = found.Body as Readable;
    if ((found.ContentLength ?? 0) > limits.inputBytes) {
      body.destroy();
      throw overLimit(`${key} has ${found.ContentLength} bytes`, limits.inputBytes, "Split it into smaller files.");
    }
    await pipeline(body, createWriteStream(path, { highWaterMark: WRITE_BUFFER_BYTES }), { signal });
    return { key, etag: bareEtag(found.ETag), versionId: found.VersionId };
  }).catch((error: unknown) => {
    throw lastingFault(key, error) ?? error;
  });
}

/** S3 takes so many parts and no more, so those of a very large file grow. */
export function partBytesFor(bytes: number): number {
  return Math.max(PART_BYTES, Math.ceil(bytes / MOST_PARTS));
}

/** Store a file; it appears whole or not at all. Throws `WriteConflict`. */
export async function upload(
  bucket: Bucket,
  path: string,
  key: string,
  contentType: string,
  expected?: Expected,
): Promise<{ etag: string; bytes: number }> {
  const { size: bytes } = await stat(path);
  // The SDK can send a buffer again after a fault, but not a stream.
  if (bytes <= PART_BYTES) return { bytes, etag: await bucket.write(key, await readFile(path), contentType, expected) };
  const { Upload } = await import("@aws-sdk/lib-storage");
  const etag = await conditionally(expected, (condition) => {
    const Body = createReadStream(path, { highWaterMark: PART_BYTES });
    const params = { ...bucket.address(key), ...bucket.encryption, ContentType: contentType, Body, ...condition };
    return new Upload({ client: bucket.client, params, partSize: partBytesFor(bytes) })
      .done()
      .finally(() => Body.destroy());
  });
  return { bytes, etag };
}
