// Links that let their holder read or write one object without credentials.
import { GetObjectCommand, PutObjectCommand } from "@aws-sdk/client-s3";
import type { Bucket } from "./bucket.ts";

export const LINK_SECONDS = 900;

export async function presign(bucket: Bucket, method: "GET" | "PUT", key: string): Promise<string> {
  const { getSignedUrl } = await import("@aws-sdk/s3-request-presigner");
  const { client } = bucket;
  const object = bucket.address(key);
  const options = { expiresIn: LINK_SECONDS };
  return method === "GET"
    ? getSignedUrl(client, new GetObjectCommand(object), options)
    : getSignedUrl(client, new PutObjectCommand(object), options);
}
