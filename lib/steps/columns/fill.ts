import * as z from "zod";
import { type Column, computed } from "../../table/column.ts";
import { keysBy } from "../../table/equality.ts";
import { settle } from "../../table/expression/compile.ts";
import { constantColumn } from "../../table/json/encode.ts";
import { isEmptySql, isMissingSql } from "../../table/reading/nulls.ts";
import { numberView } from "../../table/reading/numbers.ts";
import { meaningOf, type Read, read } from "../../table/reading/read.ts";
import { withoutAbsent } from "../../table/rows/bridge.ts";
import { combined, oneOf } from "../../table/rows/stack.ts";
import { list, Name, NOTHING, raw, Sql, sql } from "../../table/sql/fragment.ts";
import { castTo, DOUBLE } from "../../table/sql/types.ts";
import { columnsNamed, evaluate, evaluateOne, numbered, over, type Table, withColumns } from "../../table/table.ts";
import { isPlainlyWords } from "../../values/cells/words.ts";
import type { Item } from "../../values/item.ts";
import { expandPatterns } from "../field-patterns.ts";
import { anyItem, fields } from "../options.ts";
import { tableStep } from "../step.ts";

/** SQL for the nearest value that is not null: in or before this row, or in or after it. */
type Nearest = (value: Sql, side: "before" | "after") => Sql;

function nearestIn(position: Sql, groups: readonly Sql[]): Nearest {
  return (value, side) => {
    const window = over(groups, [{ sql: position, desc: side === "after" }], raw("rows unbounded preceding"));
    return sql`last_value(${value} ignore nulls) ${window}`;
  };
}

function interpolated(table: Table, column: Read, groups: readonly Sql[], nearest: Nearest): [Table, Column] {
  const [placed, numbers] = evaluate(table, [
    sql`row_number() ${over(groups, table.order)}`,
    castTo(numberView(table, column), DOUBLE).sql,
  ]);
  const [x, y] = numbers as [Name, Name];
  const known = sql`case when ${y} is not null then ${x} end`;
  const [rows, ends] = evaluate(placed, [
    nearest(known, "before"),
    nearest(y, "before"),
    nearest(known, "after"),
    nearest(y, "after"),
  ]);
  const [x0, y0, x1, y1] = ends as [Name, Name, Name, Name];
  const between = sql`case when ${y} is null then (${y0} * (${x1} - ${x}) + ${y1} * (${x} - ${x0})) / (${x1} - ${x0}) end`;
  return settle(rows, computed(column.name, { sql: between, type: DOUBLE }));
}

/** Beside a number or a date to fill with, a column of markers alone is empty. */
function isEmptyFor(table: Table, column: Read, value: Item | undefined): Sql {
  const isValue = value !== undefined && (typeof value !== "string" || !isPlainlyWords(value));
  return isValue && meaningOf(column) === "empty" ? isMissingSql(column) : isEmptySql(table, column);
}

export const fill = tableStep({
  name: "fill",
  summary: "Fill empty cells with a value, from the row above or below, or by interpolation.",
  details:
    "Null, a missing field, a missing-value marker and empty text are empty. A cell with nothing to take from stays as it is.",
  options: z
    .strictObject({
      fields: fields.optional().describe("The fields to fill; all when left out. `*` stands for any characters."),
      method: z.enum(["value", "down", "up", "linear"]).optional().describe("`value` when one is given, else `down`."),
      value: anyItem.optional().describe("What to fill with."),
      per: fields.optional().describe("Fill only from rows that share these fields."),
    })
    .refine(({ method, value }) => method === undefined || (method === "value") === (value !== undefined), {
      message: 'give "value" with the method "value", and with no other',
    }),
  examples: [
    { options: { fields: "n", value: 0 }, input: [{ n: null }, { n: 2 }], output: [{ n: 0 }, { n: 2 }] },
    { options: "team", input: [{ team: "red" }, { team: null }], output: [{ team: "red" }, { team: "red" }] },
    { options: { method: "linear" }, input: [2, null, null, 11], output: [2, 5, 8, 11] },
  ],
  rowByRow: ({ fields: names, value }) => value !== undefined && names?.every((name) => !name.includes("*")) === true,
  run: async (given, { fields: names, value, method = value === undefined ? "down" : "value", per }) => {
    const input = names ? given : await withoutAbsent(given);
    const [start, position] = method === "value" ? [input, NOTHING] : numbered(input);
    const groups = per ? await keysBy(input, per) : [];
    const nearest = nearestIn(position, groups);
    let table = start;
    const filled: Column[] = [];
    for (const column of names ? columnsNamed(input, expandPatterns(input, names)) : input.columns) {
      const own = await read(input, column, method === "linear" ? "values" : "nulls");
      const isEmpty = isEmptyFor(input, own, value);
      let filler: Column = constantColumn(column.name, value ?? null);
      if (method === "linear") [table, filler] = interpolated(table, own, groups, nearest);
      else if (method !== "value") {
        const neighbour = nearest(
          sql`case when not ${isEmpty} then ${column} end`,
          method === "up" ? "after" : "before",
        );
        const [rows, name] = evaluateOne(table, neighbour);
        table = rows;
        filler = { ...column, sql: name };
      }
      const isFilled = sql`${isEmpty} and ${filler} is not null`;
      const choose = (options: Sql[]): Sql => sql`(case when ${isFilled} then ${list(options, " else ")} end)`;
      filled.push(
        method === "value" ? await oneOf(input, [filler, column], choose) : combined(table, [filler, column], choose),
      );
    }
    return withColumns(table, filled);
  },
});
