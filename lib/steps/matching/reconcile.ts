import * as z from "zod";
import { computed } from "../../table/column.ts";
import { present } from "../../table/json/encode.ts";
import { withoutAbsent } from "../../table/rows/bridge.ts";
import { type Keyed, warnOfKeyVariants } from "../../table/rows/key-warnings.ts";
import { type ColumnPair, keyedSides, withUnmatched } from "../../table/rows/look-up.ts";
import { keyedByPairs, positioned } from "../../table/rows/pairs.ts";
import { hold } from "../../table/rows/store.ts";
import { type Sql, sql } from "../../table/sql/fragment.ts";
import { TEXT } from "../../table/sql/types.ts";
import { findColumn, type Table, withColumns, withField } from "../../table/table.ts";
import { SluiceError } from "../../values/errors.ts";
import { numberOf, numeralOf } from "../../values/item.ts";
import { columnPairs, fieldPairs, loose, type NamePair } from "../keys.ts";
import { collection, exactNumber, field, namedMap } from "../options.ts";
import { tableStep } from "../step.ts";
import { pairLedgers, type Reconciled } from "./ledgers.ts";
import { type RowWarning, doubtField, warnOfRows, withWarningCodes } from "./row-warnings.ts";
import { type Both, type Scale, scaleOf } from "./scales.ts";
import { predicate } from "../option-errors.ts";

const MOST_IN_A_SUM = 20;

const gap = exactNumber
  .refine(
    (value) => (numberOf(value) ?? -1) >= 0 && (numberOf(value) ?? 0) < 1e30,
    predicate("must be a number, at least 0"),
  )
  .transform((value) => numeralOf(value) as string);

const tolerance = z.union([
  gap.transform((by) => ({ by, of: undefined })),
  z.strictObject({ by: gap.describe("The widest gap."), of: field.describe("The field of `with`.") }),
]);

type Within = readonly (readonly [name: string, { readonly by: string; readonly of: string | undefined }])[];

/** The amount's scale and those of `within`. An entry of `within` for the amount itself is the amount's tolerance. */
async function scalesOf(tables: Both<Table>, amount: NamePair, within: Within): Promise<[Scale, ...Scale[]]> {
  const pairOf = (names: NamePair): ColumnPair => columnPairs(...tables, [names])[0] as ColumnPair;
  const amounts = pairOf(amount);
  const ofAmount = within.find(([name]) => name === amount[0] || findColumn(tables[0], name) === amounts[0]);
  const scales: [Scale, ...Scale[]] = [await scaleOf(tables, amounts, ofAmount?.[1].by ?? "0", false)];
  for (const [name, { by, of = name }] of within.filter((entry) => entry !== ofAmount)) {
    scales.push(await scaleOf(tables, pairOf([name, of]), by, true));
  }
  return scales;
}

/**
 * The full join, with the status as its last field. The status is added before the join, so a field of `with` that has
 * its name is the one that gets renamed.
 */
async function withStatus(own: Keyed, theirs: Keyed, name: string): Promise<Table> {
  const ownStatus = sql`(case when ${own.keys[0] as Sql} is null then 'only-input' else 'matched' end)`;
  const marked = withColumns(own.table, [computed(name, { sql: ownStatus, type: TEXT })]);
  const table = await withUnmatched({ ...own, table: marked }, theirs, "full");
  const status = table.columns.find((column) => column.name === name)?.sql as Sql;
  const others = { ...table, columns: table.columns.filter((column) => column.name !== name) };
  return withColumns(others, [computed(name, { sql: sql`coalesce(${status}, 'only-with')`, type: TEXT })]);
}

function ambiguitiesOf({ doubtful, givenUp }: Reconciled): RowWarning[] {
  const advice =
    'To see them all, set "doubt". To have fewer, narrow the search with "on", "within" or a lower "most".';
  const several = "had several sums to choose from, or shared one with another row; the shortest and nearest was taken";
  return [
    { code: "several-sums", rows: doubtful, what: `${several}. ${advice}` },
    { code: "gave-up", rows: givenUp, what: `had too many sums to try, and the search gave up. ${advice}` },
  ];
}

export const reconcile = tableStep({
  name: "reconcile",
  summary: "Pair rows one to one with those of another collection that have the same amount, and show what is left.",
  details: `It makes as many pairs as possible, and then the nearest. The result is the rows of a full \`join\`, with a status:
\`matched\`, \`only-input\` or \`only-with\`. [Matching](matching.md#reconcile) has more.`,
  options: z.strictObject({
    with: collection.describe("The other collection."),
    amount: fieldPairs
      .refine((pairs) => pairs.length === 1, predicate("must name one field, such as amount or {paid: total}"))
      .describe("The field of the amounts, or a map from the input's to the other's."),
    on: fieldPairs.optional().describe("Keys that must be equal too, as for `join`."),
    loose,
    within: namedMap(tolerance)
      .optional()
      .describe(
        "The widest gap in each field: days, or a difference. `{day: {by: 3, of: booked}}` where names differ.",
      ),
    most: z
      .int()
      .min(1)
      .max(MOST_IN_A_SUM)
      .default(1)
      .describe("Let a leftover row settle up to so many rows of `with` that sum to it."),
    as: field.default("status").describe("The new field for the status."),
    doubt: doubtField,
  }),
  examples: [
    {
      options: { with: [{ day: "2026-03-03", amount: 50 }], amount: "amount", within: { day: 3 } },
      input: [
        { day: "2026-03-01", amount: "$50.00" },
        { day: "2026-03-09", amount: "$50.00" },
      ],
      output: [
        { day: "2026-03-01", amount: "$50.00", day_right: "2026-03-03", amount_right: 50, status: "matched" },
        { day: "2026-03-09", amount: "$50.00", day_right: null, amount_right: null, status: "only-input" },
      ],
    },
  ],
  run: async (given, { with: source, amount: amountNames, on = [], loose, within = [], most, as, doubt }, context) => {
    const input = positioned(await hold(given));
    const other = positioned(await hold(await context.table(source)));
    const tables = [input.table, other.table] as const;
    const shared = columnPairs(...tables, on);
    const unshared = input.table.columns.filter((column) => !shared.flat().includes(column));
    const fields = await withoutAbsent(input.table, unshared);
    if (findColumn(fields, as)) {
      const message = `the input has a field ${JSON.stringify(as)} already. Name another with "as".`;
      throw new SluiceError("name-clash", message, { field: as });
    }
    const keyed = await keyedSides(...tables, shared, loose);
    await warnOfKeyVariants(keyed);
    const [amount, ...scales] = await scalesOf(tables, amountNames[0] as NamePair, within);
    const keys = [keyed[0].keys, keyed[1].keys] as const;
    const found = await pairLedgers({ sides: [input, other], keys, amount, within: scales, most }, context.tick);
    await warnOfRows(input, ambiguitiesOf(found));

    const [rows, codes] = doubt === undefined ? [fields] : await withWarningCodes(fields, ambiguitiesOf(found));
    const table = await withStatus(...keyedByPairs({ ...input, table: rows }, other, found.pairs, shared), as);
    return doubt !== undefined && codes ? withField(table, doubt, present(codes)) : table;
  },
});
