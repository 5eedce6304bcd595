import * as z from "zod";
import { pairKeys } from "../../table/equality.ts";
import { constantColumn } from "../../table/json/encode.ts";
import { select } from "../../table/plan/print.ts";
import { countRows, subjectOf } from "../../table/rows/bridge.ts";
import { hold } from "../../table/rows/store.ts";
import { allOf, FALSE, list, sql } from "../../table/sql/fragment.ts";
import { firstRows, numbered, type Table, where } from "../../table/table.ts";
import type { Item } from "../../values/item.ts";
import { describe } from "../../values/json-write.ts";
import { anyItem, field } from "../options.ts";
import { tableStep } from "../step.ts";

const options = z.strictObject({
  start: z.int().default(0).describe("The first position to keep."),
  end: z.int().optional().describe("The position to stop before."),
  step: z.int().positive().default(1).describe("Keep one item in so many."),
  after: anyItem.optional().describe("Begin after the first item equal to this; `start` and `end` count from there."),
  field: field.optional().describe("The field that `after` is looked for in; the whole item when left out."),
  exclude: z
    .union([z.int().transform((position) => [position]), z.array(z.int())])
    .default([])
    .describe("Positions to leave out."),
});

type Options = z.output<typeof options>;

function countsFromEnd({ start, end = 0, exclude }: Options): boolean {
  return start < 0 || end < 0 || exclude.some((position) => position < 0);
}

function needs(given: Options): number | undefined {
  return given.after === undefined && !countsFromEnd(given) ? given.end : undefined;
}

async function rowsAfter(input: Table, value: Item, name: string | undefined): Promise<Table> {
  const [table, position] = numbered(await hold(input));
  const [own, wanted] = await pairKeys(table, subjectOf(table, name), table, constantColumn("after", value));
  const matching = where(table, sql`${own} is not distinct from ${wanted}`);
  const [[found] = []] = await table.db.rows(select(matching.plan, [sql`min(${position})`]));
  if (!found && !table.open) table.db.warn("value-not-found", `no item is ${describe(value)}, so none comes after it`);
  return where(table, found ? sql`${position} > ${Number(found)}` : FALSE);
}

export const slice = tableStep({
  name: "slice",
  summary: "Keep a run of items by position.",
  details: "Positions count from 0, negative ones from the end.",
  options,
  examples: [
    { options: { end: 2 }, input: ["a", "b", "c"], output: ["a", "b"] },
    { options: -2, input: ["a", "b", "c"], output: ["b", "c"] },
    { options: { after: "b" }, input: ["a", "b", "c"], output: ["c"] },
    { options: { exclude: [0, -1] }, input: ["a", "b", "c"], output: ["b"] },
  ],
  needs,
  run: async (input, given) => {
    const { start, end, step, after, exclude } = given;
    const enough = needs(given);
    let rows = after === undefined ? input : await rowsAfter(input, after, given.field);
    if (enough !== undefined) rows = firstRows(rows, enough);
    if (countsFromEnd(given)) rows = await hold(rows);
    const count = countsFromEnd(given) ? await countRows(rows) : 0;
    const fromStart = (position: number): number => (position < 0 ? count + position : position);
    const [table, position] = numbered(rows);
    const first = Math.max(0, fromStart(start));
    const conditions = [sql`${position} >= ${first}`, sql`(${position} - ${first}) % ${step} = 0`];
    if (end !== undefined) conditions.push(sql`${position} < ${fromStart(end)}`);
    if (exclude.length > 0) conditions.push(sql`not list_contains([${list(exclude.map(fromStart))}], ${position})`);
    return where(table, allOf(conditions));
  },
});
