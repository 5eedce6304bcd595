// Which upload of a key is the newest. Events come in any order, so each is weighed against a record in the bucket.
import type { Bucket, ObjectVersion } from "../../storage/bucket.ts";
import { type Document, updateDocument } from "../../storage/documents.ts";
import { claimKey } from "../../storage/keys.ts";
import type { Upload } from "../run/publish.ts";
import type { Notice } from "./s3-events.ts";

export interface Claim extends Document {
  readonly upload: Upload;
  /** Whether EventBridge has been told of its run. */
  readonly announced: boolean;
  /** Whether it has been told that every attempt broke off. */
  readonly givenUp?: boolean;
}

export function isSameVersion(a: ObjectVersion, b: ObjectVersion): boolean {
  return a.etag === b.etag && (!a.versionId || !b.versionId || a.versionId === b.versionId);
}

export function isSameUpload(a: Upload | undefined, b: Upload): boolean {
  return a !== undefined && isSameVersion(a, b) && a.sequencer === b.sequencer && a.rerun === b.rerun;
}

/** Sequencers are hexadecimal numbers of any length. */
function isAfter(sequencer: string, other = "0"): boolean {
  return BigInt(`0x${sequencer}`) > BigInt(`0x${other}`);
}

/** A rerun of an upload that has since been replaced is not due, nor is one that has been claimed already. */
function isRerunDue({ upload }: Claim, notice: Notice): boolean {
  const isOfThisUpload = upload.etag === notice.etag && upload.sequencer === notice.sequencer;
  return isOfThisUpload && (upload.rerun ?? 0) < (notice.rerun ?? 0);
}

/** Record the notice's upload unless a later one is known, and give the newest. */
export function claimNewest(bucket: Bucket, notice: Notice): Promise<{ value: Claim; etag: string }> {
  const { key, etag, sequencer, rerun } = notice;
  const claimOf = (upload: Upload): Claim => ({ version: 1, upload, announced: false });
  return updateDocument<Claim>(bucket, claimKey(key), async (known) => {
    if (known && rerun) return isRerunDue(known, notice) ? claimOf({ ...known.upload, rerun }) : known;
    if (known && sequencer && !isAfter(sequencer, known.upload.sequencer)) return known;
    if (sequencer && etag) return claimOf({ ...notice, etag });
    // The event has no sequencer or no ETag, so the bucket says which upload is newest.
    const latest = (await bucket.head(key)) ?? known?.upload ?? { ...notice, etag: etag ?? "" };
    if (known && !sequencer && isSameVersion(known.upload, latest)) return known;
    return claimOf({ ...latest, sequencer: sequencer ?? known?.upload.sequencer });
  });
}
