// From an upload to its outbox folder.
import type { Outcome } from "../../engine/request.ts";
import { runRecipe } from "../../engine/run.ts";
import { parseRecipe } from "../../recipe/parse.ts";
import { NotYetVisible, SETTLING_MS } from "../../storage/bucket.ts";
import { fitsIn, keyTooLong, outboxFolder, recipeOfUpload } from "../../storage/keys.ts";
import { SluiceError } from "../../values/errors.ts";
import { handOver } from "../batch/passes/hand-over.ts";
import { readRecipe } from "../recipes.ts";
import { attempt } from "../run/attempt.ts";
import { requestFor } from "../run/inputs.ts";
import type { Upload } from "../run/publish.ts";
import { inScratch } from "../run/scratch.ts";
import type { Invocation } from "../services.ts";
import type { UploadEvent } from "./s3-events.ts";
import { GAVE_UP, settle } from "./settle.ts";

/** Undefined when a job has taken the upload over. */
async function run(invocation: Invocation, upload: Upload, folder: string): Promise<Outcome | undefined> {
  const { bucket, steps } = invocation;
  let isHandedOver = false;
  const outcome = await attempt(invocation, `${upload.key} ${upload.etag}`, async (): Promise<Outcome> => {
    const name = recipeOfUpload(upload.key);
    if (name === undefined) throw new SluiceError("missing-recipe", "upload to inbox/<recipe>/, not to inbox/ itself");
    if (!fitsIn(bucket.fullKey(outboxFolder(upload.key)))) throw keyTooLong();
    const text = await readRecipe(bucket, name);
    const recipe = parseRecipe(text, { steps });
    const handed = await handOver(invocation, upload, { recipe, text }, folder);
    if (handed === undefined) return runRecipe(recipe, await requestFor(invocation, upload, folder));
    isHandedOver = handed.isStarted;
    return { report: handed.report };
  });
  return isHandedOver ? undefined : outcome;
}

/** `hasFullTime` is false when other work has used some of the invocation, so that a timeout is not the file's fault. */
export function deliver(invocation: Invocation, { notice, time }: UploadEvent, hasFullTime: boolean): Promise<void> {
  const isRecent = time !== undefined && Date.now() - Date.parse(time) < SETTLING_MS;
  let runs = 0;
  return inScratch(invocation, (folder) =>
    settle(invocation, notice, {
      accepts: (report) => report.error?.code !== GAVE_UP,
      async outcomeOf({ upload }) {
        const hasHadItsTime = runs++ === 0 && hasFullTime;
        const outcome = await run(invocation, upload, folder);
        if (outcome === undefined) return undefined;
        const { error } = outcome.report;
        // A later upload has not been claimed yet. Its own event will put the folder right.
        if (error?.code === "input-changed") return undefined;
        if (error?.code === "deadline" && !hasHadItsTime) throw new SluiceError(error.code, error.message);
        if (error?.code === "missing-file" && upload.versionId && isRecent) throw new NotYetVisible(upload.key);
        return outcome;
      },
    }),
  );
}
