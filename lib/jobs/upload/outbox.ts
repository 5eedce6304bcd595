import type { Bucket } from "../../storage/bucket.ts";
import { readDocument } from "../../storage/documents.ts";
import { claimKey, outboxFolder } from "../../storage/keys.ts";
import { type Claim, isSameUpload, isSameVersion } from "./claim.ts";
import { contentsOf, soundReport, type StoredReport } from "../run/publish.ts";

/** The report of a key's newest upload. An earlier upload's report is never given in its place. */
export async function reportOfUpload(bucket: Bucket, key: string): Promise<StoredReport | "pending" | undefined> {
  const folder = outboxFolder(key);
  const [input, claim, report] = await Promise.all([
    bucket.head(key),
    readDocument<Claim>(bucket, claimKey(key)),
    contentsOf(bucket, folder).then((contents) => soundReport(bucket, folder, contents)),
  ]);
  if (claim === undefined) return input && "pending";
  const { upload, announced } = claim.value;
  if (input && !isSameVersion(input, upload)) return "pending";
  if (report && isSameUpload(report.source, upload)) return report;
  // Once it has been announced, a run that has no report has had its files taken away.
  return announced ? undefined : "pending";
}
