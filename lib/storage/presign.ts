// Links that let their holder read or write one object without credentials.
import { GetObjectCommand, PutObjectCommand } from "@aws-sdk/client-s3";
import type { Bucket } from "./bucket.ts";

export const LINK_SECONDS = 900;

/** In the link's query these satisfy a bucket policy that demands them, and its holder need send no header. */
const ENCRYPTION_HEADERS = ["x-amz-server-side-encryption", "x-amz-server-side-encryption-aws-kms-key-id"];

export async function presign(bucket: Bucket, method: "GET" | "PUT", key: string): Promise<string> {
  const { getSignedUrl } = await import("@aws-sdk/s3-request-presigner");
  const { client } = bucket;
  const object = bucket.address(key);
  const options = { expiresIn: LINK_SECONDS };
  if (method === "GET") return getSignedUrl(client, new GetObjectCommand(object), options);
  const { ServerSideEncryption, SSEKMSKeyId } = bucket.encryption;
  const put = new PutObjectCommand({ ...object, ServerSideEncryption, SSEKMSKeyId });
  return getSignedUrl(client, put, { ...options, hoistableHeaders: new Set(ENCRYPTION_HEADERS) });
}
