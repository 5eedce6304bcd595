import type { Bucket } from "../../storage/bucket.ts";
import { readDocument } from "../../storage/documents.ts";
import { claimKey, outboxFolder } from "../../storage/keys.ts";
import { failedReport } from "../../values/report.ts";
import { cloudLimits } from "../limits.ts";
import { reportIn, type StoredReport } from "../run/publish.ts";
import { type Claim, isSameUpload, isSameVersion } from "./claim.ts";

/** Never stored, so a run that does come later takes its place. */
const OVERDUE: StoredReport = {
  ...failedReport({
    code: "overdue",
    message:
      `this upload has had no report for ${cloudLimits.pendingHours} hours. ` +
      "Its event was lost, or the upload queue is far behind. Upload the file again.",
  }),
  outputs: [],
};

/** What to say of an upload that has been waiting since the object at `key` was written. */
async function waitingSince(bucket: Bucket, key: string): Promise<StoredReport | "pending"> {
  const since = (await bucket.find(key))?.modified.getTime() ?? Date.now();
  return Date.now() - since > 3_600_000 * cloudLimits.pendingHours ? OVERDUE : "pending";
}

/** The report of a key's newest upload. An earlier upload's report is never given in its place. */
export async function reportOfUpload(
  bucket: Bucket,
  key: string,
): Promise<{ report: StoredReport; isStored: boolean } | "pending" | undefined> {
  const folder = outboxFolder(key);
  const [input, claim, report] = await Promise.all([
    bucket.head(key),
    readDocument<Claim>(bucket, claimKey(key)).then((found) => found?.value),
    reportIn(bucket, folder),
  ]);
  const isUnclaimed = input !== undefined && !(claim && isSameVersion(input, claim.upload));
  if (!isUnclaimed) {
    if (claim === undefined) return undefined;
    if (report && isSameUpload(report.source, claim.upload)) return { report, isStored: true };
    // Once it has been announced, a run that has no report has had its files taken away.
    if (claim.announced) return undefined;
  }
  const waiting = await waitingSince(bucket, isUnclaimed ? key : claimKey(key));
  return waiting === "pending" ? waiting : { report: waiting, isStored: false };
}
