import * as z from "zod";
import type { TextRow } from "../../algorithms/matching/corpus.ts";
import type { Partners } from "../../algorithms/matching/partners.ts";
import { attach, withoutAbsent } from "../../table/rows/bridge.ts";
import { KEEP_UNMATCHED } from "../../table/rows/key-warnings.ts";
import { lookedUp } from "../../table/rows/look-up.ts";
import { positioned } from "../../table/rows/pairs.ts";
import { hold } from "../../table/rows/store.ts";
import { sql } from "../../table/sql/fragment.ts";
import { findColumn, withField } from "../../table/table.ts";
import { fix } from "../../values/problems/problem.ts";
import { columnPairs, fieldPairs, sharedNames } from "../keys.ts";
import { collection, field } from "../options.ts";
import { tableStep } from "../step.ts";
import { blockerIn, reportChosen, scoresOrNull, textRows, threshold, type Use } from "./fuzzy.ts";
import { doubtField, type RowWarning, warnOfRows, withWarningCodes } from "./row-warnings.ts";

function ambiguitiesOf({ outbid, tied }: Partners): RowWarning[] {
  const taken = 'lost the best match to another row. To let rows share one, set "many" to true.';
  const even = 'fitted several rows of "with" equally well, and took the first. Add a field to "on".';
  return [
    { code: "match-taken", rows: outbid, what: taken, fixes: [fix("Let rows share a match", "step.many", true)] },
    { code: "match-tied", rows: tied, what: even },
  ];
}

function droppedRows({ partners }: Partners): RowWarning {
  const rows = [...partners.keys()].filter((row) => partners[row] === -1);
  const what = 'had no match and left the result. To keep them, set "how" to left.';
  return { code: "unmatched-rows", rows, what, fixes: [KEEP_UNMATCHED] };
}

export const match = tableStep({
  name: "match",
  summary: "Add the fields of the most similar row of another collection: a fuzzy join.",
  details: `The fields of \`on\` come from both sides, so that each match can be seen; a name that is taken gets \`_right\`.
[Matching](matching.md#match) says how it scores, and where it fails.`,
  options: z.strictObject({
    with: collection.describe("The collection to look in."),
    on: fieldPairs
      .optional()
      .describe("The fields to compare, or a map from the input's to the other's; all shared fields when left out."),
    differ: fieldPairs
      .optional()
      .describe("Fields in which two filled, different values rule a pair out; written like `on`."),
    how: z.enum(["inner", "left"]).default("inner").describe("`left` keeps the rows that have no match."),
    many: z.boolean().default(false).describe("Let several rows of the input match one row of `with`."),
    as: field.optional().describe("A field for the score."),
    doubt: doubtField,
    threshold,
  }),
  examples: [
    {
      options: { with: [{ vendor: "Northwind Traders Ltd", code: "V1" }], on: { payee: "vendor" }, how: "left" },
      input: [{ payee: "NORTHWIND TRADRS" }, { payee: "Zebra Fuels" }],
      output: [
        { payee: "NORTHWIND TRADRS", vendor: "Northwind Traders Ltd", code: "V1" },
        { payee: "Zebra Fuels", vendor: null, code: null },
      ],
    },
  ],
  run: async (given, { with: source, on, differ, how, many, as, doubt, threshold }, context) => {
    const { findPartners } = await import("../../algorithms/matching/partners.ts");
    const other = positioned(await hold(await context.table(source)));
    const named = on && [...on, ...(differ ?? [])];
    const isCompared = (name: string): boolean => named?.some(([own]) => findColumn(given, own)?.name === name) ?? true;
    const mayClash = given.columns.filter(({ name }) => !isCompared(name) && findColumn(other.table, name));
    const input = positioned(await hold(await withoutAbsent(given, mayClash)));
    const pairs = columnPairs(input.table, other.table, on ?? sharedNames(input.table, other.table));
    const textsOf = async (columns: typeof pairs, use: Use): Promise<[Iterable<TextRow>, Iterable<TextRow>]> => [
      await textRows(
        input.table,
        columns.map(([own]) => own),
        use,
      ),
      await textRows(
        other.table,
        columns.map(([, theirs]) => theirs),
        use,
      ),
    ];
    const found = await findPartners(...(await textsOf(pairs, "score")), {
      fields: pairs.length,
      differ: differ && (await textsOf(columnPairs(input.table, other.table, differ), "differ")),
      many,
      threshold,
      blocker: blockerIn(context.db),
      tick: context.tick,
    });
    reportChosen(
      context,
      found,
      pairs.map(([own]) => own),
    );
    await warnOfRows(input, [...(how === "inner" ? [droppedRows(found)] : []), ...ambiguitiesOf(found)]);

    const [partnered, partner] = attach(input.table, found.partners);
    const [scored, score] = attach(partnered, scoresOrNull(found.scores));
    const [rows, codes] = doubt === undefined ? [scored] : await withWarningCodes(scored, ambiguitiesOf(found));
    const own = { table: rows, keys: [sql`${partner}::bigint`], columns: [] };
    const joined = lookedUp(own, { table: other.table, keys: [other.position], columns: [] }, how);
    const table = as === undefined ? joined : withField(joined, as, score);
    return doubt !== undefined && codes ? withField(table, doubt, codes) : table;
  },
});
