// lib/storage is all of Sluice's access to S3: the bucket, the layout of its keys, JSON documents and file transfers.
import {
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  type PutObjectCommandInput,
  type S3Client,
} from "@aws-sdk/client-s3";
import { bareEtag, isMissing, statusOf } from "./client.ts";

/** One version of an object. */
export interface ObjectVersion {
  readonly key: string;
  readonly etag: string;
  readonly versionId?: string;
}

export interface Listed {
  readonly key: string;
  readonly etag: string;
  readonly bytes: number;
  readonly modified: Date;
}

/** What a write must find at its key: the object with this ETag, or for null nothing. Undefined is no condition. */
export type Expected = string | null | undefined;

/** Someone else wrote first. */
export class WriteConflict extends Error {
  override name = "WriteConflict";
}

/** For this long after versioning is first turned on, S3 may answer 404 for an object that is there. */
export const SETTLING_MS = 15 * 60_000;

/** S3 denies having an object that is known to be there. The state machine retries this by its name. */
export class NotYetVisible extends Error {
  override name = "NotYetVisible";

  constructor(key: string) {
    super(`${key} cannot be read yet`);
  }
}

export interface BucketOptions {
  /** The folder that holds all of Sluice's keys, with its last slash. */
  readonly root?: string;
  /** What is written is encrypted under this KMS key, whatever the bucket's default. */
  readonly kmsKey?: string;
}

/** Make a write under its condition, and give the new ETag. */
export async function conditionally(
  expected: Expected,
  write: (condition: { IfMatch?: string; IfNoneMatch?: string }) => Promise<{ ETag?: string }>,
): Promise<string> {
  try {
    const condition = expected === null ? { IfNoneMatch: "*" } : expected ? { IfMatch: `"${expected}"` } : {};
    return bareEtag((await write(condition)).ETag);
  } catch (cause) {
    // S3 answers 409 to a write that races another, and 404 to If-Match on a key that has gone.
    const isLost = statusOf(cause) === 412 || statusOf(cause) === 409 || isMissing(cause);
    throw expected !== undefined && isLost ? new WriteConflict("the object has changed", { cause }) : cause;
  }
}

/** The SDK retries a request, but not a body that breaks off. */
export async function rereading<Result>(read: () => Promise<Result>): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await read();
    } catch (error) {
      if (attempt === 3 || (error as NodeJS.ErrnoException).code !== "ECONNRESET") throw error;
    }
  }
}

function unlessMissing(error: unknown): undefined {
  if (!isMissing(error)) throw error;
  return undefined;
}

/** Small objects and listings; files move through transfer.ts. Every key is relative to the root. */
export class Bucket {
  readonly client: S3Client;
  readonly name: string;
  readonly root: string;
  /** For every request that creates an object. */
  readonly encryption: Pick<PutObjectCommandInput, "ServerSideEncryption" | "SSEKMSKeyId" | "BucketKeyEnabled">;

  constructor(client: S3Client, name: string, { root = "", kmsKey }: BucketOptions = {}) {
    this.client = client;
    this.name = name;
    this.root = root;
    this.encryption = kmsKey ? { ServerSideEncryption: "aws:kms", SSEKMSKeyId: kmsKey, BucketKeyEnabled: true } : {};
  }

  /** The key as S3, and anyone outside Sluice, knows it. */
  fullKey(key: string): string {
    return this.root + key;
  }

  address(key: string): { Bucket: string; Key: string } {
    return { Bucket: this.name, Key: this.fullKey(key) };
  }

  async head(key: string): Promise<ObjectVersion | undefined> {
    const found = await this.client.send(new HeadObjectCommand(this.address(key))).catch(unlessMissing);
    return found && { key, etag: bareEtag(found.ETag), versionId: found.VersionId };
  }

  /** An object over `mostBytes` comes back cut, one byte longer than that. */
  read(key: string, mostBytes = Infinity): Promise<{ content: Buffer; etag: string } | undefined> {
    return rereading(async () => {
      const found = await this.client.send(new GetObjectCommand(this.address(key))).catch(unlessMissing);
      if (found === undefined) return undefined;
      const chunks: Buffer[] = [];
      let bytes = 0;
      for await (const chunk of found.Body as AsyncIterable<Buffer>) {
        chunks.push(chunk);
        if ((bytes += chunk.length) > mostBytes) break;
      }
      return { content: Buffer.concat(chunks, Math.min(bytes, mostBytes + 1)), etag: bareEtag(found.ETag) };
    });
  }

  /** Gives the new ETag. Throws `WriteConflict`. */
  write(key: string, body: string | Uint8Array, contentType: string, expected?: Expected): Promise<string> {
    const object = { ...this.address(key), ...this.encryption, Body: body, ContentType: contentType };
    return conditionally(expected, (condition) => this.client.send(new PutObjectCommand({ ...object, ...condition })));
  }

  async remove(key: string): Promise<void> {
    await this.client.send(new DeleteObjectCommand(this.address(key)));
  }

  /** The object at a key, as a listing has it. */
  async find(key: string): Promise<Listed | undefined> {
    const [first] = await this.list(key, { most: 1 });
    return first?.key === key ? first : undefined;
  }

  /** The objects under a prefix in key order, at most `most` of them. `shallow` leaves out those in subfolders. */
  async list(prefix: string, options: { shallow?: boolean; after?: string; most?: number } = {}): Promise<Listed[]> {
    const { shallow, after, most = Infinity } = options;
    const query = {
      Bucket: this.name,
      Prefix: this.fullKey(prefix),
      Delimiter: shallow ? "/" : undefined,
      StartAfter: after && this.fullKey(after),
    };
    const listed: Listed[] = [];
    let token: string | undefined;
    do {
      const page = await this.client.send(
        new ListObjectsV2Command({ ...query, ContinuationToken: token, MaxKeys: Math.min(1000, most - listed.length) }),
      );
      for (const { Key = "", ETag, Size = 0, LastModified = new Date(0) } of page.Contents ?? []) {
        listed.push({ key: Key.slice(this.root.length), etag: bareEtag(ETag), bytes: Size, modified: LastModified });
      }
      token = page.NextContinuationToken;
    } while (token !== undefined && listed.length < most);
    return listed;
  }
}
