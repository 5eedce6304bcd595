// From an upload to its outbox folder.
//
// S3 cannot change several keys at once, nor stop a slow handler from creating a file after a newer one has finished.
// So a handler, whichever event woke it, works towards the newest upload, and returns only once it has looked at the
// folder after its own last write and found it right. One that dies first has its message delivered again. The last
// write to a folder is thus always followed by a check. Conditional writes make the need for a repair rare.
import type { Outcome } from "../../engine/request.ts";
import { runRecipe } from "../../engine/run.ts";
import { parseRecipe } from "../../recipe/parse.ts";
import { WriteConflict } from "../../storage/bucket.ts";
import { ignoreConflict, writeDocument } from "../../storage/documents.ts";
import { claimKey, fitsIn, keyTooLong, outboxFolder, recipeOfUpload, REPORT } from "../../storage/keys.ts";
import { SluiceError } from "../../values/errors.ts";
import { failedReport } from "../../values/report.ts";
import { announce } from "../run/announce.ts";
import type { RunOrigin } from "../run/event.ts";
import { claimNewest, isSameUpload } from "./claim.ts";
import { orFailed, requestFor } from "../run/inputs.ts";
import { contentsOf, publish, soundReport, type Upload } from "../run/publish.ts";
import { readRecipe } from "../recipes.ts";
import type { Notice } from "./s3-events.ts";
import { inScratch } from "../run/scratch.ts";
import type { Invocation } from "../services.ts";

const MOST_ROUNDS = 8;

function run(invocation: Invocation, upload: Upload, folder: string): Promise<Outcome> {
  return orFailed(async () => {
    const name = recipeOfUpload(upload.key);
    if (name === undefined) throw new SluiceError("missing-recipe", "upload to inbox/<recipe>/, not to inbox/ itself");
    if (!fitsIn(outboxFolder(upload.key))) throw keyTooLong();
    const recipe = parseRecipe(await readRecipe(invocation.bucket, name), { steps: invocation.steps });
    return runRecipe(recipe, await requestFor(invocation, upload, folder));
  });
}

/** `hasFullTime` is false when other work has used some of the invocation, so that a timeout is not the file's fault. */
export async function deliver(invocation: Invocation, notice: Notice, hasFullTime: boolean): Promise<void> {
  const { bucket } = invocation;
  const outbox = outboxFolder(notice.key);
  const origin: RunOrigin = { trigger: "upload", recipe: recipeOfUpload(notice.key), source: notice.key };
  if (!fitsIn(outbox, REPORT)) return announce(invocation, origin, failedReport(keyTooLong()));

  return inScratch(invocation, async (folder) => {
    let made: { upload: Upload; outcome: Outcome } | undefined;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      // In this order: a newer upload is claimed before its files are written, so it cannot be in `contents` unseen.
      const contents = await contentsOf(bucket, outbox);
      const { value: claim, etag } = await claimNewest(bucket, notice);
      const { upload } = claim;
      const report = await soundReport(bucket, outbox, contents);
      if (report && isSameUpload(report.source, upload)) {
        if (claim.announced) return;
        await announce(invocation, origin, report, outbox);
        await writeDocument(bucket, claimKey(notice.key), { ...claim, announced: true }, etag).catch(ignoreConflict);
        return;
      }
      if (made && isSameUpload(made.upload, upload)) {
        const outcome = { ...made.outcome, report: { ...made.outcome.report, source: upload } };
        await publish(bucket, outbox, outcome, contents).catch(ignoreConflict);
        continue;
      }
      const outcome = await run(invocation, upload, folder);
      const { error } = outcome.report;
      // A later upload has not been claimed yet. Its own event will put the folder right.
      if (error?.code === "input-changed") return;
      if (error?.code === "deadline" && (made || !hasFullTime)) throw new SluiceError(error.code, error.message);
      made = { upload, outcome };
    }
    throw new WriteConflict("the outbox folder keeps changing");
  });
}
