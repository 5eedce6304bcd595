import { SluiceError } from "../../values/errors.ts";
import type { Services } from "../services.ts";
import { claimNewest } from "./claim.ts";
import { rerunMessage } from "./s3-events.ts";

/** Have a key's newest upload run again. The file is not copied, so its size does not matter. */
export async function rerunUpload(services: Services, key: string): Promise<void> {
  const { bucket } = services;
  if (!(await bucket.head(key))) {
    throw new SluiceError("not-found", `there is no upload ${JSON.stringify(key)} in the bucket. Send the file again.`);
  }
  const { upload } = (await claimNewest(bucket, { key })).value;
  const notice = { ...upload, rerun: (upload.rerun ?? 0) + 1 };
  // The message goes first: a claim without one would hide the old report and never get a new one.
  await services.queueUpload(rerunMessage(notice));
  // Its handler claims it too, but the outbox must be pending by the time that the caller looks.
  await claimNewest(bucket, notice);
}
