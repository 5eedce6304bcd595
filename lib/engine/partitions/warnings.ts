// Merges the warnings of a partitioned run. Only the last stage gives those that count rows, from the partitions'
// counts. Any other warning is the same in each partition that gives it, except for the codes below.
import { capped } from "../../values/problems/policy.ts";
import { dataOf, identityOf, printProblem, type ProblemData } from "../../values/problems/problem.ts";
import { shiftRows } from "../../values/problems/text.ts";
import type { Warning } from "../../values/report.ts";
import type { JobState, PartitionNote } from "./passes.ts";

/** These say that no item has something, so they hold only if every partition gives them. */
const ABOUT_EVERY_ITEM = ["unknown-field", "no-match"];
/** This cites the first item that has a fault, so only the first partition's is kept. */
const ABOUT_FIRST_ITEM = "invalid-json";
/** This is about the first lines of the result, which the first partition writes. */
const ABOUT_FIRST_LINES = "read-back";

const isSame = (a: Warning, b: Warning): boolean => identityOf(a) === identityOf(b);

/** Add a list's new warnings to `all`, keeping their order relative to the warnings that both have. */
function mergeInto(all: Warning[], list: readonly Warning[]): void {
  let insertAt = all.length;
  for (const warning of list.toReversed()) {
    const known = all.findIndex((each) => isSame(each, warning));
    if (known >= 0) insertAt = Math.min(insertAt, known);
    else all.splice(insertAt, 0, warning);
  }
}

/** A reader gives each code once, with the first line that it applies to, so only the earliest partition's is kept. */
function readersWarnings(notes: readonly PartitionNote[]): Warning[] {
  const all: Warning[] = [];
  for (const { report, readerWarnings = 0 } of notes) {
    const isKnownKind = (warning: Warning): boolean =>
      all.some(({ code }) => code === warning.code) && !all.some((each) => isSame(each, warning));
    const fresh = report.warnings.slice(0, readerWarnings).filter((warning) => !isKnownKind(warning));
    mergeInto(all, fresh);
  }
  return all;
}

function stepsWarnings(state: JobState, notes: readonly PartitionNote[]): Warning[][] {
  const isGivenByAll = (warning: Warning): boolean =>
    notes.every(
      ({ counts, report }) =>
        counts?.[warning.step ?? ""] === 0 || report.warnings.some((each) => isSame(each, warning)),
    );
  const stepsWithFirst = new Set<string>();
  const warningsToKeep = (data: ProblemData, index: number): Warning[] => {
    const warning = printProblem(data);
    const { code, step = "" } = warning;
    if (code === ABOUT_FIRST_LINES) return index === 0 ? [warning] : [];
    if (ABOUT_EVERY_ITEM.includes(code)) return isGivenByAll(warning) ? [warning] : [];
    if (code !== ABOUT_FIRST_ITEM) return [warning];
    if (stepsWithFirst.has(step)) return [];
    stepsWithFirst.add(step);
    const before = state.before[index]?.[step] ?? 0;
    return [printProblem({ ...data, text: shiftRows(data.text, { items: before }) })];
  };
  return notes.map(({ report, warnings = report.warnings.map(dataOf), readerWarnings }, index) =>
    warnings.slice(readerWarnings).flatMap((warning) => warningsToKeep(warning, index)),
  );
}

/** `last` is the last stage's, if it ran. It has written the result if it `isMerged`. */
export function warningsOf(
  state: JobState,
  notes: readonly PartitionNote[],
  last: { readonly warnings: readonly Warning[]; readonly isMerged: boolean } | undefined,
): Warning[] {
  let all = readersWarnings(notes);
  mergeInto(all, last?.warnings.filter(({ code }) => last.isMerged || code !== ABOUT_FIRST_LINES) ?? []);
  for (const list of stepsWarnings(state, notes)) {
    mergeInto(all, list);
    all = capped(all);
  }
  return all;
}
