import type { Reject } from "./report.ts";
import { isCastFault } from "./problems/interim.ts";

/** Whether a field is one that a reject blames. */
export function isAtFault(field: string, reject: Omit<Reject, "item">): boolean {
  return reject.fields?.includes(field) ?? isCastFault(field, reject);
}
