// Files to and from presigned links, streamed. A link carries its own authority, so these requests are not signed.
import { createHash } from "node:crypto";
import { createReadStream, createWriteStream, statSync } from "node:fs";
import { type ClientRequest, type IncomingMessage, type OutgoingHttpHeaders, request as http } from "node:http";
import { request as https } from "node:https";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { SluiceError } from "../../../lib/values/errors.ts";
import { Refusal, unreachable } from "./refusal.ts";

const IDLE_MS = 120_000;
/** S3 takes no more in one PUT. */
const MOST_PUT_BYTES = 5 * 1024 ** 3;

export type OnProgress = (fraction: number) => void;

/** Gives the reply as it begins. S3 may refuse before it has the whole body. */
export function exchange(
  link: string,
  method: string,
  headers: OutgoingHttpHeaders = {},
  body: Readable = Readable.from([]),
): Promise<IncomingMessage> {
  const url = new URL(link);
  return new Promise((resolve, reject) => {
    const fail = (error: unknown): void => reject(unreachable(url, error));
    const request: ClientRequest = (url.protocol === "https:" ? https : http)(url, { method, headers }, resolve);
    request.setTimeout(IDLE_MS, () => request.destroy(new Error("timed out"))).on("error", fail);
    pipeline(body, request).catch(fail);
  });
}

async function accepted(response: IncomingMessage, what: string): Promise<IncomingMessage> {
  if (response.statusCode === 200) return response;
  const code = /<Code>(\w+)/.exec(await text(response))?.[1] ?? response.statusMessage;
  const { statusCode = 0 } = response;
  throw new Refusal(statusCode, "bucket-refused", `the bucket refused the ${what} with ${statusCode} (${code})`);
}

async function* counted(source: Readable, total: number, onProgress?: OnProgress): AsyncGenerator<Buffer> {
  let bytes = 0;
  for await (const chunk of source as AsyncIterable<Buffer>) {
    yield chunk;
    bytes += chunk.length;
    onProgress?.(Math.min(bytes / total, 1));
  }
  if (bytes < total) throw new Error(`it ended after ${bytes} of ${total} bytes`);
}

const etagOf = ({ headers }: IncomingMessage): string => (headers.etag ?? "").replaceAll('"', "");

async function md5Of(content: Readable): Promise<string> {
  const hash = createHash("md5");
  for await (const chunk of content as AsyncIterable<Buffer>) hash.update(chunk);
  return hash.digest("base64");
}

/** Gives the stored object's ETag. */
export async function putFile(link: string, path: string, onProgress?: OnProgress): Promise<string> {
  const { size } = statSync(path);
  if (size > MOST_PUT_BYTES) {
    throw new SluiceError("too-large", `${path} is over the 5 GiB that a link takes. Use \`aws s3 cp\`.`);
  }
  // A file that is still growing must not send more than was announced.
  const content = (): Readable => (size === 0 ? Readable.from([]) : createReadStream(path, { end: size - 1 }));
  const put = async (checksum?: OutgoingHttpHeaders): Promise<string> => {
    const headers = { "content-length": size, "content-type": "application/octet-stream", ...checksum };
    const response = await exchange(link, "PUT", headers, Readable.from(counted(content(), size, onProgress)));
    return etagOf((await accepted(response, "upload")).resume());
  };
  return put().catch(async (error: unknown) => {
    // A bucket with Object Lock answers 400 to an upload with no checksum. Others are spared a second read of the file.
    if (error instanceof Refusal && error.status === 400) return put({ "content-md5": await md5Of(content()) });
    throw error;
  });
}

/** Gives the object's ETag. */
export async function getFile(link: string, path: string, onProgress?: OnProgress): Promise<string> {
  const response = await accepted(await exchange(link, "GET"), "download");
  const size = Number(response.headers["content-length"] ?? 0);
  await pipeline(counted(response, size, onProgress), createWriteStream(path)).catch((cause: Error) => {
    throw new SluiceError("broken-download", `a download broke off: ${cause.message}`, { cause });
  });
  return etagOf(response);
}
