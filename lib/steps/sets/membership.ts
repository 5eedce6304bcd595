// What union, intersect and except share.
import * as z from "zod";
import { keysBy, pairKeysBy } from "../../table/equality.ts";
import { columnsAt } from "../../table/json/access.ts";
import { distinctRows, joined, sideOf } from "../../table/rows/joins.ts";
import { keyedPair, warnOfKeyVariants } from "../../table/rows/key-warnings.ts";
import type { Table } from "../../table/table.ts";
import { loose } from "../keys.ts";
import { collection, fields } from "../options.ts";

export const setOptions = z.strictObject({
  with: collection.describe("The other collection."),
  by: fields.optional().describe("The fields to compare; the whole item when left out."),
  loose,
});

type SetKeys = Pick<z.output<typeof setOptions>, "by" | "loose">;

export const SET_DETAILS =
  "The result is distinct, in first-seen order. The two collections' keys are typed together as for `join`, but null matches null.";

/** The first row of each key, with a warning if a key stands for one number written in two ways, such as 1.0 and 1.00. */
export async function firstOfEachKey(table: Table, { by, loose }: SetKeys): Promise<Table> {
  const keys = await keysBy(table, by, loose);
  await warnOfKeyVariants([{ table, keys, columns: by ? columnsAt(table, by) : table.columns }]);
  return distinctRows(table, keys);
}

/** The distinct rows of `table` that `other` has (`semi`) or lacks (`anti`). */
export async function distinctMembers(
  table: Table,
  how: "semi" | "anti",
  other: Table,
  { by, loose }: SetKeys,
): Promise<Table> {
  const [keys, otherKeys] = await pairKeysBy(table, other, by, loose);
  if (by) await warnOfKeyVariants(keyedPair(table, other, by, keys, otherKeys));
  return joined(await firstOfEachKey(table, { by, loose }), keys, how, sideOf(other, otherKeys, []), true);
}
