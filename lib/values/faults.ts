import type { Reject } from "./report.ts";

/** Whether a field is one that a reject blames. The cast step names its field only at the start of its reason. */
export function isAtFault(field: string, { step, reason, fields = [] }: Omit<Reject, "item">): boolean {
  return fields.includes(field) || (step === "cast" && reason.startsWith(`${field}: `));
}
