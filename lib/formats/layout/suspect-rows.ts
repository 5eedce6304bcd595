// The rows that were read as data but may not be, and the warnings that name their lines.
import type { InputOptions } from "../options.ts";
import { type Details, fix, type Warn } from "../../values/problems/problem.ts";

const LINES_SHOWN = 5;
const LINES_HELD = 10_000;

interface SomeLines {
  readonly count: number;
  readonly first: readonly number[];
}

/** Lines to name in a warning. */
export class Lines {
  #count = 0;
  readonly #lines = new Set<number>();

  add(line: number): void {
    this.#count++;
    if (this.#lines.size < LINES_HELD) this.#lines.add(line);
  }

  delete(line: number): void {
    if (this.#lines.delete(line)) this.#count--;
  }

  summary(): SomeLines {
    return { count: this.#count, first: [...this.#lines].slice(0, LINES_SHOWN) };
  }
}

/** The rows that were kept but may not be data, by kind. It is plain JSON. */
export interface SuspectRows {
  readonly totals: SomeLines;
  /** The rows since the last total that was skipped. */
  readonly belowTotal: SomeLines;
  readonly titles: SomeLines;
  readonly names: SomeLines;
  /** How many rows came after a gap. */
  readonly gaps: number;
}

/** Merges the suspect rows of two byte ranges. `shift` is added to the second range's line numbers. */
export function mergeSuspectRows(a: SuspectRows, b: SuspectRows, shift: number): SuspectRows {
  const both = (kind: Exclude<keyof SuspectRows, "gaps">): SomeLines => ({
    count: a[kind].count + b[kind].count,
    first: [...a[kind].first, ...b[kind].first.map((line) => line + shift)].slice(0, LINES_SHOWN),
  });
  return {
    totals: both("totals"),
    belowTotal: both("belowTotal"),
    titles: both("titles"),
    names: both("names"),
    gaps: a.gaps + b.gaps,
  };
}

/** `line 4 looks`, or `lines 4, 9 look`. */
function linesLook({ count, first }: SomeLines): string {
  const more = count > LINES_SHOWN ? ` and ${count - LINES_SHOWN} more` : "";
  return count === 1 ? `line ${first[0]} looks` : `lines ${first.join(", ")}${more} look`;
}

const detailsOf = ({ count, first }: SomeLines): Details => ({ line: first[0], count });

const TOTALS_FIXES = [
  fix("Leave totals out", "input.totals", "skip"),
  fix("Keep them as data", "input.totals", "keep"),
];

export function warnOfSuspectRows(
  { totals, belowTotal, titles, names, gaps }: SuspectRows,
  options: InputOptions,
  warn: Warn,
): void {
  if (totals.count > 0) {
    const advice =
      options.totals === "skip"
        ? "Only certain totals are skipped, so use a filter for any other."
        : "Set input.totals to skip to leave totals out, or to keep if they are data.";
    warn(
      "total-row",
      `${linesLook(totals)} like a total, and ${totals.count > 1 ? "were" : "was"} read as data. ${advice}`,
      { ...detailsOf(totals), fixes: options.totals === "skip" ? undefined : TOTALS_FIXES },
    );
  }
  if (belowTotal.count > 0) {
    const what = `${linesLook(belowTotal)} out of place below the last total, as tax or a balance would be`;
    warn("total-row", `${what}. Such rows are read as data; a filter can leave them out.`, detailsOf(belowTotal));
  }
  if (titles.count > 0) {
    const what = `${linesLook(titles)} like a title or a note: one cell, after an empty row`;
    warn("lone-cell", `${what}. Such rows are read as data; a filter can leave them out.`, detailsOf(titles));
  }
  if (names.count === 1 && gaps === 1 && titles.count === 0) {
    const what = `${linesLook(names)} as if it could head a second table, as it follows an empty row`;
    warn("second-table", `${what}. It was read as data; \`slice\` can leave it and the rest out.`, detailsOf(names));
  }
}
