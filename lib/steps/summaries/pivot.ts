import * as z from "zod";
import { type Column, computed } from "../../table/column.ts";
import { columnsAt } from "../../table/json/access.ts";
import { constantColumn, present, recordColumn } from "../../table/json/encode.ts";
import { unmarked } from "../../table/json/marks.ts";
import { asWritten } from "../../table/types/as-written.ts";
import { linesOf } from "../../table/rows/bridge.ts";
import { compileAggregate, grouped, groupingOf } from "../../table/rows/grouping.ts";
import { warnOfKeyVariants } from "../../table/rows/key-warnings.ts";
import { combined, firstWhen } from "../../table/rows/stack.ts";
import { hold } from "../../table/rows/store.ts";
import { literal, quoteName, sql } from "../../table/sql/fragment.ts";
import { TEXT } from "../../table/sql/types.ts";
import { columnNamed, firstRows, type Table } from "../../table/table.ts";
import { limits, overLimit } from "../../values/limits.ts";
import { anyItem, expression, field, fields, type Expression } from "../options.ts";
import { tableStep } from "../step.ts";

/** One row for each cell of the wide table: the keys, then the name as text, then the value. */
async function cellsOf(
  table: Table,
  by: readonly Column[],
  names: Column,
  values: Column,
  aggregate: Expression | undefined,
): Promise<Table> {
  const name = computed(names.name, { sql: sql`coalesce(${asWritten(table, names)}, 'null')`, type: TEXT });
  const grouping = await groupingOf(table, [...by, name]);
  await warnOfKeyVariants([{ table: grouping.rows, columns: [...by, name], keys: grouping.keys }]);
  const label = `${values.name}\0`;
  if (aggregate) {
    const text = /^\w+$/.test(aggregate.text) ? `${aggregate.text}(${quoteName(values.name)})` : aggregate.text;
    return grouped(grouping, [{ ...(await compileAggregate(grouping, text, [])), name: label }]);
  }
  const cell = unmarked(recordColumn(table, "", grouping.keyColumns).sql);
  const repeated = table.db.failure(
    "repeated-cell",
    [cell],
    ([keys]) => `more than one row has ${keys}. Say how to combine them with "aggregate", such as sum or list.`,
  );
  return grouped(grouping, [
    { ...values, name: label, sql: sql`(case when count(*) > 1 then ${repeated} else first(${values}) end)` },
  ]);
}

export const pivot = tableStep({
  name: "pivot",
  summary: "Turn long rows into wide ones, with a field for each name.",
  details:
    "Rows and new fields come in first-seen order. Two values for one cell are an error, unless `aggregate` says how to combine them.",
  options: z.strictObject({
    by: fields.optional().describe("The fields that identify a wide row; all the others when left out."),
    names: field.describe("The field whose values name the new fields."),
    values: field.describe("The field whose values fill them."),
    aggregate: expression.optional().describe("An aggregate function's name, such as `sum`, or a whole aggregate."),
    fill: anyItem.optional().describe("What a cell with no row holds; null when left out."),
  }),
  examples: [
    {
      options: { by: "shop", names: "month", values: "sales" },
      input: [
        { shop: "a", month: "jan", sales: 1 },
        { shop: "a", month: "feb", sales: 2 },
        { shop: "b", month: "jan", sales: 3 },
      ],
      output: [
        { shop: "a", jan: 1, feb: 2 },
        { shop: "b", jan: 3, feb: null },
      ],
    },
  ],
  run: async (input, options) => {
    const names = columnNamed(input, options.names);
    const values = columnNamed(input, options.values);
    const by = options.by
      ? columnsAt(input, options.by)
      : input.columns.filter((column) => column !== names && column !== values);
    const cells = await hold(await cellsOf(input, by, names, values, options.aggregate));
    const [name, value] = cells.columns.slice(-2) as [Column, Column];
    const distinct = firstRows(grouped(await groupingOf(cells, [name]), []), limits.columns + 1);
    const labels = [...(await linesOf(distinct, sql`to_json(${distinct.columns[0] as Column})::varchar`))].map(
      (json) => JSON.parse(json) as string,
    );
    if (labels.length > limits.columns)
      throw overLimit("this would make too many fields", limits.columns, 'Check "names", or use group.');
    if (labels.length === 0) return { ...cells, columns: cells.columns.slice(0, -2), open: true };
    const wide = labels.map((label) => {
      const filter = sql`filter (${name} = ${literal(label)})`;
      const cell = present({ ...value, name: label, sql: sql`first(${value}) ${filter}` });
      if (options.fill === undefined) return cell;
      return combined(cells, [cell, constantColumn(label, options.fill)], firstWhen(sql`count(*) ${filter} > 0`));
    });
    return grouped(await groupingOf(cells, cells.columns.slice(0, -2)), wide);
  },
});
