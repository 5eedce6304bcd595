import { fitsPattern } from "../algorithms/name-pattern.ts";
import { findColumn, namesOf, type Table } from "../table/table.ts";
import { unknownField } from "../values/record.ts";

/** The names, with each pattern such as `q_*` replaced by the fields that fit it, in the table's order. */
export function expandPatterns(table: Table, wanted: readonly string[]): string[] {
  const names = wanted.flatMap((name) => {
    if (!name.includes("*") || findColumn(table, name)) return [name];
    const fitting = namesOf(table).filter((each) => fitsPattern(each, name));
    if (fitting.length === 0 && !table.open) throw unknownField(name, namesOf(table));
    return fitting;
  });
  return [...new Set(names)];
}
