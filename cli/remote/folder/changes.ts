// What `push` and `pull` would change, and how that is shown.
import { structuredPatch } from "diff";
import { printable } from "../../text-table.ts";

export interface Change {
  readonly kind: "new" | "changed" | "removed" | "same";
  /** `recipe orders`, or `data customers.csv`. */
  readonly name: string;
  /** Lines that say how it differs. */
  readonly details?: readonly string[];
  /** May give a line to add. */
  apply(): Promise<string | void>;
}

const CONTEXT_LINES = 2;

export function kindOf(isPresent: boolean, isSame: boolean): Change["kind"] {
  if (!isPresent) return "new";
  return isSame ? "same" : "changed";
}

export function textChanges(before: Buffer, after: Buffer): string[] {
  const options = { context: CONTEXT_LINES, stripTrailingCr: true };
  const { hunks } = structuredPatch("", "", before.toString(), after.toString(), "", "", options);
  if (hunks.length === 0) return ["only its line ends or its encoding differ"];
  return hunks.flatMap(({ newStart, lines }) => [`line ${newStart}:`, ...lines]);
}

export function sizeChange(before: number, after: number): string[] {
  return [before === after ? `other content, also of ${after} bytes` : `from ${before} to ${after} bytes`];
}

/** Each change is printed once it has been made, so that the list is true even if a later one fails. */
export async function applyChanges(changes: readonly Change[], isDryRun = false): Promise<void> {
  const due = changes.filter(({ kind }) => kind !== "same");
  for (const { kind, name, details = [], apply } of due) {
    const note = isDryRun ? undefined : await apply();
    console.log(`${kind.padEnd(8)}${printable(name)}`);
    for (const line of [...details, ...(note ? [note] : [])]) console.log(`        ${printable(line)}`);
  }
  const count = `${due.length} ${due.length === 1 ? "change" : "changes"}`;
  console.log(`${count} ${isDryRun ? "to make" : "made"}, ${changes.length - due.length} the same`);
}
