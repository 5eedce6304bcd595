// s3:// addresses. Credentials, region and endpoint come from the usual AWS variables and profiles.
import { Bucket } from "../lib/storage/bucket.ts";
import { createS3Client, statusOf } from "../lib/storage/client.ts";
import { describeS3Error } from "../lib/storage/faults.ts";
import * as transfer from "../lib/storage/transfer.ts";
import { SluiceError } from "../lib/values/errors.ts";

function adviceFor(error: unknown): string {
  const { code, $response } = error as { code?: string; $response?: { headers?: Record<string, string> } };
  const region = $response?.headers?.["x-amz-bucket-region"];
  if (code === "ECONNRESET") return ". The connection to S3 broke; try again.";
  if (statusOf(error) === 301) return `. Set AWS_REGION to ${region ?? "the bucket's region"}.`;
  return statusOf(error) === 403 ? ". Check your credentials, the bucket's policy and its KMS key." : "";
}

async function atAddress<Result>(
  address: string,
  move: (bucket: Bucket, key: string) => Promise<Result>,
): Promise<Result> {
  // Not a URL: `%`, `?` and `#` are part of the key, as they are for the AWS command line.
  const [, name, key] = /^s3:\/\/([^/]+)\/(.*[^/])$/s.exec(address) ?? [];
  if (name === undefined || key === undefined) throw new Error("give an object's address, as in s3://bucket/key");
  const hasEndpoint = Boolean(process.env.AWS_ENDPOINT_URL_S3 || process.env.AWS_ENDPOINT_URL);
  // A server other than AWS seldom has a host name for each bucket.
  const client = createS3Client(hasEndpoint ? { forcePathStyle: true } : { followRegionRedirects: true });
  try {
    return await move(new Bucket(client, name), key);
  } catch (cause) {
    throw cause instanceof SluiceError ? cause : new Error(describeS3Error(cause) + adviceFor(cause), { cause });
  } finally {
    client.destroy();
  }
}

/** The names of the objects in a folder, whose address ends in a slash. */
export function list(folder: string): Promise<string[]> {
  return atAddress(`${folder}*`, async (bucket, key) => {
    const prefix = key.slice(0, -1);
    return (await bucket.list(prefix, { shallow: true })).map((file) => file.key.slice(prefix.length)).filter(Boolean);
  });
}

export async function download(address: string, path: string): Promise<void> {
  await atAddress(address, (bucket, key) => transfer.download(bucket, { key }, path));
}

export async function upload(path: string, address: string, contentType: string): Promise<void> {
  await atAddress(address, (bucket, key) => transfer.upload(bucket, path, key, contentType));
}
