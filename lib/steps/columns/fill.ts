import * as z from "zod";
import { isPlainlyWords } from "../../schema/words.ts";
import { type Column, computed } from "../../table/column.ts";
import { keysBy } from "../../table/equality.ts";
import { settleAll } from "../../table/expression/compile.ts";
import { constantColumn } from "../../table/json/encode.ts";
import { withoutAbsent } from "../../table/rows/bridge.ts";
import { combined, firstWhen, oneOf } from "../../table/rows/stack.ts";
import { isWide, materialize } from "../../table/rows/store.ts";
import { Name, NOTHING, raw, sql, Sql } from "../../table/sql/fragment.ts";
import { castTo, DOUBLE } from "../../table/sql/types.ts";
import { columnsNamed, evaluate, evaluateOne, numbered, over, type Table, withColumns } from "../../table/table.ts";
import { refuseCurrencies } from "../../table/types/currencies.ts";
import { withLiterals } from "../../table/types/formats.ts";
import { isEmptySql, isMissingSql } from "../../table/types/nulls.ts";
import { numberView } from "../../table/types/numbers.ts";
import { meaningOf, type Typed, typedFor } from "../../table/types/typed.ts";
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

/** Each column's windows go in the same layer of the query, so that its depth does not grow with their number. */
function interpolated(
  table: Table,
  columns: readonly Typed[],
  groups: readonly Sql[],
  nearest: Nearest,
): [Table, Column[]] {
  for (const column of columns) refuseCurrencies([column]);
  const [numberedRows, x] = evaluateOne(table, sql`row_number() ${over(groups, table.order)}`);
  const numbers = columns.map((column) => castTo(numberView(table, column), DOUBLE).sql);
  const [withNumbers, ys] = evaluate(numberedRows, numbers);
  const windows = ys.flatMap((y) => {
    const known = sql`case when ${y} is not null then ${x} end`;
    return [nearest(known, "before"), nearest(y, "before"), nearest(known, "after"), nearest(y, "after")];
  });
  const [rows, ends] = evaluate(withNumbers, windows);
  const between = columns.map(({ name }, index) => {
    const [x0, y0, x1, y1] = ends.slice(4 * index, 4 * index + 4) as [Name, Name, Name, Name];
    const line = sql`(${y0} * (${x1} - ${x}) + ${y1} * (${x} - ${x0})) / (${x1} - ${x0})`;
    return computed(name, { sql: sql`case when ${ys[index] as Name} is null then ${line} end`, type: DOUBLE });
  });
  return settleAll(rows, between);
}

/**
 * A condition: the cell is to be filled. If the value is a number or a date, a column of only markers counts as empty.
 */
function isEmptyFor(table: Table, column: Typed, value: Item | undefined): Sql {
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
    const columns = names ? columnsNamed(input, expandPatterns(input, names)) : input.columns;
    const typedColumns: Typed[] = [];
    for (const column of columns)
      typedColumns.push(await typedFor(input, column, method === "linear" ? "values" : "nulls"));

    const withFillers = (): [Table, Column[]] => {
      if (method === "value") return [start, columns.map(({ name }) => constantColumn(name, value ?? null))];
      if (method === "linear") return interpolated(start, typedColumns, groups, nearest);
      const side = method === "up" ? "after" : "before";
      const known = typedColumns.map((own) => sql`case when not ${isEmptyFor(input, own, value)} then ${own} end`);
      const windows = known.map((each) => nearest(each, side));
      const [rows, neighbours] = evaluate(start, windows);
      return [rows, columns.map((column, index) => ({ ...column, sql: neighbours[index] as Name }))];
    };
    const [table, fillers] = withFillers();

    const filled: Column[] = [];
    for (const [index, column] of columns.entries()) {
      const filler = fillers[index] as Column;
      const isEmpty = isEmptyFor(input, typedColumns[index] as Typed, value);
      const choose = firstWhen(sql`${isEmpty} and ${filler} is not null`);
      const chosen =
        method === "value" ? await oneOf(input, [filler, column], choose) : combined(table, [filler, column], choose);
      filled.push(typeof value === "string" ? withLiterals(chosen, [value], input.db.valueOptions) : chosen);
    }
    const result = withColumns(table, filled);
    // One query that both converts and prints so many columns would take twice the memory.
    return method === "value" && isWide(filled) ? materialize(result) : result;
  },
});
