import * as z from "zod";
import type { WordFinderOptions } from "../../algorithms/word-finder.ts";
import { type Column, computed, jsonColumn } from "../../table/column.ts";
import { compileCondition } from "../../table/expression/compile.ts";
import { attach, subjectOf, withAnswer } from "../../table/rows/bridge.ts";
import { hold } from "../../table/rows/store.ts";
import { list, literal, NULL_SQL, Sql, sql } from "../../table/sql/fragment.ts";
import { TEXT } from "../../table/sql/types.ts";
import { evaluateOne, type Table } from "../../table/table.ts";
import type { Item } from "../../values/item.ts";
import { emptyShape, observe } from "../../schema/shape.ts";
import { toWire } from "../../values/wire.ts";
import { anyItem, CollectionRef, field } from "../options.ts";
import { type StepContext, tableStep } from "../step.ts";
import { finderOf, matching } from "./phrases.ts";
import { type Rule, rules, rulesIn } from "./rules.ts";
import { scalarText, strictText, textsOf } from "./texts.ts";

interface Search extends WordFinderOptions {
  readonly field?: string;
}

async function searchedText(table: Table, field: string | undefined): Promise<Sql> {
  if (field !== undefined || table.columns.length < 2) {
    return strictText(table, subjectOf(table, field), "A where rule can look inside lists and records.");
  }
  const texts: Sql[] = [];
  for (const column of table.columns) texts.push(await scalarText(table, column, () => NULL_SQL));
  // The unit separator keeps a match from spanning two fields.
  return sql`concat_ws(chr(31), ${list(texts)})`;
}

/** SQL for the position of the first `contains` rule that matches each row; the number of rules when none does. */
async function firstContained(
  table: Table,
  rules: readonly Rule[],
  search: Search,
  context: StepContext,
): Promise<[Table, Sql]> {
  const phrases = rules.flatMap(({ contains = [] }) => contains);
  if (phrases.length === 0) return [table, sql`${rules.length}`];
  const ruleOfPhrase = rules.flatMap(({ contains = [] }, position) => contains.map(() => position));
  const finder = finderOf(phrases, search, context);
  const held = await hold(table);
  const texts = await textsOf(held, await searchedText(held, search.field), context);
  function* positions(): Generator<number> {
    for (const text of texts) {
      const phrase = finder.firstListed(text ?? "");
      yield phrase === undefined ? rules.length : (ruleOfPhrase[phrase] as number);
    }
  }
  const [rows, answers] = attach(held, positions());
  return [rows, sql`${answers}::integer`];
}

/** The label at a position that SQL gives. */
function labelAt(position: Sql, labels: readonly Item[]): Column {
  const among = (values: readonly Sql[]): Sql => sql`([${list(values)}]::varchar[])[${position} + 1]`;
  if (labels.every((label) => typeof label === "string" || label === null)) {
    return computed("value", {
      sql: among(labels.map((label) => (label === null ? NULL_SQL : literal(label)))),
      type: TEXT,
    });
  }
  const shape = emptyShape();
  for (const label of labels) observe(shape, label);
  return jsonColumn("value", among(labels.map((label) => literal(toWire(label)))), shape);
}

export const classify = tableStep({
  name: "classify",
  summary: "Label each row by the first rule in a list that matches it.",
  details:
    "A rule is `{contains, label}` or `{where, label}`. The order of the rules decides, not the place of a match in " +
    "the text. All the `contains` rules together cost one pass over the text, however many there are. Rules may " +
    "also come from a file with the columns `contains` and `label`.",
  options: z.strictObject({
    rules: rules.describe("The rules, in order, or the name of a file of them."),
    field: field.optional().describe("Where `contains` looks. Default: the item, or each scalar field of a record."),
    default: anyItem.optional().describe("The label when no rule matches. Default: null."),
    as: field.optional().describe("The field for the label. Default: the label replaces the item."),
    ...matching,
  }),
  examples: [
    {
      options: {
        rules: [
          { where: "amount > 0", label: "income" },
          { contains: ["rail", "bus"], label: "travel" },
        ],
        field: "payee",
        ignoreCase: true,
        default: "other",
        as: "kind",
      },
      input: [
        { payee: "NORTH RAIL", amount: -30 },
        { payee: "NORTH RAIL", amount: 30 },
        { payee: "BAKERY", amount: -4 },
      ],
      output: [
        { payee: "NORTH RAIL", amount: -30, kind: "travel" },
        { payee: "NORTH RAIL", amount: 30, kind: "income" },
        { payee: "BAKERY", amount: -4, kind: "other" },
      ],
    },
  ],
  inParts: () => ({ refusal: "the type of its answers depends on all the rows. Use a derive step with case." }),
  rowByRow: ({ rules }) => rules instanceof CollectionRef || rules.every(({ where }) => where?.isRowByRow ?? true),
  async run(table, { rules: given, default: otherwise = null, as, ...search }, context) {
    const rules = given instanceof CollectionRef ? rulesIn(given, context) : given;
    if (search.field !== undefined) subjectOf(table, search.field);
    const [rows, contained] = await firstContained(table, rules, search, context);
    // A condition is tried only on rows that no earlier rule has taken, so an earlier rule can guard it.
    const cases: Sql[] = [];
    for (const [position, { where }] of rules.entries()) {
      if (where === undefined) continue;
      cases.push(sql`when ${contained} < ${position} then ${contained}`);
      cases.push(sql`when ${await compileCondition(rows, where.text)} then ${position}`);
    }
    const [decided, position] = evaluateOne(
      rows,
      cases.length === 0 ? contained : sql`case ${list(cases, " ")} else ${contained} end`,
    );
    return withAnswer(decided, as, labelAt(position, [...rules.map(({ label }) => label), otherwise]));
  },
});
