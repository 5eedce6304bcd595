// S3 tells of an upload in one of two forms: its own notification, or an EventBridge event. A rerun is Sluice's own message.
import type { S3Event, S3EventRecord, S3ObjectCreatedNotificationEvent } from "aws-lambda";
import type { Bucket } from "../../storage/bucket.ts";
import { bareEtag } from "../../storage/client.ts";
import { INBOX } from "../../storage/keys.ts";
import type { Upload } from "../run/publish.ts";

/** An event is only certain to have the key. */
export type Notice = Pick<Upload, "key"> & Partial<Upload>;

export interface UploadEvent {
  readonly notice: Notice;
  readonly time?: string;
  /** The principal that uploaded. */
  readonly caller?: string;
}

type Created = UploadEvent & { readonly bucket: string };

function fromRecord({ s3, eventTime, userIdentity }: S3EventRecord): Created {
  const { eTag: etag, versionId, sequencer } = s3.object;
  const key = decodeURIComponent(s3.object.key.replaceAll("+", " "));
  const notice = { key, etag, versionId, sequencer };
  return { bucket: s3.bucket.name, notice, time: eventTime, caller: userIdentity?.principalId };
}

/** Here the key is not encoded. */
function fromEventBridge({ detail, time }: S3ObjectCreatedNotificationEvent): Created {
  const { key, etag, "version-id": versionId, sequencer } = detail.object;
  return { bucket: detail.bucket.name, notice: { key, etag, versionId, sequencer }, time, caller: detail.requester };
}

/** Its key is relative to the root. */
export function rerunMessage(rerun: Notice): string {
  return JSON.stringify({ version: 1, rerun });
}

type Message = Partial<S3Event> & S3ObjectCreatedNotificationEvent & { readonly rerun?: Notice };

function createdIn(message: Message): Created[] {
  if (message["detail-type"] === "Object Created") return [fromEventBridge(message)];
  return (message.Records ?? []).filter(({ eventName }) => eventName.startsWith("ObjectCreated:")).map(fromRecord);
}

/** The uploads in a queue message. S3's test event, folder markers and anything outside the inbox are passed over. */
export function uploadsIn(body: string, bucket: Bucket): UploadEvent[] {
  const message = JSON.parse(body) as Message;
  if (message.rerun) return [{ notice: message.rerun }];
  return createdIn(message).flatMap(({ bucket: name, notice: given, time, caller }) => {
    const isInInbox = name === bucket.name && given.key.startsWith(bucket.fullKey(INBOX));
    if (!isInInbox || given.key.endsWith("/")) return [];
    const notice = {
      key: given.key.slice(bucket.root.length),
      etag: bareEtag(given.etag) || undefined,
      // Every upload made while versioning is suspended has the id "null".
      versionId: given.versionId && given.versionId !== "null" ? given.versionId : undefined,
      sequencer: given.sequencer || undefined,
    };
    return [{ notice, time, caller }];
  });
}
