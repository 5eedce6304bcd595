import * as z from "zod";
import { keysBy } from "../../table/equality.ts";
import { columnsAt } from "../../table/json/access.ts";
import { reducedRows } from "../../table/partitions/reduce.ts";
import { distinctRows } from "../../table/rows/joins.ts";
import { warnOfEmptyKeys, warnOfKeyVariants } from "../../table/rows/key-warnings.ts";
import { loose } from "../keys.ts";
import { fields } from "../options.ts";
import { tableStep } from "../step.ts";

export const distinct = tableStep({
  name: "distinct",
  summary: "Keep one of each set of equal rows.",
  details:
    'Equality is deep. The order of a record\'s fields and the spelling of a number do not count; in JSON `1` is not `"1"`.',
  options: z.strictObject({
    by: fields.optional().describe("The fields to compare; the whole item when left out."),
    keep: z.enum(["first", "last"]).default("first").describe("Which row of each set stays, in its own place."),
    loose,
  }),
  examples: [
    { input: ["EUR", "CHF", "EUR"], output: ["EUR", "CHF"] },
    {
      options: { by: "k", keep: "last" },
      input: [
        { k: "a", v: 1 },
        { k: "a", v: 3 },
      ],
      output: [{ k: "a", v: 3 }],
    },
    { options: { loose: true }, input: ["Café", "cafe ", "Cafés"], output: ["Café", "Cafés"] },
  ],
  inParts: () => "reduce",
  run: async (table, { by, keep, loose }) => {
    const keys = await keysBy(table, by, loose);
    const keyed = { table, keys, columns: by ? columnsAt(table, by) : table.columns };
    await warnOfKeyVariants([keyed]);
    if (by) await warnOfEmptyKeys(keyed);
    const [rows, own] = await reducedRows(table, keys, () => distinctRows(table, keys, keep));
    return distinctRows(rows, own, keep);
  },
});
