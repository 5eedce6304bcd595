import * as z from "zod";
import type { Column } from "../../table/column.ts";
import { withoutAbsent } from "../../table/rows/bridge.ts";
import { joined, sideOf } from "../../table/rows/joins.ts";
import { warnOfJoin } from "../../table/rows/key-warnings.ts";
import { lookedUp, withUnmatched } from "../../table/rows/look-up.ts";
import { findColumn } from "../../table/table.ts";
import { fieldPairs, loose } from "../keys.ts";
import { collection, field, namedMap } from "../options.ts";
import { tableStep } from "../step.ts";
import { matchRows } from "./join-keys.ts";
import { refuseUnmatched, rejectUnmatched } from "./unmatched.ts";
import { predicate } from "../option-errors.ts";

const options = z
  .strictObject({
    with: collection.describe("The other collection."),
    on: fieldPairs
      .optional()
      .describe(
        "The key fields, or a map from the input's to the other's. Left out: all shared fields, or none with `asOf` or `between`.",
      ),
    how: z.enum(["inner", "left", "right", "full", "semi", "anti"]).default("inner").describe("Which rows to keep."),
    loose,
    unmatched: z.enum(["reject", "fail"]).optional().describe("Set aside each row that has no match, or fail the run."),
    unique: z.boolean().default(false).describe("Fail if `with` repeats a key, or a row lies in two of its ranges."),
    asOf: fieldPairs
      .refine((pairs) => pairs.length === 1, predicate("must name one field, such as {day: valid_from}"))
      .optional()
      .describe("`{day: valid_from}` takes the latest row of `with` at or before the input's `day`."),
    between: namedMap(z.tuple([field, field], predicate("must be two fields of with, such as [from, to]")))
      .refine((ranges) => ranges.length > 0, predicate("must name a field, such as {kg: [from, to]}"))
      .optional()
      .describe(
        "`{kg: [from, to]}` takes the rows whose range holds `kg`. Ends are included, and an empty end is open.",
      ),
  })
  .refine(({ asOf, between }) => !asOf || !between, 'give "asOf" or "between", not both')
  .refine(({ how, unmatched }) => how !== "anti" || !unmatched, '"how: anti" keeps the rows that "unmatched" refuses');

export const join = tableStep({
  name: "join",
  summary: "Add the fields of the matching rows of another collection.",
  details: `Keys match as numbers or dates when both columns are, else by their spelling; null matches nothing. A warning says
when an inner join drops rows of the input, and when a join repeats them. A field whose name is taken gets \`_right\`.
Rows keep the input's order, and rows that only \`with\` has come last. \`semi\` and \`anti\` add nothing: they keep the
rows that have a match, or that have none. [Matching](matching.md#look-ups) has more.`,
  options,
  examples: [
    {
      options: { with: [{ id: 1, name: "Ada" }], on: { customer: "id" }, how: "left" },
      input: [{ customer: 2 }, { customer: 1 }],
      output: [
        { customer: 2, name: null },
        { customer: 1, name: "Ada" },
      ],
    },
    {
      options: {
        with: [
          { since: "2026-01-01", price: 4 },
          { since: "2026-03-01", price: 5 },
        ],
        asOf: { day: "since" },
      },
      input: [{ day: "2026-02-14" }],
      output: [{ day: "2026-02-14", since: "2026-01-01", price: 4 }],
    },
  ],
  inParts: ({ how }) =>
    how === "right" || how === "full"
      ? { refusal: `"how: ${how}" needs all the rows to tell which of "with" have no match. Use left or inner.` }
      : "each",
  run: async (given, terms, context) => {
    const { on, how, unmatched } = terms;
    const other = await context.table(terms.with);
    const isOuter = how === "right" || how === "full";
    const isKey = (column: Column): boolean => on?.some(([name]) => findColumn(given, name) === column) ?? false;
    const mayClash = given.columns.filter((column) => !isKey(column) && (isOuter || findColumn(other, column.name)));
    const matched = await matchRows(await withoutAbsent(given, mayClash), other, terms, context);
    const { theirs, shown } = matched;
    const addsNothing = how === "semi" || how === "anti";
    const drops = how === "inner" && !unmatched;
    const repeats = !addsNothing && (await warnOfJoin({ ...matched.own, columns: shown }, theirs, drops));

    if (unmatched === "fail") await refuseUnmatched(matched);
    const own = unmatched === "reject" ? await rejectUnmatched(matched, context) : matched.own;
    if (addsNothing) return joined(own.table, own.keys, how, sideOf(theirs.table, theirs.keys, []), false);
    if (isOuter) return withUnmatched(own, theirs, how);
    const rows = lookedUp(own, theirs, how);
    // With one match for a row at most, the input's order is the whole order, and that is cheaper to keep.
    return repeats || rows.plan.facts.isVolatile ? rows : { ...rows, order: own.table.order };
  },
});
