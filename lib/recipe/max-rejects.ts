// How many rows a run may reject: a count, or a share of the rows read.
import * as z from "zod";
import { predicate } from "../steps/option-errors.ts";
import { SluiceError } from "../values/errors.ts";

const SHARE = /^(?:100(?:\.0+)?|\d\d?(?:\.\d+)?) ?%$/;

export const maxRejectsOption = z.union([
  z.int().nonnegative(),
  z.string().regex(SHARE, predicate("must be a count, or a share up to 100% such as 5%")),
]);

export type MaxRejects = z.output<typeof maxRejectsOption>;

/** The count past which a run can stop at once. A share is known to be passed only when all the rows are read. */
export function mostRejects(allowed: MaxRejects | undefined): number {
  return typeof allowed === "number" ? allowed : Infinity;
}

function isOverShare(share: string, rejected: number, read: number): boolean {
  const [whole = "", fraction = ""] = share.replace(/ ?%/, "").split(".");
  const hundred = 100n * 10n ** BigInt(fraction.length);
  return BigInt(rejected) * hundred > BigInt(read) * BigInt(whole + fraction);
}

/** The failure of a run that has rejected too many of the rows that it read, if it has. */
export function tooManyRejects(
  allowed: MaxRejects | undefined,
  rejected: number,
  read: number,
): SluiceError | undefined {
  const isShare = typeof allowed === "string";
  const isOver = isShare ? isOverShare(allowed, rejected, read) : rejected > mostRejects(allowed);
  if (!isOver) return undefined;
  const count = isShare ? `: ${rejected} of ${read}` : "";
  return new SluiceError("too-many-rejects", `more rows were rejected than maxRejects (${allowed}) allows${count}`, {
    count: rejected,
  });
}
