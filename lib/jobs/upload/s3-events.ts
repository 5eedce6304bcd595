import type { S3Event } from "aws-lambda";
import { bareEtag } from "../../storage/client.ts";
import { INBOX } from "../../storage/keys.ts";
import type { Upload } from "../run/publish.ts";

/** An event is only certain to have the key. */
export type Notice = Pick<Upload, "key"> & Partial<Upload>;

/** The uploads in a queue message. S3's test event, folder markers and anything outside the inbox are passed over. */
export function noticesOf(body: string, bucket: string): Notice[] {
  const { Records = [] } = JSON.parse(body) as Partial<S3Event>;
  return Records.flatMap(({ eventName, s3 }) => {
    if (!eventName.startsWith("ObjectCreated:") || s3.bucket.name !== bucket) return [];
    const { eTag, versionId, sequencer } = s3.object;
    const key = decodeURIComponent(s3.object.key.replaceAll("+", " "));
    if (!key.startsWith(INBOX) || key.endsWith("/")) return [];
    // Every upload made while versioning is suspended has the id "null".
    const version = versionId && versionId !== "null" ? versionId : undefined;
    return [{ key, etag: bareEtag(eTag) || undefined, versionId: version, sequencer: sequencer || undefined }];
  });
}
