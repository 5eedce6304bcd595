// Which declared column a header means. It is the name or an alias, apart from case, accents and punctuation.
import { closest } from "fastest-levenshtein";
import { type DeclaredType, type Overrides, overridesOf, type ValueOptions } from "../schema/declare.ts";
import { listNames, SluiceError } from "../values/errors.ts";
import type { Fix } from "../values/problems/problem.ts";

/** The columns that a file of rejects has after the input's own. */
export const REJECT_COLUMNS = ["_line", "_reason"] as const;

export interface Named {
  readonly name: string;
  readonly aliases?: readonly string[];
}

/** People take the stroke of these letters for an accent, but Unicode does not decompose them. */
const STROKED: Readonly<Record<string, string>> = { ø: "o", ł: "l", đ: "d", ħ: "h" };

/**
 * A header without case, accents or punctuation. Signs with a meaning stay: `Margin %` is not `margin`, nor `1-2` `12`.
 */
export function headerKey(header: string): string {
  const bare = header.normalize("NFKD").replace(/[\u0300-\u036f]/g, "");
  const folded = bare.toUpperCase().toLowerCase().replaceAll("ς", "σ");
  return folded
    .replace(/[øłđħ]/g, (letter) => STROKED[letter] as string)
    .replace(/(?:(?![%#])[\p{P}\p{C}\s])+/gu, " ")
    .replace(/(?<!\d) | (?!\d)/g, "");
}

export class HeaderMatcher<Column extends Named = Named> {
  readonly columns: readonly Column[];
  readonly #exact = new Map<string, Column>();
  /** Undefined for a key that several columns share, which then means none of them. */
  readonly #loose = new Map<string, Column | undefined>();

  constructor(columns: readonly Column[]) {
    this.columns = columns;
    for (const column of columns) {
      for (const header of [column.name, ...(column.aliases ?? [])]) {
        const key = headerKey(header);
        const isShared = this.#loose.has(key) && this.#loose.get(key) !== column;
        this.#exact.set(header, column);
        this.#loose.set(key, isShared || key === "" ? undefined : column);
      }
    }
  }

  columnOf(header: string): Column | undefined {
    const exact = this.#exact.get(header) ?? this.#exact.get(header.trim());
    const isAboutRejects = REJECT_COLUMNS.some((name) => name === header);
    return exact ?? (isAboutRejects ? undefined : this.#loose.get(headerKey(header)));
  }

  /** How many of the columns these cells name. */
  countIn(cells: readonly string[]): number {
    return new Set(cells.flatMap((cell) => this.columnOf(cell) ?? [])).size;
  }

  /** The header of each column that is there. Throws when a column has two. */
  match(headers: readonly string[]): Map<Column, string> {
    const found = new Map<Column, string>();
    for (const header of headers) {
      const column = this.columnOf(header);
      if (column === undefined) continue;
      const earlier = found.get(column);
      if (earlier !== undefined) throw twoHeaders(column, earlier, header);
      found.set(column, header);
    }
    return found;
  }

  /** Throws when a header row names a column twice, unless the name that the repeat gets is declared too. */
  refuseRepeats(cells: readonly string[]): void {
    const seen = new Set<string>();
    for (const header of cells.map((cell) => cell.trim())) {
      const column = seen.has(header) ? this.columnOf(header) : undefined;
      if (column && !this.columnOf(`${header}_2`)) throw twoHeaders(column, header, header);
      seen.add(header);
    }
  }
}

const matchers = new WeakMap<readonly Named[], HeaderMatcher>();

/** Readers are given the columns as plain data, which can cross to their threads. */
export function matcherOf<Column extends Named>(columns: readonly Column[]): HeaderMatcher<Column> {
  if (!matchers.has(columns)) matchers.set(columns, new HeaderMatcher(columns));
  return matchers.get(columns) as HeaderMatcher<Column>;
}

export function isDeclared(
  header: string | undefined,
  { declared }: { readonly declared?: readonly Named[] },
): boolean {
  return declared !== undefined && header !== undefined && matcherOf(declared).columnOf(header) !== undefined;
}

/** What the recipe says about the column that has this header. */
export function overridesFor(
  header: string,
  options: ValueOptions & { readonly declared?: readonly (Named & DeclaredType)[] },
): Overrides {
  return overridesOf(options, options.declared && matcherOf(options.declared).columnOf(header.trim()));
}

function twoHeaders({ name }: Named, first: string, second: string): SluiceError {
  const both = `${JSON.stringify(first)} and ${JSON.stringify(second)}`;
  const advice = "Remove one, or declare the other as a column of its own.";
  return new SluiceError(
    "repeated-column",
    `the headers ${both} both mean the column ${JSON.stringify(name)}. ${advice}`,
    { field: name },
  );
}

/** `spare` are the headers that mean no column. */
export function missingColumns(
  missing: readonly Named[],
  spare: readonly string[],
  all: readonly string[],
  fixes: readonly Fix[] | undefined,
): SluiceError {
  const keys = spare.map(headerKey);
  const each = missing.slice(0, 10).map(({ name }) => {
    if (spare.length === 0) return JSON.stringify(name);
    const nearest = spare[keys.indexOf(closest(headerKey(name), keys))];
    return `${JSON.stringify(name)} (the nearest header is ${JSON.stringify(nearest)})`;
  });
  const more = missing.length > each.length ? ` and ${missing.length - each.length} more` : "";
  const advice = "Add the header to the column's aliases, or set mayBeAbsent.";
  const there = all.length === 0 ? "It is empty, with no header." : `Its headers are ${listNames(all)}. ${advice}`;
  const details = { field: missing[0]?.name, count: missing.length, fixes: all.length === 0 ? undefined : fixes };
  return new SluiceError("missing-column", `the file has no column ${each.join(", ")}${more}. ${there}`, details);
}
