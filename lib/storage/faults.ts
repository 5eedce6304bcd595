// What S3's errors mean to a user.
import { messageOf, SluiceError } from "../values/errors.ts";
import type { ErrorCode } from "../values/problems/codes.ts";
import { isMissing, statusOf } from "./client.ts";

/** A 403 for any other reason is about the caller's clock or credentials, and may pass. */
const DENIALS = /^(AccessDenied|AllAccessDisabled|Forbidden|Unknown(Error)?|KMS\..*)$/;
const KEY_FAULTS = /^KMS\.(Disabled|NotFound|KMSInvalidState|InvalidState|AccessDenied)/;

/** The SDK says "UnknownError" of a reply that has no message, so the code and the status are given too. */
export function describeS3Error(error: unknown): string {
  const status = statusOf(error);
  if (status === undefined) return messageOf(error) || String((error as NodeJS.ErrnoException).code);
  const { name, message } = error as Error;
  const said = [name, message].filter((text) => text && !/^Unknown(Error)?$/.test(text));
  return [`S3 answered ${status}`, ...new Set(said)].join(": ");
}

/** The faults of a download that trying again will not fix. */
export function lastingFault(key: string, cause: unknown): SluiceError | undefined {
  const fault = (code: ErrorCode, message: string): SluiceError => new SluiceError(code, message, { cause });
  const { name, code } = cause as NodeJS.ErrnoException;
  const status = statusOf(cause);
  if (isMissing(cause) || name === "KeyTooLongError") {
    return fault("missing-file", `there is no ${JSON.stringify(key)} in the bucket`);
  }
  if (status === 412) return fault("input-changed", `${key} was replaced while it was being processed`);
  if (name === "InvalidObjectState") return fault("archived", `${key} is archived. Restore it first.`);
  if ((status === 403 && DENIALS.test(name)) || KEY_FAULTS.test(name)) {
    const advice = "Check the bucket's policy, and that the reader may use the KMS key that the object is under.";
    return fault("access-denied", `${key} may not be read (${describeS3Error(cause)}). ${advice}`);
  }
  if (code === "ENOSPC") return fault("out-of-disk", `there is no room on the disk for ${key}`);
  return undefined;
}
