// One object from slices of others, copied inside S3. Only what is too small to be a part of its own is read.
import {
  AbortMultipartUploadCommand,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  GetObjectCommand,
  UploadPartCommand,
  UploadPartCopyCommand,
} from "@aws-sdk/client-s3";
import type { Slice } from "../formats/media.ts";
import { type Bucket, conditionally, type Expected, rereading } from "./bucket.ts";

/** S3's own. The last part may be smaller. */
const PART_BYTES = { least: 5 * 1024 ** 2, most: 5 * 1024 ** 3 };
const PARALLEL_PARTS = 16;

type Stored = Extract<Slice, { key: string }>;

/** A part is copied, or else gathered from several slices and sent. */
type Part = { readonly copy: Stored } | { readonly gather: readonly Slice[] };

const bytesOf = (slice: Slice): number => ("text" in slice ? Buffer.byteLength(slice.text) : slice.to - slice.from);

const rangeOf = ({ from, to }: Stored): string => `bytes=${from}-${to - 1}`;

function copiesOf(slice: Stored): Part[] {
  const count = Math.ceil(bytesOf(slice) / PART_BYTES.most);
  const offsetOf = (index: number): number => slice.from + Math.floor((bytesOf(slice) * index) / count);
  return Array.from({ length: count }, (_, index) => ({
    copy: { ...slice, from: offsetOf(index), to: offsetOf(index + 1) },
  }));
}

function partsOf(slices: readonly Slice[]): Part[] {
  const parts: Part[] = [];
  let gather: Slice[] = [];
  let gathered = 0;
  const add = (slice: Slice): void => {
    if (bytesOf(slice) === 0) return;
    gather.push(slice);
    gathered += bytesOf(slice);
    if (gathered < PART_BYTES.least) return;
    parts.push({ gather });
    gather = [];
    gathered = 0;
  };
  for (const slice of slices) {
    if ("text" in slice) {
      add(slice);
      continue;
    }
    const from = gathered === 0 ? slice.from : Math.min(slice.from + PART_BYTES.least - gathered, slice.to);
    add({ ...slice, to: from });
    const rest = { ...slice, from };
    if (bytesOf(rest) >= PART_BYTES.least) parts.push(...copiesOf(rest));
    else add(rest);
  }
  return gathered > 0 ? [...parts, { gather }] : parts;
}

async function readSlices(bucket: Bucket, slices: readonly Slice[]): Promise<Buffer> {
  const read = (slice: Stored): Promise<Uint8Array> =>
    rereading(async () => {
      const { Body } = await bucket.client.send(
        new GetObjectCommand({ ...bucket.address(slice.key), Range: rangeOf(slice) }),
      );
      return (Body as NonNullable<typeof Body>).transformToByteArray();
    });
  const blocks: Uint8Array[] = [];
  for (const slice of slices) blocks.push("text" in slice ? Buffer.from(slice.text) : await read(slice));
  return Buffer.concat(blocks);
}

/** The object appears whole or not at all. Throws `WriteConflict`. */
export async function assemble(
  bucket: Bucket,
  slices: readonly Slice[],
  key: string,
  contentType: string,
  expected?: Expected,
): Promise<{ etag: string; bytes: number }> {
  const { client } = bucket;
  const bytes = slices.reduce((sum, slice) => sum + bytesOf(slice), 0);
  if (bytes < PART_BYTES.least)
    return { bytes, etag: await bucket.write(key, await readSlices(bucket, slices), contentType, expected) };

  const created = { ...bucket.address(key), ...bucket.encryption, ContentType: contentType };
  const upload = {
    ...bucket.address(key),
    UploadId: (await client.send(new CreateMultipartUploadCommand(created))).UploadId,
  };
  const send = async (part: Part, PartNumber: number): Promise<{ PartNumber: number; ETag?: string }> => {
    if ("gather" in part) {
      const Body = await readSlices(bucket, part.gather);
      return { PartNumber, ETag: (await client.send(new UploadPartCommand({ ...upload, PartNumber, Body }))).ETag };
    }
    const path = bucket.fullKey(part.copy.key).split("/").map(encodeURIComponent).join("/");
    const source = { CopySource: `${bucket.name}/${path}`, CopySourceRange: rangeOf(part.copy) };
    const copied = await client.send(new UploadPartCopyCommand({ ...upload, PartNumber, ...source }));
    return { PartNumber, ETag: copied.CopyPartResult?.ETag };
  };
  try {
    const parts = partsOf(slices);
    const Parts: Awaited<ReturnType<typeof send>>[] = [];
    for (let first = 0; first < parts.length; first += PARALLEL_PARTS) {
      const sending = parts.slice(first, first + PARALLEL_PARTS).map((part, index) => send(part, first + index + 1));
      Parts.push(...(await Promise.all(sending)));
    }
    const etag = await conditionally(expected, (condition) =>
      client.send(new CompleteMultipartUploadCommand({ ...upload, MultipartUpload: { Parts }, ...condition })),
    );
    return { bytes, etag };
  } catch (error) {
    // If this fails too, the bucket's lifecycle rule clears the parts away.
    await client.send(new AbortMultipartUploadCommand(upload)).catch(() => undefined);
    throw error;
  }
}
