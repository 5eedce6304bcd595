// The options by which steps name their keys.
import * as z from "zod";
import { type Loose, LOOSENESSES } from "../algorithms/matching/fold.ts";
import type { Column } from "../table/column.ts";
import { columnAt } from "../table/json/access.ts";
import type { ColumnPair } from "../table/rows/look-up.ts";
import { findColumn, namesOf, type Table } from "../table/table.ts";
import { SluiceError } from "../values/errors.ts";
import { text } from "../values/problems/text.ts";
import { field, fields, namedMap } from "./options.ts";

export const loose = z
  .union([z.boolean(), z.enum(LOOSENESSES), z.array(z.enum(LOOSENESSES))])
  .transform((given): Loose => {
    if (typeof given === "boolean") return given ? ["case", "spaces", "accents"] : [];
    return [given].flat();
  })
  .optional()
  .describe("`true` ignores the case, spaces and accents of keys; or list some of those and leading `zeros`.");

/** A field of the input, and one of `with`. */
export type NamePair = readonly [own: string, theirs: string];

/** Fields that both collections have, or a map from the input's to the other's. */
export const fieldPairs = z.union([
  fields.transform((names) => names.map((name): NamePair => [name, name])),
  namedMap(field),
]);

export function sharedNames(input: Table, other: Table): NamePair[] {
  const names = namesOf(input).filter((name) => findColumn(other, name));
  if (names.length > 0 || input.open || other.open) return names.map((name) => [name, name]);
  const advice = 'Name the keys with "on", such as {customer: id}';
  throw new SluiceError("no-key", `the two collections share no field. ${advice}`);
}

/** A column of `with`. */
export function theirColumn(other: Table, name: string): Column {
  try {
    return columnAt(other, name);
  } catch (error) {
    throw error instanceof SluiceError ? error.with({ text: text`"with" has ${error.data.text}` }) : error;
  }
}

export function columnPairs(input: Table, other: Table, names: readonly NamePair[]): ColumnPair[] {
  return names.map(([own, theirs]) => [columnAt(input, own), theirColumn(other, theirs)]);
}
