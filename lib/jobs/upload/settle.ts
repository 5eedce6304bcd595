// Bringing an outbox folder into line with the newest upload of its key.
//
// S3 cannot change several keys at once, nor stop a slow handler from creating a file after a newer one has finished.
// So a handler, whichever event woke it, works towards the newest upload, and returns only once it has looked at the
// folder after its own last write and found it right. One that dies first has its message delivered again. The last
// write to a folder is thus always followed by a check. Conditional writes make the need for a repair rare.
import type { Outcome } from "../../engine/request.ts";
import { WriteConflict } from "../../storage/bucket.ts";
import { ignoreConflict, writeDocument } from "../../storage/documents.ts";
import { claimKey, fitsIn, keyTooLong, outboxFolder, recipeOfUpload, REPORT } from "../../storage/keys.ts";
import { failedReport, type Report } from "../../values/report.ts";
import { announce } from "../run/announce.ts";
import type { RunOrigin } from "../run/event.ts";
import { contentsOf, publish, soundReport, type Upload } from "../run/publish.ts";
import type { Services } from "../services.ts";
import { type Claim, claimNewest, isSameUpload } from "./claim.ts";
import type { Notice } from "./s3-events.ts";

const MOST_ATTEMPTS = 8;

export interface Settler {
  /** Whether a report of the newest upload may stay. */
  accepts(report: Report): boolean;
  /** What the folder should hold, or undefined to leave that to another message. */
  outcomeOf(claim: Claim): Promise<Outcome | undefined>;
}

export const GAVE_UP = "gave-up";

/** A run may yet follow a `gave-up` report, when its message is redriven, so each has a mark of its own. */
function markFor(report: Report): "announced" | "givenUp" {
  return report.error?.code === GAVE_UP ? "givenUp" : "announced";
}

export async function settle(services: Services, notice: Notice, settler: Settler): Promise<void> {
  const { bucket } = services;
  const outbox = outboxFolder(notice.key);
  const origin: RunOrigin = { trigger: "upload", recipe: recipeOfUpload(notice.key), source: notice.key };
  if (!fitsIn(bucket.fullKey(outbox), REPORT)) return announce(services, origin, failedReport(keyTooLong()));

  let made: { upload: Upload; outcome: Outcome } | undefined;
  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    // In this order: a newer upload is claimed before its files are written, so it cannot be in `contents` unseen.
    const contents = await contentsOf(bucket, outbox);
    const { value: claim, etag } = await claimNewest(bucket, notice);
    const { upload } = claim;
    const report = await soundReport(bucket, outbox, contents);
    if (report && isSameUpload(report.source, upload) && settler.accepts(report)) {
      const mark = markFor(report);
      if (claim[mark]) return;
      await announce(services, origin, report, outbox);
      await writeDocument(bucket, claimKey(notice.key), { ...claim, [mark]: true }, etag).catch(ignoreConflict);
      return;
    }
    if (made && isSameUpload(made.upload, upload)) {
      await publish(bucket, outbox, made.outcome, contents).catch(ignoreConflict);
      continue;
    }
    const outcome = await settler.outcomeOf(claim);
    if (outcome === undefined) return;
    const dated = { ...outcome.report, source: upload, finished: new Date().toISOString() };
    made = { upload, outcome: { ...outcome, report: dated } };
  }
  throw new WriteConflict("the outbox folder keeps changing");
}
