import { limits, overLimit } from "../../values/limits.ts";
import type { FormatContext } from "../context.ts";

export function tooManyColumns(): Error {
  return overLimit("the file has too many columns", limits.columns, "Check its delimiter, or turn it on its side.");
}

/** Distinct names for a header's cells: trimmed, `column_3` for an empty one, `name_2` for a repeat. */
export function headerNames(cells: readonly string[], context: Pick<FormatContext, "warn">): string[] {
  if (cells.length > limits.columns) throw tooManyColumns();
  const trimmed = cells.map((cell) => cell.trim());
  const given = new Set(trimmed);
  const taken = new Set<string>();
  const nextNumber = new Map<string, number>();
  const changes: string[] = [];
  const names = trimmed.map((cell, index) => {
    const base = cell || `column_${index + 1}`;
    let name = base;
    while (taken.has(name) || (name !== cell && given.has(name))) {
      const number = nextNumber.get(base) ?? 2;
      nextNumber.set(base, number + 1);
      name = `${base}_${number}`;
    }
    taken.add(name);
    if (name !== cell) changes.push(`column ${index + 1} is called ${JSON.stringify(name)}`);
    return name;
  });
  if (changes.length > 0)
    context.warn("header-names", `the header has empty or repeated names, so ${changes.slice(0, 5).join(", ")}`, {
      count: changes.length,
    });
  return names;
}
