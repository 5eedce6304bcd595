// Column statistics: a column's cells, counted by their traits. The scanner, SQL and JavaScript readers all gather this
// one form, and it merges alike over blocks, files and byte ranges. It is plain JSON.
import type { RowRef } from "../values/problems/text.ts";
import { matchName } from "../values/record.ts";
import type { CellTraits, Widths } from "./traits.ts";

export interface Example {
  readonly text: string;
  /** Known only to SQL. */
  readonly row?: RowRef;
}

/** The cells of a column that have the same traits. */
export interface CellGroup extends CellTraits {
  readonly count: number;
  readonly first: Example;
  /** The greatest among them. */
  readonly widths: Widths;
  /** The fewest digits that one has before a decimal point. */
  readonly leastDigits: number;
}

/** In the order in which each group was first seen. */
export type ColumnStats = readonly CellGroup[];

export const cellCount = (groups: ColumnStats): number => groups.reduce((sum, { count }) => sum + count, 0);

export const isFilled = ({ kind }: CellTraits): boolean => kind !== "blank" && kind !== "marker";

const SHOWN_CHARACTERS = 60;

export function groupOf([traits, widths]: [CellTraits, Widths], count: number, { text, row }: Example): CellGroup {
  return {
    ...traits,
    count,
    first: { text: text.slice(0, SHOWN_CHARACTERS), row },
    widths,
    leastDigits: widths["."][0],
  };
}

/** For the text of numbers that a file stores as such. They have a point, and say nothing about the text beside them. */
export function asStoredNumber(group: CellGroup): CellGroup {
  return group.numbers
    ? { ...group, kind: "number", numbers: { ".": group.numbers["."] }, ambiguousMark: undefined }
    : group;
}

/** Two groups have the same key when they have the same traits. */
const keyOf = (traits: CellTraits): string =>
  JSON.stringify({ ...traits, count: undefined, first: undefined, widths: undefined, leastDigits: undefined });

export function mergeGroups(a: CellGroup, b: CellGroup): CellGroup {
  const widest = (mark: keyof Widths): [number, number] => [
    Math.max(a.widths[mark][0], b.widths[mark][0]),
    Math.max(a.widths[mark][1], b.widths[mark][1]),
  ];
  const widths = { ".": widest("."), ",": widest(",") };
  return { ...a, count: a.count + b.count, widths, leastDigits: Math.min(a.leastDigits, b.leastDigits) };
}

/** The statistics of one column that holds the cells of each of these in turn. */
export function mergeStats(...all: ColumnStats[]): ColumnStats {
  const groups = new Map<string, CellGroup>();
  for (const group of all.flat()) {
    const key = keyOf(group);
    const known = groups.get(key);
    groups.set(key, known ? mergeGroups(known, group) : group);
  }
  return [...groups.values()];
}

/** A file whose format has only text, or several such files of one dialect. */
export interface FileStats {
  readonly format: string;
  readonly delimiter?: string;
  readonly columns: readonly (readonly [name: string, stats: ColumnStats])[];
}

/** Files with another format or delimiter come from another program, and prove nothing about this one's formats. */
export const isSameDialect = (a: FileStats, b: FileStats): boolean =>
  a.format === b.format && a.delimiter === b.delimiter;

/** For each of `names`, the one of `known` that is the same field: its exact name, else one that differs only in case. */
export function counterparts(names: readonly string[], known: readonly string[]): (string | undefined)[] {
  const free = known.filter((name) => !names.includes(name));
  return names.map((name) => {
    const match = known.includes(name) ? name : matchName(name, free);
    if (match !== undefined && match !== name) free.splice(free.indexOf(match), 1);
    return match;
  });
}

type ByName<Value> = readonly (readonly [name: string, value: Value])[];

/** The columns of both, by name. Names that differ only in case are one column. */
export function mergeByName<Value>(
  a: ByName<Value>,
  b: ByName<Value>,
  merge: (known: Value | undefined, added: Value) => Value,
): Map<string, Value> {
  const columns = new Map(a);
  const matches = counterparts(
    b.map(([name]) => name),
    [...columns.keys()],
  );
  for (const [index, [own, value]] of b.entries()) {
    const name = matches[index] ?? own;
    columns.set(name, merge(columns.get(name), value));
  }
  return columns;
}

export function mergeColumnStats(a: FileStats["columns"], b: FileStats["columns"]): FileStats["columns"] {
  return [...mergeByName(a, b, (known = [], added) => mergeStats(known, added))];
}

/** The statistics of some files, with one entry for each dialect. */
export function mergeFileStats(files: readonly FileStats[]): FileStats[] {
  const dialects: FileStats[] = [];
  for (const file of files) {
    const at = dialects.findIndex((each) => isSameDialect(each, file));
    if (at < 0) dialects.push(file);
    else dialects[at] = { ...file, columns: mergeColumnStats(dialects[at]?.columns ?? [], file.columns) };
  }
  return dialects;
}
