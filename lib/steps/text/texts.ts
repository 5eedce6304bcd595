// The text in a table's column, for the steps that work on it in JavaScript.
import { type Column, isNested } from "../../table/column.ts";
import { fieldJson } from "../../table/json/encode.ts";
import { textView } from "../../table/types/nulls.ts";
import { typedFor } from "../../table/types/typed.ts";
import { refuse } from "../../table/types/as-written.ts";
import { linesOf } from "../../table/rows/bridge.ts";
import { Sql, sql } from "../../table/sql/fragment.ts";
import type { Table } from "../../table/table.ts";
import type { StepContext } from "../step.ts";

/** SQL for a column's scalars as written. Lists and records give the SQL `otherwise`. */
export async function scalarText(table: Table, column: Column, otherwise: () => Sql): Promise<Sql> {
  const text = textView(table, await typedFor(table, column, "nulls")).sql;
  if (!isNested(column)) return text;
  return sql`(case when left(${fieldJson(table, column, "wire")}, 1) in ('[', '{') then ${otherwise()} else ${text} end)`;
}

/** Like `scalarText`, but a list or record fails the run. */
export function strictText(table: Table, column: Column, advice: string, wanted = "text"): Promise<Sql> {
  return scalarText(table, column, () => refuse(table, column, wanted, advice));
}

/** The value of a SQL text for each row, in order. May be read again. */
export async function textsOf(table: Table, text: Sql, context: StepContext): Promise<Iterable<string | null>> {
  const lines = await linesOf(table, sql`to_json((${text})::varchar)::varchar`);
  return {
    *[Symbol.iterator]() {
      for (const line of lines) {
        context.tick();
        yield line === "" ? null : line.includes("\\") ? (JSON.parse(line) as string) : line.slice(1, -1);
      }
    },
  };
}
