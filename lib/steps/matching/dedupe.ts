import * as z from "zod";
import type { Column } from "../../table/column.ts";
import { columnsAt } from "../../table/json/access.ts";
import { attach, linesOf } from "../../table/rows/bridge.ts";
import { combined, firstWhen } from "../../table/rows/stack.ts";
import { hold } from "../../table/rows/store.ts";
import { mapSequentially } from "../../table/sequential.ts";
import { firstFilled, list, raw, sql, type Sql } from "../../table/sql/fragment.ts";
import { evaluate, numbered, over, type Table, where, withColumns, withField } from "../../table/table.ts";
import { isEmptySql, isMissingSql } from "../../table/types/nulls.ts";
import { type Typed, typedFor } from "../../table/types/typed.ts";
import type { Item } from "../../values/item.ts";
import { field, fields } from "../options.ts";
import { tableStep } from "../step.ts";
import { blockerIn, reportChosen, scoresOrNull, textRows, threshold } from "./fuzzy.ts";
import { proofsIn } from "./proofs.ts";

/** For each row, how many of its fields are filled. */
async function fullnessOf(table: Table): Promise<Int32Array> {
  const blanks: Sql[] = [];
  for (const column of table.columns) blanks.push(isMissingSql(await typedFor(table, column, "nulls")));
  const filled = sql`len(list_filter([${list(blanks)}]::boolean[], lambda blank: not blank))::varchar`;
  return Int32Array.from(await linesOf(table, filled), Number);
}

/** For each row, whether `meritOf` is highest for it in its group. The first row wins a tie. */
function* bestOfGroups(groups: Int32Array, meritOf: (row: number) => number): Generator<boolean> {
  const best = new Int32Array(groups.length).fill(-1);
  groups.forEach((group, row) => {
    const held = best[group] as number;
    if (held < 0 || meritOf(row) > meritOf(held)) best[group] = row;
  });
  for (const [row, group] of groups.entries()) yield best[group] === row;
}

async function keptRows(
  table: Table,
  groups: Int32Array,
  keep: "first" | "last" | "fullest" | "merged",
): Promise<Iterable<boolean>> {
  if (keep !== "fullest") return bestOfGroups(groups, (row) => (keep === "last" ? row : 0));
  const fullness = await fullnessOf(table);
  return bestOfGroups(groups, (row) => fullness[row] as number);
}

/** A held table in which each empty cell of these columns has the first value that its group has. */
async function filledWithinGroups(held: Table, own: readonly Column[], groups: Int32Array): Promise<Table> {
  const [grouped, group] = attach(held, groups);
  const [table, position] = numbered(grouped);
  const window = over(
    [group.sql],
    [{ sql: position }],
    raw("rows between unbounded preceding and unbounded following"),
  );
  // The fields for the group and the score are not filled.
  const columns = table.columns.filter((column) => own.includes(column));
  const typedColumns = await mapSequentially(columns, (column) => typedFor(held, column, "nulls"));
  const firstUnless = (column: Column, isPassed: Sql): Sql =>
    sql`first_value(case when not ${isPassed} then ${column} end ignore nulls) ${window}`;
  // A marker is taken only if there is nothing better, as `NA` may be Namibia.
  const firsts = typedColumns.map((column) =>
    firstFilled([isMissingSql(column), isEmptySql(held, column)].map((each) => firstUnless(column, each))),
  );
  const [rows, values] = evaluate(table, firsts);
  const filled = columns.map((column, index) => {
    const first = { ...column, sql: values[index] as Sql };
    return combined(
      rows,
      [first, column],
      firstWhen(sql`${isMissingSql(typedColumns[index] as Typed)} and ${first} is not null`),
    );
  });
  return withColumns(rows, filled);
}

function withAnswers(table: Table, name: string | undefined, answers: Iterable<Item>): Table {
  if (name === undefined) return table;
  const [rows, column] = attach(table, answers);
  return withField(rows, name, column);
}

export const dedupe = tableStep({
  name: "dedupe",
  summary: "Find the rows that are the same thing, though they are spelled differently, and keep one of each.",
  details: "It needs no labels or training. [Matching](matching.md#dedupe) says how it scores, and where it fails.",
  options: z
    .strictObject({
      by: fields.optional().describe("The fields to compare fuzzily; all of them when `same` is left out too."),
      same: fields
        .optional()
        .describe("Fields where one filled, loosely equal value is proof, such as a phone number."),
      differ: fields
        .optional()
        .describe("Fields in which two filled, different values keep rows apart, such as a birth date."),
      keep: z
        .enum(["first", "last", "fullest", "merged", "all"])
        .default("first")
        .describe(
          "Which row of each group stays, in its own place. `fullest` has the most filled fields. `merged` is the first, with its empty fields filled from the others.",
        ),
      as: field.optional().describe("A field for the group's number, from 0 in first-seen order."),
      score: field.optional().describe("A field for the score of the row's best link; null for a row that is alone."),
      threshold,
    })
    .refine(({ by, same, threshold }) => by || !same || threshold === undefined, '"threshold" needs "by"'),
  examples: [
    {
      input: ["Blue Fern Bakery", "Oakridge Tools", "BLUE FERN BAKREY LTD"],
      output: ["Blue Fern Bakery", "Oakridge Tools"],
    },
    {
      options: { same: "phone", keep: "all", as: "person" },
      input: [{ phone: "(020) 7946-0001" }, { phone: null }, { phone: "020 7946 0001" }],
      output: [
        { phone: "(020) 7946-0001", person: 0 },
        { phone: null, person: 1 },
        { phone: "020 7946 0001", person: 0 },
      ],
    },
  ],
  run: async (given, { by, same, differ, keep, as, score, threshold }, context) => {
    const { findDuplicates } = await import("../../algorithms/matching/duplicates.ts");
    const table = await hold(given);
    const compared = by ? columnsAt(table, by) : same ? [] : table.columns;
    const proofs = await proofsIn(table, columnsAt(table, same ?? []));
    const found = await findDuplicates(await textRows(table, compared), {
      fields: compared.length,
      threshold,
      proofs,
      differ: differ && (await textRows(table, columnsAt(table, differ), "differ")),
      blocker: blockerIn(context.db),
      tick: context.tick,
    });
    if (compared.length > 0) reportChosen(context, found, compared);

    const answered = withAnswers(withAnswers(table, as, found.groups), score, scoresOrNull(found.scores));
    if (keep === "all") return answered;
    const [rows, isKept] = attach(answered, await keptRows(table, found.groups, keep));
    const filled = keep === "merged" ? await filledWithinGroups(rows, table.columns, found.groups) : rows;
    return where(filled, sql`${isKept} = 'true'`);
  },
});
